/* What the planner spends: its own choices, --prefer, --goal and budgets. */
#include <inttypes.h>
#include <stdio.h>

#include "chip/choose/choose.h"
#include "design/design.h"
#include "plan/build/build.h"
#include "tests/support/builds.h"
#include "tests/support/chips.h"
#include "tests/support/support.h"

#define EXAMPLE "vectors/example.bench"

static json_t *build_with(const char *format, int64_t value) {
    char *flags = string_format(format, value);
    json_t *built = build_fast(EXAMPLE, flags);
    free(flags);
    return built;
}

static void check_passes(void) {
    expect_status(0, LBIST_FAST("run %s --native", scratch("out")));
}

TEST(a_preference_trades_cycles_for_bytes) {
    json_t *time = build_fast(EXAMPLE, "--prefer time"), *plain = build_fast(EXAMPLE, ""),
           *bytes = build_fast(EXAMPLE, "--prefer bytes");
    check_passes();
    expect_complete(time);
    expect_complete(plain);
    expect_complete(bytes);
    assert_true(json_int(time, "cycles") < json_int(plain, "cycles"));
    assert_true(json_int(plain, "cycles") < json_int(bytes, "cycles"));
    assert_true(json_int(time, "image_bytes") > json_int(plain, "image_bytes"));
    assert_true(json_int(plain, "image_bytes") > json_int(bytes, "image_bytes"));
}

TEST(only_what_is_not_given_is_chosen) {
    assert_true(json_int(build_fast(EXAMPLE, ""), "patterns") < 2000);
    assert_int_equal(json_int(build_fast(EXAMPLE, "--random 77"), "random.patterns"), 77);
    json_t *built = build_fast(EXAMPLE, "--expand 7");
    assert_int_equal(json_int(built, "seeds.patterns"), 7 * json_int(built, "seeds.count"));
    built = build_fast(EXAMPLE, "--top-up seeds");
    assert_int_equal(json_int(built, "random.patterns"), 10000);
    assert_int_equal(json_int(built, "seeds.patterns"), 32 * json_int(built, "seeds.count"));
}

static bool reaches(json_t *faults, int64_t percent) {
    return 100 * json_int(faults, "detected") >=
           percent * (json_int(faults, "total") - json_int(faults, "redundant"));
}

TEST(a_goal_is_reached_and_the_rest_is_skipped) {
    static const char *const cases[] = {
        "",
        "--misr 8",
        "--misr 8 --expand 5",
        "--generator 16",
        "--prefer bytes",
        "--thermal",
        "--interval-cycles 600",
        "--top-up streams --random 0",
        "--top-up none",
        "--faults stuck-at,los",
        "--faults loc --low-launch",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char flags[100];
        snprintf(flags, sizeof flags, "--goal 80 %s", cases[i]);
        json_t *built = build_fast(EXAMPLE, flags), *model;
        const char *name;
        json_object_foreach (json_at(built, "models"), name, model) {
            assert_true(reaches(json_at(model, "faults"), 80));
            assert_false(reaches(json_at(model, "faults"), 85));
        }
        assert_int_equal(json_int(built, "faults.aborted"), 0);
        check_passes();
    }
    expect_complete(build_fast(EXAMPLE, "--goal 100"));
}

TEST(a_goal_takes_no_pattern_more_than_it_needs) {
    int64_t cycles = json_int(build_fast(EXAMPLE, "--goal 90"), "cycles");
    assert_true(2 * cycles < json_int(build_fast(EXAMPLE, ""), "cycles"));
    Result fewer = expect_status(0, LBIST_FAST("build " EXAMPLE
                                               " -o %s --json --goal 90 --max-cycles %" PRId64,
                                               scratch("out"), cycles - 1));
    assert_false(reaches(json_at(fewer.json, "faults"), 90));
    REQUIRE_TEXT(fewer.err, "the budget ends first");
}

TEST(a_budget_that_cuts_the_test_is_used_to_its_last_seed) {
    json_t *fastest = build_fast(EXAMPLE, "--prefer time"),
           *smallest = build_fast(EXAMPLE, "--prefer bytes");
    int64_t seed_bytes = json_int(fastest, "seeds.bits") / json_int(fastest, "seeds.count") / 8;
    int64_t pattern_cycles = json_int(fastest, "cycles") / json_int(fastest, "patterns");
    int64_t cycles = json_int(fastest, "cycles") / 2,
            bytes = json_int(smallest, "image_bytes") * 2 / 3;
    json_t *built = build_with("--max-cycles %" PRId64, cycles);
    assert_true(json_int(built, "faults.skipped") > 0);
    assert_in_range(json_int(built, "cycles"), cycles - 2 * pattern_cycles, cycles);
    built = build_with("--max-bytes %" PRId64, bytes);
    assert_true(json_int(built, "faults.skipped") > 0);
    assert_in_range(json_int(built, "image_bytes"), bytes - 2 * seed_bytes, bytes);
}

TEST(a_budget_that_some_mix_fits_loses_no_fault) {
    json_t *plain = build_fast(EXAMPLE, "");
    expect_complete(build_with("--max-cycles %" PRId64, json_int(plain, "cycles") - 1));
    json_t *built = build_with("--max-bytes %" PRId64, json_int(plain, "image_bytes") - 1);
    expect_complete(built);
    /* A later plan once sent the targets of an earlier one's cubes into streams. */
    assert_int_equal(json_int(built, "streams.patterns"), 0);
}

/* Near the least budget, the second chain test of an image with a feed leaves no room for a seed.
 */
TEST(every_byte_budget_above_the_least_gives_an_image) {
    int64_t least = json_int(build_fast(EXAMPLE, "--top-up none --random 1000"), "image_bytes");
    for (int64_t bytes = least + 4; bytes < least + 160; bytes += 12) {
        json_t *built = build_with("--max-bytes %" PRId64, bytes);
        assert_true(reaches(json_at(built, "faults"), 50));
        assert_true(json_int(built, "image_bytes") <= bytes);
    }
}

TEST(a_goal_that_is_a_little_short_of_bytes_stays_quick) {
    json_t *unbounded = build_fast(EXAMPLE, "--goal 90");
    for (int64_t lacking = 4; lacking < 100; lacking += 30) {
        json_t *built = build_with("--goal 90 --max-bytes %" PRId64,
                                   json_int(unbounded, "image_bytes") - lacking);
        assert_true(reaches(json_at(built, "faults"), 90));
        assert_true(json_int(built, "cycles") < 3 * json_int(unbounded, "cycles"));
    }
}

TEST(a_preference_for_bytes_gives_way_to_a_budget_in_cycles) {
    int64_t cycles = json_int(build_fast(EXAMPLE, "--prefer time"), "cycles");
    expect_complete(build_with("--prefer bytes --max-cycles %" PRId64, cycles * 3 / 2));
}

TEST(short_intervals_hold_whole_seeds) {
    json_t *plain = build_fast(EXAMPLE, ""),
           *sliced = build_fast(EXAMPLE, "--interval-cycles 1000");
    expect_complete(sliced);
    assert_true(10 * json_int(sliced, "cycles") < 13 * json_int(plain, "cycles"));
    assert_true(10 * json_int(sliced, "image_bytes") < 13 * json_int(plain, "image_bytes"));
}

static void check_estimate(const Choice *choice, const Circuit *circuit, const Chip *chip) {
    BuildOptions options = {.captures[TEST_STUCK_AT] = 1,
                            .planner = {.random = choice->random, .expand = choice->expand}};
    Build build;
    Error error;
    REQUIRE_OK(build_run(circuit, chip, &options, NULL, &build, &error), error);
    assert_in_range(choice->cycles, build.cost.cycles * 2 / 3, build.cost.cycles * 3 / 2);
    assert_in_range(choice->bytes, build.cost.bytes * 2 / 3, build.cost.bytes * 3 / 2);
    build_free(&build);
}

TEST(the_choices_hold_the_image_and_fair_estimates) {
    Error error;
    Circuit *circuit = design_read(EXAMPLE, NULL, &error);
    REQUIRE_OK(circuit, error);
    Chip *chip = chip_for(circuit, (ChipOptions){0});
    BuildOptions options = {.captures[TEST_STUCK_AT] = 1, .planner.chooses_random = true};
    Build build;
    REQUIRE_OK(build_run(circuit, chip, &options, NULL, &build, &error), error);
    const Choices *choices = &build.results[0].choices;
    uint32_t chosen = 0;
    assert_true(choices->count >= 3);
    for (const Choice *choice = choices->at; choice < choices->at + choices->count; choice++) {
        if (choice->estimated && (choice->expand == 1 || choice->expand == 32))
            check_estimate(choice, circuit, chip);
        if (!choice->chosen)
            continue;
        chosen++;
        assert_int_equal(choice->cycles, build.cost.cycles);
        assert_int_equal(choice->bytes, build.cost.bytes);
        assert_int_equal(choice->detected, build.results[0].counts.of[CLASS_DETECTED]);
    }
    assert_int_equal(chosen, 1);
    build_free(&build);
    chip_free(chip);
    circuit_free(circuit);
}

TEST(threads_change_no_choice) {
    static const char *const cases[] = {"--prefer bytes", "--goal 95", "--max-bytes 600"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_status(
            0, LBIST_FAST("build " EXAMPLE " -o %s --threads 1 %s", scratch("one"), cases[i]));
        expect_status(0,
                      LBIST("build " EXAMPLE " -o %s --threads 3 %s", scratch("three"), cases[i]));
        expect_status(0, shell("diff -r %s %s", scratch("one"), scratch("three")));
    }
}

TEST(a_preference_with_nothing_to_choose_is_refused) {
    static const char *const cases[][2] = {
        {"--prefer time --top-up seeds", "needs --top-up auto"},
        {"--prefer bytes --random 5 --expand 2", "nothing to choose"},
        {"--goal 101", "--goal"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        REQUIRE_TEXT(expect_status(
                         2, LBIST_FAST("build " EXAMPLE " -o %s %s", scratch("never"), cases[i][0]))
                         .err,
                     cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_preference_trades_cycles_for_bytes),
        cmocka_unit_test(only_what_is_not_given_is_chosen),
        cmocka_unit_test(a_goal_is_reached_and_the_rest_is_skipped),
        cmocka_unit_test(a_goal_takes_no_pattern_more_than_it_needs),
        cmocka_unit_test(a_budget_that_cuts_the_test_is_used_to_its_last_seed),
        cmocka_unit_test(a_budget_that_some_mix_fits_loses_no_fault),
        cmocka_unit_test(every_byte_budget_above_the_least_gives_an_image),
        cmocka_unit_test(a_goal_that_is_a_little_short_of_bytes_stays_quick),
        cmocka_unit_test(a_preference_for_bytes_gives_way_to_a_budget_in_cycles),
        cmocka_unit_test(short_intervals_hold_whole_seeds),
        cmocka_unit_test(the_choices_hold_the_image_and_fair_estimates),
        cmocka_unit_test(threads_change_no_choice),
        cmocka_unit_test(a_preference_with_nothing_to_choose_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
