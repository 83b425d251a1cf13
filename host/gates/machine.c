#include "gates/machine.h"

#include <string.h>

#include "base/bits.h"
#include "base/random.h"
#include "gates/program.h"

/* Flip-flops that clock or reset each other take a round for each step. Sound chips in test mode
   need two; this only ends an oscillation. */
enum { MOST_ROUNDS = 32 };

#ifdef __x86_64__
#define WIDEST_INSTRUCTIONS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_INSTRUCTIONS
#endif

#define FOR_EACH_WIDTH static inline __attribute__((always_inline))

/* Each array of values has `width` words for each entry. */
struct Machine {
    const GateNetlist *netlist;
    GateProgram program;
    size_t width;
    uint64_t *values; /* For each slot. */
    /* For each flip-flop's slot, what it takes in this round. They change together, after all have
       looked. */
    uint64_t *taken;
    uint64_t *clocks; /* For each block of flip-flops, its clock when it last ran. */
    uint8_t *due;     /* For each block, whether it must run. */
    uint32_t *clocked;
    uint32_t broken[LANE_COUNT]; /* The slot of each lane's fault, or 0. */
};

static inline void wake_readers(const Machine *machine, const GateBlock *block) {
    const uint32_t *readers = machine->program.readers.at + block->first_reader;
    uint8_t *due = machine->due;
    for (uint32_t i = 0, count = block->reader_count; i < count; i++)
        due[readers[i]] = true;
}

FOR_EACH_WIDTH uint64_t word_of(const uint64_t *values, Literal literal, size_t w, size_t width) {
    return values[literal / 2 * width + w] ^ -(uint64_t)(literal & 1);
}

FOR_EACH_WIDTH bool any_set(const uint64_t *words, size_t width) {
    uint64_t any = 0;
    for (size_t w = 0; w < width; w++)
        any |= words[w];
    return any;
}

FOR_EACH_WIDTH bool run_block(const Machine *machine, GateBlock block, size_t width) {
    const ChipGate *gates = machine->program.gates.at;
    uint64_t *values = machine->values, changed[LANE_WORDS] = {0};
    for (size_t slot = block.first; slot < block.first + block.count; slot++) {
        Literal a = gates[slot].in[0], b = gates[slot].in[1], c = gates[slot].in[2];
        uint64_t out[LANE_WORDS];
#pragma GCC unroll 1
        for (size_t w = 0; w < width; w++) {
            uint64_t select = word_of(values, a, w, width);
            out[w] =
                (select & word_of(values, b, w, width)) | (~select & word_of(values, c, w, width));
            changed[w] |= out[w] ^ values[slot * width + w];
        }
        for (size_t w = 0; w < width; w++)
            values[slot * width + w] = out[w];
    }
    return any_set(changed, width);
}

/* Whether any of the block's flip-flops will change. */
FOR_EACH_WIDTH bool look(const Machine *machine, uint32_t index, size_t width) {
    GateBlock block = machine->program.blocks.at[index];
    const ChipGate *gates = machine->program.gates.at, controls = gates[block.first];
    const uint64_t *restrict values = machine->values;
    uint64_t *restrict before = machine->clocks + index * width, *restrict taken = machine->taken;
    uint64_t edge[LANE_WORDS], clear[LANE_WORDS], set[LANE_WORDS], changed[LANE_WORDS] = {0},
                                                                   any = 0;
    for (size_t w = 0; w < width; w++) {
        uint64_t clock = word_of(values, controls.in[0], w, width);
        edge[w] = clock & ~before[w];
        before[w] = clock;
        clear[w] = word_of(values, controls.in[2], w, width);
        set[w] = word_of(values, controls.in[3], w, width);
        any |= edge[w] | clear[w] | set[w];
    }
    for (size_t slot = block.first; any && slot < block.first + block.count; slot++) {
        Literal d = gates[slot].in[1];
#pragma GCC unroll 1
        for (size_t w = 0; w < width; w++) {
            uint64_t q = values[slot * width + w];
            uint64_t next = (word_of(values, d, w, width) & edge[w]) | (q & ~edge[w]);
            changed[w] |= q ^ (taken[slot * width + w] = (next | set[w]) & ~clear[w]);
        }
    }
    return any_set(changed, width);
}

/* One pass in order. It leaves what a loop has woken behind it, and says whether anything ran. */
WIDEST_INSTRUCTIONS static bool run_logic(Machine *machine) {
    bool ran = false, narrow = machine->width == 1;
    for (uint32_t index = 0, end = machine->program.first_flops; index < end; index++) {
        if (!machine->due[index])
            continue;
        machine->due[index] = false;
        ran = true;
        GateBlock block = machine->program.blocks.at[index];
        if (narrow ? run_block(machine, block, 1) : run_block(machine, block, LANE_WORDS))
            wake_readers(machine, &block);
    }
    return ran;
}

/* False if no flip-flop changed. */
WIDEST_INSTRUCTIONS static bool run_flops(Machine *machine) {
    const GateProgram *program = &machine->program;
    size_t width = machine->width;
    uint32_t count = 0;
    for (uint32_t index = program->first_flops; index < program->first_free; index++) {
        if (machine->due[index] &&
            (width == 1 ? look(machine, index, 1) : look(machine, index, LANE_WORDS)))
            machine->clocked[count++] = index;
        machine->due[index] = false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const GateBlock *block = &program->blocks.at[machine->clocked[i]];
        memcpy(machine->values + block->first * width, machine->taken + block->first * width,
               block->count * width * sizeof(uint64_t));
        wake_readers(machine, block);
    }
    return count;
}

/* A path that is no loop crosses each back edge once at most. */
void machine_settle(Machine *machine) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        for (uint32_t pass = 0; run_logic(machine) && pass < machine->program.back_edges;)
            pass++;
        if (!run_flops(machine))
            return;
    }
}

Machine *machine_new(const GateNetlist *netlist, const uint32_t *faults, uint32_t count) {
    Machine *machine = NEW(Machine, 1);
    const GateProgram *program = &machine->program;
    machine->netlist = netlist;
    machine->width = LANE_WORDS;
    machine->program = gate_program_new(netlist, faults, count);
    machine->values = allocate_aligned(program->gates.count, sizeof(Lanes));
    machine->taken = allocate_aligned(program->gates.count, sizeof(Lanes));
    machine->clocks = allocate_aligned(program->first_free, sizeof(Lanes));
    machine->clocked = NEW(uint32_t, program->first_free);
    machine->due = NEW(uint8_t, program->first_free);
    return machine;
}

void machine_free(Machine *machine) {
    void *owned[] = {machine->values, machine->taken, machine->clocks, machine->clocked,
                     machine->due};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    gate_program_free(&machine->program);
    free(machine);
}

static uint64_t *lanes_of(const Machine *machine, uint32_t slot) {
    return machine->values + slot * machine->width;
}

static void gather(uint64_t *values, uint32_t entries, const uint32_t *lanes, uint32_t count) {
    for (size_t entry = 0; entry < entries; entry++) {
        uint64_t word = 0;
        for (uint32_t i = 0; i < count; i++)
            word |= (uint64_t)bit_get(values + entry * LANE_WORDS, lanes[i]) << i;
        values[entry] = word;
    }
}

void machine_narrow(Machine *machine, const uint32_t *lanes, uint32_t count) {
    gather(machine->values, machine->program.gates.count, lanes, count);
    gather(machine->clocks, machine->program.first_free, lanes, count);
    machine->width = 1;
    for (uint32_t i = 0; i < count; i++)
        machine->broken[i] = machine->broken[lanes[i]];
    memset(machine->due, true, machine->program.first_free);
}

bool machine_get(const Machine *machine, Literal literal, uint32_t lane) {
    literal = program_literal(&machine->program, literal);
    return bit_get(lanes_of(machine, literal_node(literal)), lane) != literal_is_inverted(literal);
}

static uint32_t slot_of(const Machine *machine, Literal literal) {
    return literal_node(program_literal(&machine->program, literal));
}

static void wake_slot(const Machine *machine, uint32_t slot) {
    wake_readers(machine, &machine->program.blocks.at[machine->program.block_of[slot]]);
}

void machine_set(Machine *machine, Literal input, uint32_t lane, bool value) {
    uint32_t slot = slot_of(machine, input);
    if (bit_get(lanes_of(machine, slot), lane) == value)
        return;
    bit_flip(lanes_of(machine, slot), lane);
    wake_slot(machine, slot);
}

void machine_set_all(Machine *machine, Literal input, bool value) {
    uint32_t slot = slot_of(machine, input);
    for (size_t w = 0; w < machine->width; w++)
        lanes_of(machine, slot)[w] = -(uint64_t)value;
    wake_slot(machine, slot);
}

/* Every clock counts as high, so that no edge comes of the chip that was in the lane before. */
void machine_power_on(Machine *machine, uint32_t lane, uint32_t fault, uint64_t seed) {
    const GateProgram *program = &machine->program;
    bit_put(lanes_of(machine, machine->broken[lane]), lane, false);
    machine->broken[lane] = 0;
    if (fault != NONE) {
        uint32_t pin = slot_of(machine, node_literal(machine->netlist->pins.at[fault / 2].node));
        machine->broken[lane] = literal_node(program->gates.at[pin].in[1 + fault % 2]);
        bit_put(lanes_of(machine, machine->broken[lane]), lane, true);
    }
    Random random = {seed};
    for (uint32_t i = 0; i < program->stores.count; i++)
        bit_put(lanes_of(machine, slot_of(machine, node_literal(program->stores.at[i]))), lane,
                random_next(&random) & 1);
    for (uint32_t block = 0; block < program->first_free; block++) {
        bit_put(machine->clocks + block * machine->width, lane, true);
        machine->due[block] = true;
    }
}
