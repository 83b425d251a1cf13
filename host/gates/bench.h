/* Runs the firmware on many faulty chips at once: a CPU for each lane of a machine, on its APB. */
#ifndef LBIST_GATES_BENCH_H
#define LBIST_GATES_BENCH_H

#include "firmware/lbist.h"
#include "gates/gates.h"

typedef struct {
    uint32_t verdict; /* enum lbist_verdict */
    bool has_findings;
} GateOutcome;

typedef struct GateBench GateBench;

/* Whether lbist_top has the ports that the bench drives. */
bool gate_bench_fits(const GateNetlist *netlist, Error *error);
/* Each fault, or NONE for a sound chip, gets its outcome as its run ends. It borrows all. */
GateBench *gate_bench_new(const GateNetlist *netlist, const Input *image, const uint32_t *faults,
                          uint32_t count, GateOutcome *outcomes);
/* Runs for up to so many clocks, and gives how many faults are still without an outcome. A lane
   takes the next fault as soon as it is free. */
uint32_t gate_bench_run(GateBench *bench, uint32_t clocks);
void gate_bench_free(GateBench *bench);

#endif
