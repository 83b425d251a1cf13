/* The engine and the prover against trying every pattern. */
#include "tests/support/support.h"

#include "atpg/prover.h"
#include "atpg/test_set.h"
#include "base/random.h"
#include "fault/simulator.h"
#include "tests/support/circuits.h"

enum { INPUTS = 3, FLOPS = 6, CIRCUITS = 12 };
_Static_assert(1 << (INPUTS + FLOPS) == LANE_COUNT, "one load holds every pattern");

static const Effort AMPLE = {.conflicts = 100000};

typedef struct {
    Circuit *circuit;
    View *view;
    Testability *testability;
    Engine *engine;
    Simulator *simulator;
    Lanes every[INPUTS + FLOPS];
    Lanes *detects; /* For each target, the patterns that detect it. */
} Bench;

static Bench bench_new(uint64_t seed) {
    char *text = random_bench(seed, INPUTS, FLOPS, 70);
    Bench bench = {.circuit = circuit_from_bench(text)};
    free(text);
    ViewOptions options =
        view_options_for(seed % 3 ? TEST_LOC : TEST_STUCK_AT, 1 + (uint32_t)(seed % 3));
    bench.view = view_new(bench.circuit, &options);
    REQUIRE(bench.view->input_count == INPUTS + FLOPS);
    bench.testability = testability_new(bench.view);
    bench.engine = engine_new(bench.testability);
    bench.simulator = simulator_new(bench.view, NULL);
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
        for (uint32_t input = 0; input < INPUTS + FLOPS; input++)
            bit_put(bench.every[input].word, lane, lane >> input & 1);
    simulator_load(bench.simulator, bench.every, NULL, LANE_COUNT);
    bench.detects = NEW(Lanes, bench.view->target_count);
    for (uint32_t target = 0; target < bench.view->target_count; target++)
        simulator_detect(bench.simulator, &target, 1, &bench.detects[target]);
    return bench;
}

static void bench_free(Bench *bench) {
    free(bench->detects);
    simulator_free(bench->simulator);
    engine_free(bench->engine);
    testability_free(bench->testability);
    view_free(bench->view);
    circuit_free(bench->circuit);
}

static bool lane_has(uint32_t lane, const Literal *bits, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if ((lane >> (bits[i] / 2 - 1) & 1) == (bits[i] & 1))
            return false;
    return true;
}

/* Checks an answer against the patterns that detect the target and hold the fixed bits. */
static void check_answer(const Lanes *detects, Cube fixed, Answer answer, Cube cube) {
    bool exists = false;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        if (!lane_has(lane, fixed.bits, fixed.count))
            continue;
        exists |= bit_get(detects->word, lane);
        if (answer == ANSWER_FOUND && lane_has(lane, cube.bits, cube.count))
            assert_true(bit_get(detects->word, lane));
        if (answer == ANSWER_FOUND && bit_get(detects->word, lane))
            assert_true(lane_has(lane, cube.bits, cube.forced));
    }
    assert_int_equal(answer, exists ? ANSWER_FOUND : ANSWER_NONE);
}

TEST(the_engine_decides_every_target_under_any_fixed_bits) {
    for (uint64_t seed = 0; seed < CIRCUITS; seed++) {
        Bench bench = bench_new(seed);
        Random random = {seed};
        Literal fixed[4];
        for (uint32_t count = 0; count < COUNT_OF(fixed); count++) {
            for (uint32_t target = 0; target < bench.view->target_count; target++) {
                Cube cube;
                Effort effort = {AMPLE.conflicts, .variation = target % 3};
                Answer answer = engine_test(bench.engine, target, effort, &cube);
                check_answer(&bench.detects[target], (Cube){fixed, count, 0}, answer, cube);
            }
            fixed[count] =
                2 * (2 * count + 1 + random_below(&random, 2)) + random_below(&random, 2);
            engine_fix(bench.engine, &fixed[count], 1);
        }
        bench_free(&bench);
    }
}

TEST(what_the_engine_remembers_holds_for_later_targets) {
    for (uint64_t seed = 0; seed < 4 * CIRCUITS; seed++) {
        Bench bench = bench_new(seed);
        engine_remember(bench.engine, true);
        for (uint32_t target = 0; target < bench.view->target_count; target++) {
            Cube cube;
            Answer answer = engine_test(bench.engine, target, AMPLE, &cube);
            check_answer(&bench.detects[target], (Cube){0}, answer, cube);
        }
        bench_free(&bench);
    }
}

TEST(the_engine_justifies_every_value_that_a_node_can_take) {
    for (uint64_t seed = 0; seed < CIRCUITS; seed++) {
        Bench bench = bench_new(seed);
        for (Literal literal = 0; literal < 2 * bench.view->node_count; literal++) {
            Cube cube;
            Lanes holds = simulator_true(bench.simulator, literal);
            Answer answer = engine_justify(bench.engine, literal, AMPLE, &cube);
            check_answer(&holds, (Cube){0}, answer, cube);
        }
        bench_free(&bench);
    }
}

TEST(the_prover_agrees) {
    for (uint64_t seed = 0; seed < CIRCUITS / 2; seed++) {
        Bench bench = bench_new(seed);
        for (uint32_t target = 0; target < bench.view->target_count; target++) {
            Prover *prover = prover_new(bench.view, target);
            Cube cube;
            Answer answer = prover_solve(prover, AMPLE.conflicts, bench.engine, &cube);
            check_answer(&bench.detects[target], (Cube){0}, answer, cube);
            prover_free(prover);
        }
        bench_free(&bench);
    }
}

TEST(a_test_set_detects_every_testable_target_with_its_x_bits_open) {
    for (uint64_t seed = 0; seed < CIRCUITS; seed++) {
        Bench bench = bench_new(seed);
        TargetStatus *status = NEW(TargetStatus, bench.view->target_count);
        Patterns patterns = generate_test_set(bench.view, seed % 2, NULL, status);
        Lanes value[INPUTS + FLOPS], care[INPUTS + FLOPS];
        view_gather(bench.view, &patterns, 0, patterns.count, value, care);
        simulator_load(bench.simulator, value, care, patterns.count);
        for (uint32_t target = 0; target < bench.view->target_count; target++) {
            uint32_t first;
            simulator_first(bench.simulator, &target, 1, &first);
            bool testable = bits_count(bench.detects[target].word, LANE_WORDS);
            assert_int_equal(first != NONE, testable);
            assert_int_equal(status[target], testable ? TARGET_DETECTED : TARGET_REDUNDANT);
        }
        patterns_free(&patterns);
        free(status);
        bench_free(&bench);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_engine_decides_every_target_under_any_fixed_bits),
        cmocka_unit_test(what_the_engine_remembers_holds_for_later_targets),
        cmocka_unit_test(the_engine_justifies_every_value_that_a_node_can_take),
        cmocka_unit_test(the_prover_agrees),
        cmocka_unit_test(a_test_set_detects_every_testable_target_with_its_x_bits_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
