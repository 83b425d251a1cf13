/* The reseeding example of docs/concepts.md, on the planner's own PRPG. */
#include <stdio.h>

#include "chip/prpg/prpg.h"
#include "tests/support/support.h"

enum { BITS = 4, CHAINS = 2, LENGTH = 3, SEEDS = 1 << BITS };

static Chain chains[CHAINS] = {{.tap_count = 2, .taps = {0, 2}}, {.tap_count = 2, .taps = {2, 3}}};
static const Chip chip = {.units = 1,
                          .unit_bits = BITS,
                          .code = 1,
                          .feedback = {{{0x3}}},
                          .chain_count = CHAINS,
                          .bundle_count = 1,
                          .chains = chains,
                          .length = LENGTH};

typedef struct {
    char state[BITS + 1];           /* Before the last shift, from s0. */
    char cells[CHAINS][LENGTH + 1]; /* After it, from position 0. */
} Load;

static Load load_after(uint64_t seed, uint32_t shifts) {
    Load load = {"", {"XXX", "XXX"}};
    PrpgState state = prpg_from_seed(&chip, &(Seed){.bits.word = {seed}});
    for (uint32_t shift = 0; shift < shifts; shift++) {
        for (uint32_t bit = 0; bit < BITS; bit++)
            load.state[bit] = "01"[state.bits.word[0] >> bit & 1];
        for (uint32_t chain = 0; chain < CHAINS; chain++) {
            memmove(load.cells[chain] + 1, load.cells[chain], LENGTH - 1);
            load.cells[chain][0] = "01"[prpg_scan_in(&chip, &state, 0, chain)];
        }
        prpg_advance(&chip, &state, 1);
    }
    return load;
}

/* Bit s is set if seed s gives the cube. */
static uint32_t seeds_for(const char *chain_0, const char *chain_1) {
    const char *const cube[CHAINS] = {chain_0, chain_1};
    uint32_t seeds = (1u << SEEDS) - 1;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        Load load = load_after(seed, LENGTH);
        for (uint32_t chain = 0; chain < CHAINS; chain++)
            for (uint32_t at = 0; at < LENGTH; at++)
                if (cube[chain][at] != 'X' && cube[chain][at] != load.cells[chain][at])
                    seeds &= ~(1u << seed);
    }
    return seeds;
}

TEST(the_one_seed_of_the_cube_steps_as_printed) {
    const char *page = file_text("docs/concepts.md");
    REQUIRE_TEXT(page, "`1X0` in chain 0 and `X10` in chain 1");
    uint32_t seeds = seeds_for("1X0", "X10");
    assert_int_equal(count_ones(seeds), 1);
    for (uint32_t shifts = 1; shifts <= LENGTH; shifts++) {
        Load load = load_after(lowest_one(seeds), shifts);
        char row[64];
        snprintf(row, sizeof row, "| %u | `%s` | `%s` | `%s` |", shifts, load.state, load.cells[0],
                 load.cells[1]);
        REQUIRE_TEXT(page, row);
    }
}

TEST(the_other_cube_has_no_seed) {
    REQUIRE_TEXT(file_text("docs/concepts.md"), "`X0X` with `X10` has none");
    assert_int_equal(seeds_for("X0X", "X10"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_one_seed_of_the_cube_steps_as_printed),
        cmocka_unit_test(the_other_cube_has_no_seed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
