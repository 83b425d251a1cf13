#include "circuits.h"

#include <stdio.h>

#include "base/random.h"
#include "netlists.h"
#include "support.h"

Circuit *circuit_from_bench(const char *text) {
    return circuit_from("test.bench", text, NULL);
}

Circuit *circuit_from_verilog(const char *text) {
    return circuit_from("test.v", text, NULL);
}

typedef struct {
    FILE *out;
    Random random;
    uint32_t inputs, flops;
    bool *used;
} Writer;

static void put_net(Writer *writer, uint32_t net) {
    if (net < writer->inputs)
        fprintf(writer->out, "i%u", net);
    else if (net < writer->inputs + writer->flops)
        fprintf(writer->out, "q%u", net - writer->inputs);
    else
        fprintf(writer->out, "g%u", net - writer->inputs - writer->flops);
}

/* Recent nets give depth and reconvergence; unread ones keep the outputs few. */
static void put_fanin(Writer *writer, uint32_t below) {
    uint32_t reach = random_below(&writer->random, 3) ? below : MIN(below, 8);
    uint32_t net = below - 1 - random_below(&writer->random, reach);
    for (int tries = 0; tries < 2 && writer->used[net]; tries++)
        net = below - 1 - random_below(&writer->random, reach);
    writer->used[net] = true;
    put_net(writer, net);
}

static void put_gate(Writer *writer, uint32_t net) {
    static const char *const kinds[] = {"NOT",  "BUFF", "AND", "NAND", "OR",
                                        "NAND", "NOR",  "XOR", "XNOR"};
    uint32_t kind = random_below(&writer->random, COUNT_OF(kinds));
    uint32_t fanins = kind < 2 ? 1 : 2;
    if (kind >= 2 && !random_below(&writer->random, 4))
        fanins += 1 + random_below(&writer->random, 2);
    put_net(writer, net);
    fprintf(writer->out, " = %s(", kinds[kind]);
    for (uint32_t i = 0; i < fanins; i++) {
        put_fanin(writer, net);
        fputs(i + 1 < fanins ? ", " : ")\n", writer->out);
    }
}

char *random_bench(uint64_t seed, uint32_t inputs, uint32_t flops, uint32_t gates) {
    char *text;
    size_t size;
    uint32_t sources = inputs + flops, nets = sources + gates;
    REQUIRE(sources && gates);
    Writer writer = {open_memstream(&text, &size), {seed}, inputs, flops, NEW(bool, nets)};
    for (uint32_t i = 0; i < inputs; i++)
        fprintf(writer.out, "INPUT(i%u)\n", i);
    for (uint32_t net = sources; net < nets; net++)
        put_gate(&writer, net);
    for (uint32_t i = 0; i < flops; i++) {
        fprintf(writer.out, "q%u = DFF(", i);
        put_fanin(&writer, nets);
        fputs(")\n", writer.out);
    }
    for (uint32_t net = sources; net < nets; net++)
        if (!writer.used[net] || net == nets - 1)
            fprintf(writer.out, "OUTPUT(g%u)\n", net - sources);
    fclose(writer.out);
    free(writer.used);
    return text;
}

Circuit *random_circuit(uint64_t seed, uint32_t inputs, uint32_t flops, uint32_t gates) {
    char *text = random_bench(seed, inputs, flops, gates);
    Circuit *circuit = circuit_from_bench(text);
    free(text);
    return circuit;
}

const char *random_netlist(const char *name, uint64_t seed, uint32_t inputs, uint32_t flops,
                           uint32_t gates) {
    char *text = random_bench(seed, inputs, flops, gates);
    const char *path = scratch_file(name, text);
    free(text);
    return path;
}
