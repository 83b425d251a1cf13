#include "plan/reseed/equations.h"

static bool form_value(const Form *form, const Form *seed) {
    uint64_t sum = 0;
    for (int w = 0; w < PRPG_WORDS; w++)
        sum ^= form->word[w] & seed->word[w];
    return parity(sum);
}

void equations_clear(Equations *equations) {
    equations->rank = equations->trial_count = 0;
    equations->pivots = equations->values = (Form){0};
}

static Equation reduced(const Equations *equations, Equation equation) {
    Equation rest = {equation.form,
                     equation.value ^ form_value(&equation.form, &equations->values)};
    for (uint32_t w = 0; w < PRPG_WORDS; w++)
        for (uint64_t bits = equation.form.word[w] & equations->pivots.word[w]; bits;
             bits &= bits - 1)
            form_add(&rest.form, &equations->rows[64 * w + lowest_one(bits)]);
    return rest;
}

bool equations_try(Equations *equations, Equation equation) {
    equation = reduced(equations, equation);
    for (uint32_t i = 0; i < equations->trial_count; i++) {
        uint64_t use = -(uint64_t)bit_get(equation.form.word, equations->trial_pivots[i]);
        for (int w = 0; w < PRPG_WORDS; w++)
            equation.form.word[w] ^= equations->trials[i].form.word[w] & use;
        equation.value ^= equations->trials[i].value & (use & 1);
    }
    uint32_t pivot = form_pivot(&equation.form);
    if (pivot != NONE) {
        equations->trial_pivots[equations->trial_count] = pivot;
        equations->trials[equations->trial_count++] = equation;
    } else if (equation.value) {
        equations->trial_count = 0;
    }
    return pivot != NONE || !equation.value;
}

/* No trial holds the pivot of an earlier one, so each is reduced when its turn comes. */
void equations_keep(Equations *equations) {
    for (uint32_t i = 0; i < equations->trial_count; i++) {
        const Equation *trial = &equations->trials[i];
        uint32_t pivot = equations->trial_pivots[i];
        for (uint32_t w = 0; w < PRPG_WORDS; w++)
            for (uint64_t bits = equations->pivots.word[w]; bits; bits &= bits - 1) {
                uint32_t row = 64 * w + lowest_one(bits);
                uint64_t use = -(uint64_t)bit_get(equations->rows[row].word, pivot);
                for (int part = 0; part < PRPG_WORDS; part++)
                    equations->rows[row].word[part] ^= trial->form.word[part] & use;
                equations->values.word[w] ^= (use & trial->value) << row % 64;
            }
        equations->rows[pivot] = trial->form;
        bit_put(equations->pivots.word, pivot, true);
        bit_put(equations->values.word, pivot, trial->value);
    }
    equations->rank += equations->trial_count;
    equations->trial_count = 0;
}

Form equations_solve(const Equations *equations, uint32_t bits, Random *random) {
    Form free_bits = {0};
    for (uint32_t w = 0; w < WORDS_FOR(bits); w++)
        free_bits.word[w] =
            random_next(random) & low_bits(bits - 64 * w) & ~equations->pivots.word[w];
    Form seed = free_bits;
    form_add(&seed, &equations->values);
    for (uint32_t w = 0; w < PRPG_WORDS; w++)
        for (uint64_t rows = equations->pivots.word[w]; rows; rows &= rows - 1)
            seed.word[w] ^=
                (uint64_t)form_value(&equations->rows[64 * w + lowest_one(rows)], &free_bits)
                << lowest_one(rows);
    return seed;
}
