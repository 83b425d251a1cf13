#include "power/thermal/toggles.h"

#include <string.h>

#include "base/bits.h"

ToggleCounter toggle_counter_new(const ScanLayout *layout) {
    return (ToggleCounter){.layout = layout,
                           .cells = NEW(uint64_t, layout->circuit->cells.count),
                           .nodes = NEW(uint64_t, layout->circuit->nodes.count),
                           .loads = NEW(uint64_t, layout->regions->count)};
}

void toggle_counter_free(ToggleCounter *counter) {
    free(counter->cells);
    free(counter->nodes);
    free(counter->loads);
}

/* All three folds are cheaper than a branch on the kind. */
static uint64_t evaluate(const Circuit *circuit, const uint64_t *values, uint32_t node) {
    const Node *gate = &circuit->nodes.at[node];
    const uint32_t *fanins = node_fanins(circuit, node);
    uint64_t all = UINT64_MAX, any = 0, odd = 0;
    for (uint32_t pin = 0; pin < gate->fanin_count; pin++) {
        all &= values[fanins[pin]];
        any |= values[fanins[pin]];
        odd ^= values[fanins[pin]];
    }
    const uint64_t results[] = {[GATE_SOURCE] = values[node],
                                [GATE_ZERO] = 0,
                                [GATE_ONE] = UINT64_MAX,
                                [GATE_BUF] = any,
                                [GATE_NOT] = ~any,
                                [GATE_AND] = all,
                                [GATE_NAND] = ~all,
                                [GATE_OR] = any,
                                [GATE_NOR] = ~any,
                                [GATE_XOR] = odd,
                                [GATE_XNOR] = ~odd};
    return results[gate->kind];
}

static uint64_t changes(uint64_t wave, uint64_t clocks_mask) {
    return count_ones((wave ^ wave >> 1) & clocks_mask);
}

void toggle_counter_run(ToggleCounter *counter, uint32_t clocks) {
    const Circuit *circuit = counter->layout->circuit;
    const Regions *regions = counter->layout->regions;
    uint64_t mask = low_bits(clocks), *nodes = counter->nodes, *loads = counter->loads;
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++) {
        loads[regions->of_cell[cell]] += changes(counter->cells[cell], mask);
        if (circuit->cells.at[cell].q != NONE)
            nodes[circuit->cells.at[cell].q] = counter->cells[cell];
    }
    for (uint32_t node = 0; node < circuit->nodes.count; node++) {
        nodes[node] = evaluate(circuit, nodes, node);
        loads[regions->of_node[node]] +=
            circuit->nodes.at[node].weight * changes(nodes[node], mask);
    }
}

void toggle_counter_take(ToggleCounter *counter, uint32_t cycles, double *power) {
    for (uint32_t region = 0; region < counter->layout->regions->count; region++) {
        power[region] = (double)counter->loads[region] / cycles;
        counter->loads[region] = 0;
    }
}

/* The bit that stands in a chain's last cell after that many shifts. */
static uint8_t bit_at_end(const Chain *chain, uint32_t length, const uint8_t *pattern,
                          const uint8_t *state, uint32_t shifts) {
    uint32_t last = chain->cells.count - 1;
    if (shifts <= last)
        return state[chain->cells.at[last - shifts]];
    uint32_t position = shifts > last + length ? 0 : last + length - shifts;
    return pattern[chain->cells.at[MIN(position, last)]];
}

/* Each cell's wave is that of the cell behind it, one clock earlier. */
static void shift_waves(ToggleCounter *counter, const Chain *chain, const uint8_t *pattern,
                        const uint8_t *state, uint32_t done) {
    uint32_t length = counter->layout->chip->length, count = chain->cells.count;
    uint64_t wave = 0;
    for (uint32_t i = 0; i < count + 63; i++) {
        wave = wave >> 1 | (uint64_t)bit_at_end(chain, length, pattern, state, done + i) << 63;
        if (i >= 63)
            counter->cells[chain->cells.at[count - 1 - (i - 63)]] = wave;
    }
}

static void hold_waves(ToggleCounter *counter, const Chain *chain, const uint8_t *values) {
    for (uint32_t i = 0; i < chain->cells.count; i++)
        counter->cells[chain->cells.at[i]] = values[chain->cells.at[i]] ? UINT64_MAX : 0;
}

static void shift_group(ToggleCounter *counter, const uint8_t *pattern, const uint8_t *state,
                        uint32_t group) {
    const Chip *chip = counter->layout->chip;
    for (uint32_t done = 0; done < chip->length; done += CLOCKS_PER_WORD) {
        for (const Chain *chain = chip->chains; chain < chip->chains + chip->chain_count; chain++) {
            uint32_t turn = chain->bundle / counter->layout->mode.together;
            if (turn == group)
                shift_waves(counter, chain, pattern, state, done);
            else
                hold_waves(counter, chain, turn < group ? pattern : state);
        }
        toggle_counter_run(counter, MIN(chip->length - done, CLOCKS_PER_WORD));
    }
}

static void launch_shift(ToggleCounter *counter, uint8_t *state) {
    const Chip *chip = counter->layout->chip;
    for (const Chain *chain = chip->chains; chain < chip->chains + chip->chain_count; chain++)
        for (uint32_t i = chain->cells.count; i--;) {
            uint32_t cell = chain->cells.at[i], before = state[cell];
            state[cell] = state[chain->cells.at[i ? i - 1 : 0]];
            counter->cells[cell] = before | (uint64_t)state[cell] << 1;
        }
    toggle_counter_run(counter, 1);
}

/* `lane` is the bit of the last run that holds the present values. */
static void capture(ToggleCounter *counter, uint8_t *state, uint32_t lane) {
    const Circuit *circuit = counter->layout->circuit;
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++) {
        uint32_t d = circuit->cells.at[cell].d, before = state[cell];
        if (d != NONE)
            state[cell] = counter->nodes[d] >> lane & 1;
        counter->cells[cell] = before | (uint64_t)state[cell] << 1;
    }
    toggle_counter_run(counter, 1);
}

void toggle_counter_apply(ToggleCounter *counter, const uint8_t *pattern, uint8_t *state,
                          double *power) {
    const Chip *chip = counter->layout->chip;
    const Mode *mode = &counter->layout->mode;
    for (uint32_t group = 0; group * mode->together < chip->bundle_count; group++)
        shift_group(counter, pattern, state, group);
    memcpy(state, pattern, counter->layout->circuit->cells.count);
    uint32_t lane = (chip->length - 1) % CLOCKS_PER_WORD + 1;
    if (mode->capture == LBIST_CAPTURE_LOS) {
        launch_shift(counter, state);
        lane = 1;
    }
    for (uint32_t i = 0; mode->capture != LBIST_CAPTURE_NONE && i < mode->captures; i++) {
        capture(counter, state, lane);
        lane = 1;
    }
    toggle_counter_take(counter, pattern_cycles(chip, mode), power);
}
