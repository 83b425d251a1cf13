#include <math.h>

#include "chip/prpg/spares.h"
#include "tests/support/support.h"

#define assert_near(value, expected, tolerance) REQUIRE(fabs((value) - (expected)) <= (tolerance))

static double design_value(json_t *result, size_t index, const char *key) {
    json_t *value = json_object_get(json_array_get(json_at(result, "designs"), index), key);
    REQUIRE(json_is_number(value));
    return json_number_value(value);
}

TEST(the_worked_example_gives_its_reliability) {
    Result result = expect_status(
        0, LBIST("spares --json --bits 240 --defect-rate 0.001 --units 4 --lfsr-area 433 "
                 "--checker-area 185 --switch-area 982"));
    assert_int_equal(json_array_size(json_at(result.json, "designs")), 1);
    assert_near(design_value(result.json, 0, "reliability"), 0.0822866, 5e-8);
    assert_near(design_value(result.json, 0, "area"), 5 * (433 + 185) + 982, 0);
}

TEST(the_published_areas_give_the_reliabilities_of_the_whole_formula) {
    static const struct {
        uint32_t bits, units;
        double lfsrs, checkers, selector, percent;
    } rows[] = {
        {240, 2, 2559, 1062, 970, 71.53},  {240, 6, 2051, 875, 994, 73.10},
        {240, 10, 2024, 847, 1018, 72.75}, {240, 16, 2057, 901, 1054, 71.62},
        {120, 4, 1130, 490, 502, 87.07},   {120, 10, 1100, 484, 538, 86.32},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t bits = rows[i].bits, units = rows[i].units;
        Areas areas = {rows[i].lfsrs / (units + 1), rows[i].checkers / (units + 1),
                       rows[i].selector};
        SpareDesign published = spares_evaluate(bits, units, areas, 2e-4);
        SpareDesign estimated =
            spares_evaluate(bits, units, spares_estimate_areas(bits, units), 2e-4);
        assert_near(100 * published.reliability, rows[i].percent, 0.005);
        assert_near(estimated.area, published.area, 0.04 * published.area);
    }
}

TEST(build_takes_the_recommended_units) {
    Result spares = expect_status(0, LBIST("spares --json --bits 240 --defect-rate 2e-4"));
    assert_int_equal(json_array_size(json_at(spares.json, "designs")), 14);
    assert_int_equal(json_int(spares.json, "recommended"), 6);
    REQUIRE_TEXT(expect_status(0, LBIST("spares --bits 240")).out, "  6+1         40  2^39-1");
}

TEST(measured_areas_come_from_a_file) {
    const char *path = scratch_file(
        "areas.json", "{\"version\": 1, \"bits\": 64, \"designs\": ["
                      "{\"units\": 2, \"lfsr\": 100, \"checker\": 50.5, \"switch\": 900},"
                      "{\"units\": 4, \"lfsr\": 50, \"checker\": 25, \"switch\": 100}]}");
    Result result = expect_status(0, LBIST("spares --json --areas %s", path));
    assert_near(design_value(result.json, 0, "area"), 1351.5, 0);
    assert_int_equal(json_int(result.json, "recommended"), 4);
    REQUIRE_TEXT(expect_status(2, LBIST("spares --bits 32 --areas %s", path)).err,
                 "measured for 64 bits");
}

TEST(bad_requests_are_refused) {
    static const char *const files[][2] = {
        {"{\n\"version\": 1,,", "bad.json:2:"},
        {"{\"version\": 2}", "newer lbist"},
        {"{\"version\": 1, \"bits\": 64, \"designs\": []}", "1 to 30 designs"},
        {"{\"version\": 1, \"bits\": 64, \"designs\": [{\"units\": 0}]}", "design 1 needs"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        REQUIRE_TEXT(
            expect_status(2, LBIST("spares --areas %s", scratch_file("bad.json", files[i][0]))).err,
            files[i][1]);
    REQUIRE_TEXT(expect_status(2, LBIST("spares")).err, "needs --bits");
    REQUIRE_TEXT(expect_status(2, LBIST("spares --bits 100 --units 3")).err, "no design");
    REQUIRE_TEXT(expect_status(2, LBIST("spares --bits 100 --lfsr-area 3")).err, "--units");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_example_gives_its_reliability),
        cmocka_unit_test(the_published_areas_give_the_reliabilities_of_the_whole_formula),
        cmocka_unit_test(build_takes_the_recommended_units),
        cmocka_unit_test(measured_areas_come_from_a_file),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
