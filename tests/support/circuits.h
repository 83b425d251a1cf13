/* Small circuits for tests. */
#ifndef LBIST_TESTS_CIRCUITS_H
#define LBIST_TESTS_CIRCUITS_H

#include "design/design.h"

/* Each fails the test if the text is refused. circuit_free() releases the result. */
Circuit *circuit_from_bench(const char *text);
Circuit *circuit_from_verilog(const char *text);

/* A .bench text with every kind of gate, reconvergent paths and some redundancy. Its nets are
   i0.., q0.. and g0..; a gate that nothing reads is an output. Needs an input or a flip-flop, and
   a gate. The caller frees it. */
char *random_bench(uint64_t seed, uint32_t inputs, uint32_t flops, uint32_t gates);
/* That text as a circuit, and as a scratch() file of that name. */
Circuit *random_circuit(uint64_t seed, uint32_t inputs, uint32_t flops, uint32_t gates);
const char *random_netlist(const char *name, uint64_t seed, uint32_t inputs, uint32_t flops,
                           uint32_t gates);

#endif
