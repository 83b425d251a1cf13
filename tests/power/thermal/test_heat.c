#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "power/thermal/sequence.h"

enum { GRID = 8, REGIONS = GRID * GRID, MAPS = 3 };

static const HeatSettings under_a_heat_sink = {.die = {4e-3, 4e-3, 0.15e-3, 100, 1.75e6},
                                               .layer_count = 3,
                                               .layers = {{4e-3, 4e-3, 20e-6, 4, 4e6},
                                                          {30e-3, 30e-3, 1e-3, 400, 3.55e6},
                                                          {60e-3, 60e-3, 6.9e-3, 400, 3.55e6}},
                                               .to_air = 0.1};

static void expect_near(double value, double wanted, double tolerance) {
    if (!(fabs(value - wanted) <= tolerance))
        fail_msg("%g is not within %g of %g", value, tolerance, wanted);
}

TEST(the_steady_state_is_close_to_hotspot) {
    char *at = strchr(file_text(circuit_file("../reference/hotspot-steady.tsv")), '\n');
    double watts[MAPS][REGIONS] = {{0}}, wanted[MAPS][REGIONS] = {{0}}, rises[REGIONS];
    for (int line = 0; line < REGIONS; line++) {
        long row = strtol(at, &at, 10), region = row * GRID + strtol(at, &at, 10);
        REQUIRE(region == line);
        for (int map = 0; map < MAPS; map++) {
            watts[map][region] = strtod(at, &at);
            wanted[map][region] = strtod(at, &at);
        }
    }
    HeatModel *model = heat_new(&under_a_heat_sink, GRID);
    for (int map = 0; map < MAPS; map++) {
        heat_settle(model, watts[map]);
        heat_rises(model, rises);
        double hottest = 0, worst = 0;
        for (int region = 0; region < REGIONS; region++) {
            hottest = fmax(hottest, wanted[map][region]);
            worst = fmax(worst, fabs(rises[region] - wanted[map][region]));
        }
        print_message("map %d: off by %.1f%% of the hottest rise\n", map, 100 * worst / hottest);
        assert_true(worst < 0.1 * hottest);
    }
    heat_free(model);
}

TEST(a_bare_die_is_one_resistor_and_one_capacitor) {
    HeatSettings bare = {.die = {2e-3, 1e-3, 0.2e-3, 100, 2e6}, .to_air = 50};
    double resistance = 50 + 0.1e-3 / (100 * 2e-6), capacity = 2e6 * 2e-6 * 0.2e-3;
    Response response = heat_mean_response(&bare);
    Lags lags = {{0}};
    expect_near(lags_advance(&response, &lags, 2, resistance * capacity),
                2 * resistance * (1 - exp(-1)), 1e-9);
}

/* The die is thin and bare, so that plain finite differences describe the same thing. */
static void euler_step(const HeatSettings *settings, const double *watts, double *rises,
                       double dt) {
    const Layer *die = &settings->die;
    double dx = die->width / (double)GRID, dy = die->height / (double)GRID,
           sheet = die->conductivity * die->thickness;
    double flow[REGIONS];
    for (int i = 0; i < REGIONS; i++) {
        int column = i % GRID, row = i / GRID;
        double across = rises[i - (column > 0)] + rises[i + (column < GRID - 1)] - 2 * rises[i];
        double along =
            rises[i - GRID * (row > 0)] + rises[i + GRID * (row < GRID - 1)] - 2 * rises[i];
        flow[i] = watts[i] + sheet * (across * dy / dx + along * dx / dy) -
                  rises[i] / (settings->to_air * (double)REGIONS);
    }
    for (int i = 0; i < REGIONS; i++)
        rises[i] += flow[i] * dt / (die->capacity * dx * dy * die->thickness);
}

TEST(a_transient_matches_finite_differences_at_any_step) {
    HeatSettings thin = {.die = {4e-3, 2e-3, 5e-6, 100, 2e6}, .to_air = 200};
    double watts[REGIONS] = {[1] = 0.02, [22] = 0.01}, wanted[REGIONS] = {0};
    double at_once[REGIONS], in_steps[REGIONS];
    HeatModel *one = heat_new(&thin, GRID), *many = heat_new(&thin, GRID);
    heat_advance(one, watts, 0.01);
    for (int step = 0; step < 2000; step++) {
        euler_step(&thin, watts, wanted, 0.01 / 2000);
        heat_advance(many, watts, 0.01 / 2000);
    }
    heat_rises(one, at_once);
    heat_rises(many, in_steps);
    assert_true(wanted[1] > 10);
    for (int region = 0; region < REGIONS; region++) {
        expect_near(at_once[region], wanted[region], 0.005 * wanted[1]);
        expect_near(in_steps[region], at_once[region], 1e-8);
    }
    heat_free(one);
    heat_free(many);
}

/* On a half space, a wave of q W/m^2 and g radians per metre raises the surface by q / (k g). */
TEST(a_thick_die_spreads_heat_like_a_half_space) {
    HeatSettings thick = {.die = {1e-4, 1e-4, 5e-4, 100, 2e6}, .to_air = 50};
    double watts[REGIONS], rises[REGIONS];
    for (int region = 0; region < REGIONS; region++)
        watts[region] = cos(M_PI * (region % GRID + 0.5) / (double)GRID) / (double)REGIONS;
    HeatModel *model = heat_new(&thick, GRID);
    heat_settle(model, watts);
    heat_rises(model, rises);
    double wanted = watts[0] * (double)REGIONS / 1e-8 / (100 * M_PI / 1e-4);
    expect_near(rises[0], wanted, wanted / 100);
    heat_free(model);
}

TEST(the_first_heat_stays_in_the_die) {
    const Layer *die = &microcontroller_heat.die;
    Response response = heat_mean_response(&microcontroller_heat);
    double wanted = 1e-6 / (die->capacity * die->width * die->height * die->thickness);
    expect_near(lags_advance(&response, &(Lags){{0}}, 1, 1e-6), wanted, wanted / 100);
}

enum { STEPS = 600 };

static Band band_for(const HeatStep *steps) {
    return (Band){{2, {30, 70}, {0.004, 0.05}}, steps_mean_watts(steps, STEPS), 3, 1e6};
}

TEST(any_drift_is_ordered_into_the_band) {
    for (uint64_t seed = 0; seed < 20; seed++) {
        Random random = {seed};
        HeatStep steps[STEPS], ordered[STEPS];
        uint32_t order[STEPS], uses[STEPS] = {0}, turn = 100 + random_below(&random, 400);
        for (uint32_t i = 0; i < STEPS; i++)
            steps[i] = (HeatStep){
                ((i < turn) == seed % 2 ? 0.5 : 0.1) + random_below(&random, 100) / 1e3, 1e-4};
        Band band = band_for(steps);
        assert_false(band_follow(&band, steps, STEPS, NULL, NULL).inside);
        band_order(&band, steps, STEPS, band.kelvin / 4, order);
        uint32_t cuts = 0;
        for (uint32_t i = 0; i < STEPS; i++) {
            ordered[i] = steps[order[i]];
            assert_int_equal(uses[order[i]]++, 0);
            cuts += i && order[i] != order[i - 1] + 1;
        }
        assert_true(band_follow(&band, ordered, STEPS, NULL, NULL).inside);
        assert_true(cuts < STEPS / 2);
    }
}

TEST(a_pause_is_just_long_enough) {
    HeatStep steps[STEPS];
    uint64_t pauses[STEPS];
    for (uint32_t i = 0; i < STEPS; i++)
        steps[i] = (HeatStep){i < STEPS - 20 ? 0.2 : 0.6, 2e-4};
    Band band = band_for(steps);
    assert_true(band_follow(&band, steps, STEPS, NULL, NULL).swing > 5);
    Course course = band_follow(&band, steps, STEPS, pauses, NULL);
    assert_true(course.inside && course.swing > 2.99);
    assert_true(pauses[STEPS - 1] > 0 && pauses[STEPS - 21] == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_steady_state_is_close_to_hotspot),
        cmocka_unit_test(a_bare_die_is_one_resistor_and_one_capacitor),
        cmocka_unit_test(a_transient_matches_finite_differences_at_any_step),
        cmocka_unit_test(a_thick_die_spreads_heat_like_a_half_space),
        cmocka_unit_test(the_first_heat_stays_in_the_die),
        cmocka_unit_test(any_drift_is_ordered_into_the_band),
        cmocka_unit_test(a_pause_is_just_long_enough),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
