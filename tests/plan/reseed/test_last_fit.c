/* The quick search for a last cube, against plain elimination. */
#include "tests/support/support.h"

#include "chip/choose/choose.h"
#include "design/design.h"
#include "plan/reseed/last_fit.h"
#include "tests/support/chips.h"

enum { PATTERNS = 2 * LAST_FIT_PATTERNS, LEFT = 9, CUBES = 200 };

static uint32_t first_by_elimination(const XorNetwork *network, const Equations *equations,
                                     uint32_t inverter, const Cube *cube) {
    for (uint32_t pattern = 0; pattern < PATTERNS; pattern++) {
        Equations copy = *equations;
        if (network_place(network, &copy, inverter, pattern, cube->bits, cube->count))
            return pattern;
    }
    return NONE;
}

static Literal random_literal(const View *view, Random *random) {
    uint64_t word = random_next(random);
    return input_literal((uint32_t)(word / 2 % view->input_count), word & 1);
}

static void check_chip(const Circuit *circuit, ChipOptions options, uint32_t inverter) {
    Chip *chip = chip_for(circuit, options);
    View *view = view_new(circuit, &(ViewOptions){.model = FAULT_STUCK_AT});
    Mode mode = {LBIST_CAPTURE_SLOW, 1, 1, .threshold = inverter ? 5 : 0};
    XorNetwork network = network_new(view, chip, &mode, BURST_SEED, PATTERNS);
    Equations equations = {0};
    Random random = {1};
    for (uint32_t i = 0; equations.basis.rank + LEFT < network.seed_bits; i++)
        network_place(&network, &equations, inverter, i % PATTERNS,
                      &(Literal){random_literal(view, &random)}, 1);
    LastFit *fit = last_fit_new(&network);
    last_fit_start(fit, &equations, inverter);
    uint32_t fitted = 0;
    for (uint32_t i = 0; i < CUBES; i++) {
        Literal bits[LEFT + 6];
        for (size_t bit = 0; bit < COUNT_OF(bits); bit++)
            bits[bit] = random_literal(view, &random);
        Cube cube = {bits, COUNT_OF(bits), 0};
        uint32_t pattern = last_fit_pattern(fit, &cube);
        assert_int_equal(pattern, first_by_elimination(&network, &equations, inverter, &cube));
        fitted += pattern != NONE;
    }
    assert_in_range(fitted, CUBES / 20, CUBES - CUBES / 20);
    last_fit_free(fit);
    network_free(&network);
    view_free(view);
    chip_free(chip);
}

TEST(it_finds_the_pattern_that_elimination_does) {
    Error error;
    Circuit *circuit = design_read("vectors/example.bench", NULL, &error);
    REQUIRE_OK(circuit, error);
    check_chip(circuit, (ChipOptions){.prpg_bits = 160}, 0);
    check_chip(circuit, (ChipOptions){.prpg_bits = 48, .inverter = true}, 77);
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_pattern_that_elimination_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
