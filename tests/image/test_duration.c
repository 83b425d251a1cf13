/* The time that `build` states, against the time that the firmware takes under QEMU. */
#include "tests/support/circuits.h"
#include "tests/support/support.h"

static double microseconds(json_t *result, const char *key) {
    return json_number_value(json_at(json_at(result, "microseconds"), key));
}

static void expect_near(const char *flags, const char *key, json_t *stated, json_t *taken) {
    double ratio = microseconds(stated, key) / microseconds(taken, key);
    if (ratio < 0.8 || ratio > 1.25)
        fail_msg("%s: the stated %s time is %.2f of the real one", flags, key, ratio);
}

TEST(the_expected_time_is_near_and_the_bound_holds) {
    static const char *const cases[][2] = {
        {"--random 0 --expand 4 --interval-cycles 900", ""},
        {"--random 0 --expand 1", "--cpu-mhz 16 --clock 80"},
        {"--random 0 --expand 20 --generator 256 --units 2", "--cpu-mhz 400 --clock 10"},
        {"--no-feed --random 200 --interval-cycles 700", ""},
        {"--top-up streams --random 20 --interval-cycles 2000", "--cpu-mhz 48"},
        {"--top-up streams --random 0 --generator 16 --bundles 4 --shift-limit 1", ""},
        {"--units 16 --generator 128 --inverter --faults los --interval-cycles 900", ""},
        {"--small --random 30", ""},
    };
    char *bench = random_bench(3, 8, 150, 600);
    const char *netlist = scratch_file("logic.bench", bench), *out = scratch("out");
    free(bench);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *flags = cases[i][0], *speeds = cases[i][1];
        json_t *stated =
            expect_status(0, LBIST_FAST("build %s -o %s %s %s --json", netlist, out, flags, speeds))
                .json;
        json_t *whole = expect_status(0, LBIST_FAST("run %s %s --json", out, speeds)).json;
        expect_near(flags, "total", stated, whole);
        expect_near(flags, "isolated", stated, whole);
        const char *defect =
            json_is_true(json_at(stated, "chip.spare")) ? "--inject unit:0.1=1" : "";
        for (int broken = 0; broken < 2; broken++) {
            json_t *sliced = expect_status(0, LBIST_FAST("run %s %s --periodic %s --json", out,
                                                         speeds, broken ? defect : ""))
                                 .json;
            double share =
                microseconds(sliced, "longest_slice") / microseconds(stated, "longest_slice");
            if (share > 1 || share < 0.4)
                fail_msg("%s: a slice takes %.2f of the bound", flags, share);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_expected_time_is_near_and_the_bound_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
