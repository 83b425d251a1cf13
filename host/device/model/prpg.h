/* The model's PRPG: units, checkers, switch, inverter and seed path. */
#ifndef LBIST_DEVICE_MODEL_PRPG_H
#define LBIST_DEVICE_MODEL_PRPG_H

#include "base/bits.h"
#include "base/random.h"
#include "device/model/defect.h"
#include "hal/registers.h"

/* A polynomial modulo another; also the inverter and the MISR. */
typedef struct {
    uint32_t bits;
    uint64_t state[PRPG_WORDS], feedback[PRPG_WORDS];
} Lfsr;

/* Moves every bit up, and returns the one that leaves. */
static inline bool lfsr_shift(Lfsr *lfsr, bool in) {
    uint32_t top = (lfsr->bits - 1) / 64;
    uint64_t top_bit = (uint64_t)1 << (lfsr->bits - 1) % 64;
    bool out = lfsr->state[top] & top_bit;
    lfsr->state[top] &= ~top_bit;
    for (uint32_t w = top; w > 0; w--)
        lfsr->state[w] = lfsr->state[w] << 1 | lfsr->state[w - 1] >> 63;
    lfsr->state[0] = lfsr->state[0] << 1 | in;
    return out;
}

static inline void lfsr_step(Lfsr *lfsr) {
    uint64_t mask = -(uint64_t)lfsr_shift(lfsr, false);
    for (uint32_t w = 0; w < WORDS_FOR(lfsr->bits); w++)
        lfsr->state[w] ^= lfsr->feedback[w] & mask;
}

typedef struct {
    Lfsr lfsr;
    Defects defects;       /* Those that last, apart from the checker's. */
    bool checker_stuck[2]; /* At 0, at 1. */
} ModelUnit;

typedef struct {
    const Chip *chip;
    ModelUnit units[MAX_UNITS + 1]; /* The spare is the one after the last. */
    uint8_t in_slot[MAX_UNITS];
    bool spare_on;
    Defects switch_defects;
    bool switch_errs; /* At this setting. */
    Lfsr inverter;
    /* Bit k of a state's remainder modulo g(x) is its parity under mask k. */
    uint64_t remainder_masks[32][PRPG_WORDS];
    uint32_t code_degree;
    uint32_t checkers, trace;
    bool stepped, fed; /* Since CLEAR. */
    bool watched;      /* DRILL.WATCH */
    bool force_checkers;
} ModelPrpg;

/* `prpg` is zero at first. */
void model_prpg_power_on(ModelPrpg *prpg, const Chip *chip, const Defects *defects, Random *noise);
void model_prpg_free(ModelPrpg *prpg);
/* Takes the SWITCH register. */
void model_prpg_switch(ModelPrpg *prpg, uint32_t setting);
void model_prpg_upset(ModelPrpg *prpg, uint32_t unit, uint32_t bit);
void model_prpg_seed(ModelPrpg *prpg, bool bit);
/* One load of a fed seed. */
void model_prpg_load(ModelPrpg *prpg, uint32_t word);
/* All its loads at once, if the PRPG is regular. */
void model_prpg_load_all(ModelPrpg *prpg, const uint32_t *words);
/* The checkers' part of a step. */
void model_prpg_check(ModelPrpg *prpg);
void model_prpg_step(ModelPrpg *prpg);
/* Whether a step is a plain multiplication by x that keeps each checker's answer as it is. */
bool model_prpg_is_regular(const ModelPrpg *prpg);

/* A bit of a slot, as it leaves the switch. */
static inline bool model_prpg_output(const ModelPrpg *prpg, uint32_t slot, uint32_t bit) {
    for (uint32_t i = 0; i < prpg->switch_defects.count; i++)
        if (prpg->switch_defects.at[i].place == slot && prpg->switch_defects.at[i].bit == bit)
            return prpg->switch_defects.at[i].value;
    return bit_get(prpg->units[prpg->in_slot[slot]].lfsr.state, bit);
}

static inline uint32_t trace_shift(uint32_t trace, bool bit) {
    return trace << 1 ^ (trace >> 31 != bit ? LBIST_TRACE_FEEDBACK : 0u);
}

static inline Lfsr *model_prpg_slot(ModelPrpg *prpg, uint32_t slot) {
    return &prpg->units[prpg->in_slot[slot]].lfsr;
}

#endif
