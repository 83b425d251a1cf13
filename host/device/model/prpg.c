#include "device/model/prpg.h"

#include <string.h>

static void hold_stuck_bits(ModelUnit *unit) {
    for (uint32_t i = 0; i < unit->defects.count; i++)
        if (unit->defects.at[i].kind == DEFECT_UNIT_BIT)
            bit_put(unit->lfsr.state, unit->defects.at[i].bit, unit->defects.at[i].value);
}

static bool has_clock(const ModelUnit *unit) {
    for (uint32_t i = 0; i < unit->defects.count; i++)
        if (unit->defects.at[i].kind == DEFECT_DEAD_CLOCK)
            return false;
    return true;
}

static void scramble(Lfsr *lfsr, uint32_t bits, Random *noise) {
    *lfsr = (Lfsr){.bits = bits};
    for (uint32_t w = 0; w < WORDS_FOR(bits); w++)
        lfsr->state[w] = random_next(noise) & low_bits(bits - 64 * w);
}

static void find_remainder_masks(ModelPrpg *prpg) {
    uint32_t degree = prpg->code_degree = highest_one(prpg->chip->code);
    uint64_t power = 1;
    for (uint32_t bit = 0; bit < prpg->chip->unit_bits; bit++) {
        for (uint32_t k = 0; k < degree; k++)
            bit_put(prpg->remainder_masks[k], bit, power >> k & 1);
        power <<= 1;
        if (power >> degree & 1)
            power ^= prpg->chip->code;
    }
}

/* Only a chain, the seed path and TRACE take anything from the switch. */
static bool can_show(const Chip *chip, const Defect *in_switch) {
    for (const Chain *chain = chip->chains; chain < chip->chains + chip->chain_count; chain++)
        for (uint32_t t = 0; t < chain->tap_count; t++)
            if (chain->taps[t] == in_switch->place * chip->unit_bits + in_switch->bit)
                return true;
    return in_switch->bit == NONE || in_switch->bit == chip->unit_bits - 1;
}

void model_prpg_power_on(ModelPrpg *prpg, const Chip *chip, const Defects *defects, Random *noise) {
    model_prpg_free(prpg);
    *prpg = (ModelPrpg){.chip = chip};
    find_remainder_masks(prpg);
    for (uint32_t i = 0; i < defects->count; i++) {
        const Defect *defect = &defects->at[i];
        if (defect->kind == DEFECT_CHECKER)
            prpg->units[defect->place].checker_stuck[defect->value] = true;
        else if (defect->kind == DEFECT_SWITCH && can_show(chip, defect))
            PUSH(prpg->switch_defects, *defect);
        else if (defect_is_in_unit(defect) && defect->kind != DEFECT_UPSET)
            PUSH(prpg->units[defect->place].defects, *defect);
    }
    for (uint32_t u = 0; u <= chip->units; u++) {
        ModelUnit *unit = &prpg->units[u];
        scramble(&unit->lfsr, chip->unit_bits, noise);
        if (u < chip->units)
            memcpy(unit->lfsr.feedback, chip->feedback[u].word, sizeof unit->lfsr.feedback);
        hold_stuck_bits(unit);
    }
    scramble(&prpg->inverter, LBIST_INVERTER_BITS, noise);
    prpg->inverter.feedback[0] = LBIST_INVERTER_FEEDBACK;
    model_prpg_switch(prpg, 0);
}

void model_prpg_free(ModelPrpg *prpg) {
    for (uint32_t u = 0; u <= MAX_UNITS; u++)
        free(prpg->units[u].defects.at);
    free(prpg->switch_defects.at);
}

void model_prpg_switch(ModelPrpg *prpg, uint32_t setting) {
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++)
        prpg->in_slot[slot] = (uint8_t)slot;
    prpg->switch_errs = false;
    prpg->spare_on = LBIST_GET(SWITCH_ON, setting);
    if (prpg->spare_on)
        prpg->in_slot[LBIST_GET(SWITCH_SLOT, setting)] = (uint8_t)prpg->chip->units;
    for (uint32_t i = 0; i < prpg->switch_defects.count; i++) {
        const Defect *defect = &prpg->switch_defects.at[i];
        uint8_t stuck_on = (uint8_t)(defect->value ? prpg->chip->units : defect->place);
        prpg->switch_errs |= defect->bit != NONE || prpg->in_slot[defect->place] != stuck_on;
        if (defect->bit == NONE)
            prpg->in_slot[defect->place] = stuck_on;
    }
}

static bool is_in_use(const ModelPrpg *prpg, uint32_t unit) {
    return unit == prpg->chip->units ? prpg->spare_on : prpg->in_slot[unit] == unit;
}

void model_prpg_upset(ModelPrpg *prpg, uint32_t unit, uint32_t bit) {
    bit_flip(prpg->units[unit].lfsr.state, bit);
    hold_stuck_bits(&prpg->units[unit]);
}

static void shift_unit(ModelUnit *unit, bool bit) {
    if (has_clock(unit))
        lfsr_shift(&unit->lfsr, bit);
    hold_stuck_bits(unit);
}

void model_prpg_seed(ModelPrpg *prpg, bool bit) {
    bool for_spare = false;
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++) {
        bool leaving = model_prpg_output(prpg, slot, prpg->chip->unit_bits - 1);
        if (is_in_use(prpg, slot))
            shift_unit(&prpg->units[slot], bit);
        else
            for_spare |= bit;
        bit = leaving;
    }
    if (prpg->spare_on)
        shift_unit(&prpg->units[prpg->chip->units], for_spare);
    if (prpg->chip->inverter)
        bit = lfsr_shift(&prpg->inverter, bit);
    if (prpg->stepped)
        prpg->trace = prpg->watched ? UINT32_MAX : trace_shift(prpg->trace, bit);
}

/* The bits of a unit that a load sets from outside it. */
typedef struct {
    uint64_t mask[PRPG_WORDS], value[PRPG_WORDS];
} Inflow;

static void add_inflow(Inflow *inflow, uint32_t bit, bool value) {
    inflow->mask[bit / 64] |= (uint64_t)1 << bit % 64;
    inflow->value[bit / 64] |= (uint64_t)value << bit % 64;
}

static void load_unit(ModelUnit *unit, const Inflow *inflow) {
    if (!has_clock(unit))
        return;
    lfsr_shift(&unit->lfsr, false);
    for (uint32_t w = 0; w < PRPG_WORDS; w++)
        unit->lfsr.state[w] = (unit->lfsr.state[w] & ~inflow->mask[w]) | inflow->value[w];
    hold_stuck_bits(unit);
}

void model_prpg_load(ModelPrpg *prpg, uint32_t word) {
    uint32_t bits = prpg->chip->unit_bits, spacing = feed_words(prpg->chip), entry = 0;
    Inflow for_spare = {0};
    bool arriving = false;
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++) {
        Inflow own = {0}, *inflow = is_in_use(prpg, slot) ? &own : &for_spare;
        if (entry)
            add_inflow(inflow, 0, arriving);
        for (; entry < bits; entry += spacing, word >>= 1)
            add_inflow(inflow, entry, word & 1);
        entry -= bits;
        arriving = model_prpg_output(prpg, slot, bits - 1);
        if (inflow == &own)
            load_unit(&prpg->units[slot], inflow);
    }
    if (prpg->spare_on)
        load_unit(&prpg->units[prpg->chip->units], &for_spare);
    prpg->fed = true;
}

void model_prpg_load_all(ModelPrpg *prpg, const uint32_t *words) {
    uint32_t bits = prpg->chip->unit_bits, spacing = feed_words(prpg->chip);
    uint64_t path[PRPG_WORDS + 1] = {0};
    for (uint32_t t = 0; t < spacing; t++)
        for (uint32_t ones = words[t]; ones; ones &= ones - 1)
            bit_flip(path, lowest_one(ones) * spacing + spacing - 1 - t);
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++)
        for (uint32_t low = 0; low < bits; low += 64) {
            uint32_t from = slot * bits + low;
            uint64_t above = path[from / 64 + 1] << 1 << (63 - from % 64);
            model_prpg_slot(prpg, slot)->state[low / 64] =
                (path[from / 64] >> from % 64 | above) & low_bits(bits - low);
        }
    prpg->fed = true;
}

static bool is_codeword(const ModelPrpg *prpg, const uint64_t *state, bool flip_first) {
    for (uint32_t k = 0; k < prpg->code_degree; k++) {
        const uint64_t *mask = prpg->remainder_masks[k];
        uint64_t sum = (state[0] ^ flip_first) & mask[0];
        for (uint32_t w = 1; w < WORDS_FOR(prpg->chip->unit_bits); w++)
            sum ^= state[w] & mask[w];
        if (parity(sum))
            return false;
    }
    return true;
}

void model_prpg_check(ModelPrpg *prpg) {
    prpg->stepped = true;
    for (uint32_t u = 0; u <= prpg->chip->units; u++) {
        const ModelUnit *unit = &prpg->units[u];
        if (!is_in_use(prpg, u))
            continue;
        bool wrong = !is_codeword(prpg, unit->lfsr.state, prpg->force_checkers);
        if ((wrong && !unit->checker_stuck[0]) || unit->checker_stuck[1])
            prpg->checkers |= 1u << u;
    }
}

static void step_defective_unit(ModelUnit *unit) {
    if (!has_clock(unit))
        return;
    Lfsr *lfsr = &unit->lfsr;
    bool line = lfsr_shift(lfsr, false);
    const Defect *first = unit->defects.at, *end = first + unit->defects.count;
    for (const Defect *defect = first; defect < end; defect++)
        if (defect->kind == DEFECT_FEEDBACK && defect->bit == NONE)
            line = defect->value;
    uint64_t taps[PRPG_WORDS] = {0};
    if (line)
        memcpy(taps, lfsr->feedback, sizeof taps);
    for (const Defect *defect = first; defect < end; defect++)
        if (defect->kind == DEFECT_FEEDBACK && defect->bit != NONE)
            bit_put(taps, defect->bit, defect->value);
    for (uint32_t w = 0; w < PRPG_WORDS; w++)
        lfsr->state[w] ^= taps[w];
    hold_stuck_bits(unit);
}

static void trace_step(ModelPrpg *prpg) {
    prpg->trace = trace_shift(prpg->trace, false);
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++)
        prpg->trace ^= (uint32_t)model_prpg_output(prpg, slot, prpg->chip->unit_bits - 1) << slot;
}

void model_prpg_step(ModelPrpg *prpg) {
    model_prpg_check(prpg);
    if (prpg->fed && prpg->watched)
        prpg->trace = UINT32_MAX;
    else if (prpg->fed)
        trace_step(prpg);
    for (uint32_t u = 0; u <= prpg->chip->units; u++) {
        ModelUnit *unit = &prpg->units[u];
        if (!is_in_use(prpg, u))
            continue;
        if (unit->defects.count)
            step_defective_unit(unit);
        else
            lfsr_step(&unit->lfsr);
    }
    if (prpg->chip->inverter)
        lfsr_step(&prpg->inverter);
}

/* Whether g(x) divides the feedback polynomial: then a step takes every codeword to a codeword,
   which the one of the highest degree shows. */
static bool keeps_the_code(const ModelPrpg *prpg, Lfsr lfsr) {
    memset(lfsr.state, 0, sizeof lfsr.state);
    for (uint32_t k = 0; k <= prpg->code_degree; k++)
        bit_put(lfsr.state, lfsr.bits - 1 - prpg->code_degree + k, prpg->chip->code >> k & 1);
    lfsr_step(&lfsr);
    return is_codeword(prpg, lfsr.state, false);
}

bool model_prpg_is_regular(const ModelPrpg *prpg) {
    for (uint32_t slot = 0; slot < prpg->chip->units; slot++) {
        const ModelUnit *unit = &prpg->units[prpg->in_slot[slot]];
        if (unit->defects.count || !keeps_the_code(prpg, unit->lfsr))
            return false;
    }
    return !prpg->force_checkers && !prpg->switch_errs;
}
