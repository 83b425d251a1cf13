#include "gates/program.h"

#include <string.h>

#include "base/bits.h"

/* Larger blocks spend less on deciding what to run, and run more that has not changed. */
enum { BLOCK_SLOTS = 24 };

typedef struct {
    GateProgram *program;
    const GateNetlist *netlist;
    Literal *kept; /* For each node, the literal of the node that stands for it. */
    Indices logic, flops, frees;
} Compiler;

static Literal kept_literal(const Compiler *compiler, Literal literal) {
    return compiler->kept[literal_node(literal)] ^ literal_is_inverted(literal);
}

/* What a wire reads comes before it, unless it closes a loop; then it stays. */
static void sort_nodes(Compiler *compiler, const bool *breakable) {
    uint32_t count = compiler->netlist->gates.count, *order = gate_netlist_order(compiler->netlist);
    compiler->kept = memset(NEW(Literal, count), 0xff, count * sizeof(Literal));
    for (const uint32_t *node = order; node < order + count; node++) {
        const ChipGate *gate = &compiler->netlist->gates.at[*node];
        bool is_wire = gate->op == GATES_WIRE || (gate->op == GATES_PIN && !breakable[*node]);
        if (is_wire && compiler->kept[literal_node(gate->in[0])] != NONE) {
            compiler->kept[*node] = kept_literal(compiler, gate->in[0]);
            continue;
        }
        compiler->kept[*node] = node_literal(*node);
        Indices *list = gate->op == GATES_FREE   ? &compiler->frees
                        : gate->op == GATES_FLOP ? &compiler->flops
                                                 : &compiler->logic;
        if (*node)
            PUSH(*list, *node);
    }
    free(order);
}

static int by_controls(const Compiler *compiler, uint32_t left, uint32_t right) {
    for (int i = 0; i < GATE_INPUTS; i++) {
        Literal a = kept_literal(compiler, compiler->netlist->gates.at[left].in[i]);
        Literal b = kept_literal(compiler, compiler->netlist->gates.at[right].in[i]);
        if (i != 1 && a != b)
            return a < b ? -1 : 1;
    }
    return 0;
}

static int by_controls_and_place(const void *left, const void *right, void *compiler) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    int order = by_controls(compiler, a, b);
    return order ? order : (a > b) - (a < b);
}

/* The nodes that make clocks. They change twice as often as any others. */
static bool *find_clock_logic(const Compiler *compiler) {
    const ChipGate *gates = compiler->netlist->gates.at;
    bool *clocks = NEW(bool, compiler->netlist->gates.count);
    for (uint32_t i = 0; i < compiler->flops.count; i++)
        clocks[literal_node(kept_literal(compiler, gates[compiler->flops.at[i]].in[0]))] = true;
    for (uint32_t i = compiler->logic.count; i--;) {
        const ChipGate *gate = &gates[compiler->logic.at[i]];
        for (int k = 0;
             clocks[compiler->logic.at[i]] && k < (gate->op == GATES_LATCH ? 1 : GATE_INPUTS); k++)
            clocks[literal_node(kept_literal(compiler, gate->in[k]))] = true;
    }
    return clocks;
}

/* Gives the slot. `node` may be NONE. */
static uint32_t add_slot(Compiler *compiler, uint32_t node, bool starts_block) {
    GateProgram *program = compiler->program;
    uint32_t slot = program->gates.count;
    if (starts_block || program->blocks.at[program->blocks.count - 1].count == BLOCK_SLOTS)
        PUSH(program->blocks, (GateBlock){.first = slot});
    program->blocks.at[program->blocks.count - 1].count++;
    PUSH(program->gates,
         node == NONE ? (ChipGate){.op = GATES_FREE} : compiler->netlist->gates.at[node]);
    if (node != NONE)
        program->literals[node] = node_literal(slot);
    return slot;
}

static void fill_slots(Compiler *compiler) {
    GateProgram *program = compiler->program;
    const uint32_t *logic = compiler->logic.at, *flops = compiler->flops.at;
    bool *clocks = find_clock_logic(compiler);
    PUSH(program->gates, (ChipGate){.op = GATES_FREE});
    for (uint32_t i = 0; i < compiler->logic.count; i++)
        add_slot(compiler, logic[i], !i || clocks[logic[i]] != clocks[logic[i - 1]]);
    program->first_flops = program->blocks.count;
    for (uint32_t i = 0; i < compiler->flops.count; i++)
        add_slot(compiler, flops[i], !i || by_controls(compiler, flops[i - 1], flops[i]));
    program->first_free = program->blocks.count;
    for (uint32_t i = 0; i < compiler->frees.count; i++)
        add_slot(compiler, compiler->frees.at[i], true);
    for (uint32_t node = 0; node < compiler->netlist->gates.count; node++)
        program->literals[node] = program_literal(program, compiler->kept[node]);
    free(clocks);
}

static void make_multiplexer(Compiler *compiler, uint32_t slot) {
    ChipGate gate = compiler->program->gates.at[slot];
    for (int i = 0; i < GATE_INPUTS; i++)
        gate.in[i] = program_literal(compiler->program, gate.in[i]);
    if (gate.op == GATES_WIRE) {
        gate.in[1] = LITERAL_TRUE;
    } else if (gate.op == GATES_XOR) {
        gate.in[2] = gate.in[1];
        gate.in[1] = literal_not(gate.in[1]);
    } else if (gate.op == GATES_LATCH) {
        gate.in[2] = node_literal(slot);
    } else if (gate.op == GATES_PIN) {
        gate.in[1] = literal_not(node_literal(add_slot(compiler, NONE, true)));
        gate.in[2] = node_literal(add_slot(compiler, NONE, false));
    }
    compiler->program->gates.at[slot] = gate;
}

typedef ARRAY(uint64_t) Edges; /* The block that is read, above the one that reads it. */

static void list_edges(GateProgram *program, uint32_t slot, Edges *edges) {
    const ChipGate *gate = &program->gates.at[slot];
    for (int i = 0; i < GATE_INPUTS; i++) {
        uint32_t from = literal_node(gate->in[i]), block = program->block_of[slot];
        bool is_flop = gate->op == GATES_FLOP;
        if (!from || (is_flop && i == 1) || (gate->op == GATES_LATCH && i == 2) ||
            (!is_flop && from < slot && program->block_of[from] == block))
            continue;
        PUSH(*edges, (uint64_t)program->block_of[from] << 32 | block);
        program->back_edges +=
            !is_flop && from >= slot && program->block_of[from] < program->first_flops;
    }
}

static void link_blocks(GateProgram *program) {
    Edges edges = {0};
    RESERVE(edges, 1);
    program->block_of = NEW(uint32_t, program->gates.count);
    for (uint32_t block = 0; block < program->blocks.count; block++)
        for (uint32_t i = 0; i < program->blocks.at[block].count; i++)
            program->block_of[program->blocks.at[block].first + i] = block;
    for (uint32_t slot = 1; slot < program->gates.count; slot++)
        list_edges(program, slot, &edges);
    sort_words(edges.at, edges.count);
    for (uint32_t i = 0; i < edges.count; i++) {
        if (i && edges.at[i] == edges.at[i - 1])
            continue;
        GateBlock *block = &program->blocks.at[edges.at[i] >> 32];
        if (!block->reader_count++)
            block->first_reader = program->readers.count;
        PUSH(program->readers, (uint32_t)edges.at[i]);
    }
    free(edges.at);
}

GateProgram gate_program_new(const GateNetlist *netlist, const uint32_t *faults, uint32_t count) {
    GateProgram program = {.literals = NEW(Literal, netlist->gates.count)};
    Compiler compiler = {.program = &program, .netlist = netlist};
    bool *breakable = NEW(bool, netlist->gates.count);
    for (uint32_t i = 0; i < count; i++)
        if (faults[i] != NONE)
            breakable[netlist->pins.at[faults[i] / 2].node] = true;
    RESERVE(compiler.flops, 1);
    sort_nodes(&compiler, breakable);
    qsort_r(compiler.flops.at, compiler.flops.count, sizeof(uint32_t), by_controls_and_place,
            &compiler);
    fill_slots(&compiler);
    for (uint32_t slot = 1; slot <= compiler.logic.count + compiler.flops.count; slot++)
        make_multiplexer(&compiler, slot);
    link_blocks(&program);
    for (uint32_t node = 1; node < netlist->gates.count; node++) {
        GateOp op = netlist->gates.at[node].op;
        if (op == GATES_FREE || op == GATES_LATCH || op == GATES_FLOP)
            PUSH(program.stores, node);
    }
    void *owned[] = {breakable, compiler.kept, compiler.logic.at, compiler.flops.at,
                     compiler.frees.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    return program;
}

void gate_program_free(GateProgram *program) {
    void *owned[] = {program->literals,  program->gates.at,   program->block_of,
                     program->blocks.at, program->readers.at, program->stores.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}
