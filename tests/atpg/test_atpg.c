/* `lbist atpg` as a user runs it. */
#include "tests/support/support.h"

#include "atpg/prover.h"
#include "design/design.h"
#include "tests/support/circuits.h"

static const char *small_netlist(void) {
    char *text = random_bench(7, 8, 30, 400);
    const char *path = scratch_file("small.bench", text);
    free(text);
    return path;
}

TEST(grading_the_file_gives_the_count_that_atpg_claims) {
    static const char *const models[] = {"stuck-at", "loc", "loc --captures 3", "los --chains 3",
                                         "los --captures 2"};
    const char *netlist = small_netlist();
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        const char *model = models[i / 2], *path = scratch(i % 4 == 1 ? "set.stil" : "set.pat");
        Result made = expect_status(0, LBIST("atpg %s -o %s --json --fill %s --faults %s", netlist,
                                             path, i % 2 ? "random" : "x", model));
        Result graded =
            expect_status(0, LBIST("grade %s %s --json --faults %s", netlist, path, model));
        assert_int_equal(json_int(graded.json, "patterns"), json_int(made.json, "patterns"));
        assert_int_equal(json_int(graded.json, "faults.detected"),
                         json_int(made.json, "faults.detected"));
        assert_int_equal(json_int(made.json, "faults.detected") +
                             json_int(made.json, "faults.redundant"),
                         json_int(made.json, "faults.total"));
    }
}

TEST(threads_do_not_change_the_file) {
    const char *one = scratch("one.pat"), *five = scratch("five.pat");
    expect_status(0, LBIST_FAST("atpg vectors/example.bench --threads 1 -o %s", one));
    expect_status(0, LBIST_FAST("atpg vectors/example.bench --threads 5 -o %s", five));
    expect_status(0, shell("cmp %s %s", one, five));
}

TEST(an_output_that_cannot_be_written_is_refused) {
    Result result =
        expect_status(2, LBIST("atpg %s -o %s", small_netlist(), scratch("no/set.pat")));
    REQUIRE_TEXT(result.err, "cannot write");
}

TEST(sets_are_smaller_than_atalanta_s_and_detect_as_much) {
    static const struct {
        const char *name;
        int64_t detected, patterns;
    } atalanta[] = {{"iscas85/c2670.bench", 7031, 108},
                    {"iscas85/c7552.bench", 19634, 202},
                    {"iscas89/s5378.bench", 14682, 255},
                    {"iscas89/s15850.bench", 48413, 439}};
    for (size_t i = 0; i < COUNT_OF(atalanta); i++) {
        Result made =
            expect_status(0, LBIST_FAST("atpg %s -o %s --json", circuit_file(atalanta[i].name),
                                        scratch("a.pat")));
        assert_true(json_int(made.json, "faults.detected") >= atalanta[i].detected);
        assert_true(json_int(made.json, "patterns") < atalanta[i].patterns);
        assert_int_equal(json_int(made.json, "faults.aborted"), 0);
    }
}

/* Too large to try every pattern, and hard enough that the engine must learn. */
TEST(cadical_confirms_the_redundant_faults_of_a_real_circuit) {
    Error error;
    Circuit *circuit = design_read(circuit_file("iscas85/c2670.bench"), NULL, &error);
    REQUIRE_OK(circuit, error);
    View *view = view_new(circuit, &(ViewOptions){.model = FAULT_STUCK_AT});
    Testability *testability = testability_new(view);
    Engine *engine = engine_new(testability);
    engine_remember(engine, true);
    uint32_t confirmed = 0;
    for (uint32_t target = 0; target < view->target_count; target++) {
        Cube cube;
        if (engine_test(engine, target, (Effort){.conflicts = 10000}, &cube) != ANSWER_NONE)
            continue;
        Prover *prover = prover_new(view, target);
        assert_int_equal(prover_solve(prover, 100000, engine, &cube), ANSWER_NONE);
        prover_free(prover);
        confirmed += view->targets[target].size;
    }
    assert_int_equal(confirmed, 7284 - 7031);
    engine_free(engine);
    testability_free(testability);
    view_free(view);
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grading_the_file_gives_the_count_that_atpg_claims),
        cmocka_unit_test(threads_do_not_change_the_file),
        cmocka_unit_test(an_output_that_cannot_be_written_is_refused),
        cmocka_unit_test(sets_are_smaller_than_atalanta_s_and_detect_as_much),
        cmocka_unit_test(cadical_confirms_the_redundant_faults_of_a_real_circuit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
