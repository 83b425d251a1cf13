#include "device/model_generator.h"

#include <string.h>

#include "hal/registers.h"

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

static void find_remainder_masks(ModelGenerator *generator) {
    uint32_t degree = generator->code_degree = highest_one(generator->chip->code);
    uint64_t power = 1;
    for (uint32_t bit = 0; bit < generator->chip->unit_bits; bit++) {
        for (uint32_t k = 0; k < degree; k++)
            bit_put(generator->remainder_masks[k], bit, power >> k & 1);
        power <<= 1;
        if (power >> degree & 1)
            power ^= generator->chip->code;
    }
}

void model_generator_power_on(ModelGenerator *generator, const Chip *chip, const Defects *defects,
                              Random *noise) {
    model_generator_free(generator);
    *generator = (ModelGenerator){.chip = chip};
    find_remainder_masks(generator);
    for (uint32_t i = 0; i < defects->count; i++) {
        const Defect *defect = &defects->at[i];
        if (defect->kind == DEFECT_CHECKER)
            generator->units[defect->place].checker_stuck[defect->value] = true;
        else if (defect_is_in_unit(defect) && defect->kind != DEFECT_UPSET)
            PUSH(generator->units[defect->place].defects, *defect);
    }
    for (uint32_t u = 0; u <= chip->units; u++) {
        ModelUnit *unit = &generator->units[u];
        scramble(&unit->lfsr, chip->unit_bits, noise);
        if (u < chip->units)
            memcpy(unit->lfsr.feedback, chip->feedback[u].word, sizeof unit->lfsr.feedback);
        hold_stuck_bits(unit);
    }
    scramble(&generator->inverter, LBIST_INVERTER_BITS, noise);
    generator->inverter.feedback[0] = LBIST_INVERTER_FEEDBACK;
    model_generator_switch(generator, 0);
}

void model_generator_free(ModelGenerator *generator) {
    for (uint32_t u = 0; u <= MAX_UNITS; u++)
        free(generator->units[u].defects.at);
}

void model_generator_switch(ModelGenerator *generator, uint32_t setting) {
    for (uint32_t slot = 0; slot < generator->chip->units; slot++)
        generator->in_slot[slot] = (uint8_t)slot;
    if (LBIST_GET(SWITCH_ON, setting))
        generator->in_slot[LBIST_GET(SWITCH_SLOT, setting)] = (uint8_t)generator->chip->units;
}

void model_generator_upset(ModelGenerator *generator, uint32_t unit, uint32_t bit) {
    bit_flip(generator->units[unit].lfsr.state, bit);
    hold_stuck_bits(&generator->units[unit]);
}

void model_generator_seed(ModelGenerator *generator, bool bit) {
    for (uint32_t slot = 0; slot < generator->chip->units; slot++) {
        ModelUnit *unit = &generator->units[generator->in_slot[slot]];
        bit = has_clock(unit) ? lfsr_shift(&unit->lfsr, bit)
                              : bit_get(unit->lfsr.state, unit->lfsr.bits - 1);
        hold_stuck_bits(unit);
    }
    if (generator->chip->inverter)
        bit = lfsr_shift(&generator->inverter, bit);
    if (generator->stepped)
        generator->trace =
            generator->trace << 1 ^ (generator->trace >> 31 != bit ? LBIST_TRACE_FEEDBACK : 0u);
}

static bool is_codeword(const ModelGenerator *generator, const uint64_t *state, bool flip_first) {
    for (uint32_t k = 0; k < generator->code_degree; k++) {
        const uint64_t *mask = generator->remainder_masks[k];
        uint64_t sum = (state[0] ^ flip_first) & mask[0];
        for (uint32_t w = 1; w < WORDS_FOR(generator->chip->unit_bits); w++)
            sum ^= state[w] & mask[w];
        if (parity(sum))
            return false;
    }
    return true;
}

void model_generator_check(ModelGenerator *generator) {
    generator->stepped = true;
    for (uint32_t slot = 0; slot < generator->chip->units; slot++) {
        const ModelUnit *unit = &generator->units[generator->in_slot[slot]];
        bool wrong = !is_codeword(generator, unit->lfsr.state, generator->force_checkers);
        if ((wrong && !unit->checker_stuck[0]) || unit->checker_stuck[1])
            generator->checkers |= 1u << generator->in_slot[slot];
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
    uint64_t taps[GENERATOR_WORDS] = {0};
    if (line)
        memcpy(taps, lfsr->feedback, sizeof taps);
    for (const Defect *defect = first; defect < end; defect++)
        if (defect->kind == DEFECT_FEEDBACK && defect->bit != NONE)
            bit_put(taps, defect->bit, defect->value);
    for (uint32_t w = 0; w < GENERATOR_WORDS; w++)
        lfsr->state[w] ^= taps[w];
    hold_stuck_bits(unit);
}

void model_generator_step(ModelGenerator *generator) {
    model_generator_check(generator);
    for (uint32_t slot = 0; slot < generator->chip->units; slot++) {
        ModelUnit *unit = &generator->units[generator->in_slot[slot]];
        if (unit->defects.count)
            step_defective_unit(unit);
        else
            lfsr_step(&unit->lfsr);
    }
    if (generator->chip->inverter)
        lfsr_step(&generator->inverter);
}

/* Whether g(x) divides the feedback polynomial: then a step takes every codeword to a codeword,
   which the one of the highest degree shows. */
static bool keeps_the_code(const ModelGenerator *generator, Lfsr lfsr) {
    memset(lfsr.state, 0, sizeof lfsr.state);
    for (uint32_t k = 0; k <= generator->code_degree; k++)
        bit_put(lfsr.state, lfsr.bits - 1 - generator->code_degree + k,
                generator->chip->code >> k & 1);
    lfsr_step(&lfsr);
    return is_codeword(generator, lfsr.state, false);
}

bool model_generator_is_regular(const ModelGenerator *generator) {
    for (uint32_t slot = 0; slot < generator->chip->units; slot++) {
        const ModelUnit *unit = &generator->units[generator->in_slot[slot]];
        if (unit->defects.count || !keeps_the_code(generator, unit->lfsr))
            return false;
    }
    return !generator->force_checkers;
}
