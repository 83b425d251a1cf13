/* The figures of a thermal build: its heat maps, and a forecast of a run from a cold start. */
#include <math.h>

#include "plan/build/thermal.h"
#include "plan/folder/thermal_store.h"

enum { WARM_UP_POINTS = 32, MOST_FORECAST_STEPS = 1 << 16 };

typedef struct {
    const ThermalPlan *plan;
    const HeatSettings *heat;
    Lags lags;
    double celsius, target;
    double seconds, warm_seconds, rest_seconds;
    json_t *curve;
} Forecast;

static json_t *rounded(double value) {
    return json_real(round(value * 1e3) / 1e3);
}

static json_t *cycles_in(const Forecast *forecast, double seconds) {
    return json_integer(llround(seconds * forecast->heat->clock_hz));
}

static void take(Forecast *forecast, HeatStep step) {
    forecast->celsius =
        forecast->heat->ambient +
        lags_advance(&forecast->plan->response, &forecast->lags, step.watts, step.seconds);
    forecast->seconds += step.seconds;
}

static void mark(Forecast *forecast, const char *phase) {
    json_array_append_new(forecast->curve,
                          json_pack("[oos]", cycles_in(forecast, forecast->seconds),
                                    rounded(forecast->celsius), phase));
}

/* A very long warm-up is followed several runs at a time. */
static void warm(Forecast *forecast) {
    uint32_t most = forecast->plan->record.max_warm_ups;
    uint64_t stride = DIVIDE_UP((uint64_t)most, MOST_FORECAST_STEPS);
    HeatStep step = forecast->plan->warm_step;
    step.seconds *= (double)stride;
    for (uint64_t runs = 0; runs < most && forecast->celsius < forecast->target; runs += stride) {
        if (runs && runs / stride % DIVIDE_UP(most / stride, WARM_UP_POINTS) == 0)
            mark(forecast, "warm-up");
        take(forecast, step);
        forecast->warm_seconds += step.seconds;
    }
    mark(forecast, "warm-up");
}

static void rest(Forecast *forecast) {
    double most = forecast->plan->record.max_rest_cycles / forecast->heat->clock_hz;
    HeatStep step = {0, most / (double)MOST_FORECAST_STEPS};
    for (uint32_t i = 0; i < MOST_FORECAST_STEPS && forecast->celsius > forecast->target; i++) {
        take(forecast, step);
        forecast->rest_seconds += step.seconds;
    }
    mark(forecast, "rest");
}

static Forecast forecast_run(const ThermalPlan *plan) {
    const HeatSettings *heat = &plan->options.floorplan->heat;
    Forecast forecast = {plan, heat, .celsius = heat->ambient,
                         .target = plan->record.target / (double)SENSOR_STEPS,
                         .curve = json_array()};
    mark(&forecast, "start");
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        if (forecast.celsius < forecast.target - plan->options.band / 2)
            warm(&forecast);
        else if (forecast.celsius > forecast.target + plan->options.band / 2)
            rest(&forecast);
        if (fabs(forecast.celsius - forecast.target) > plan->options.band)
            break;
        take(&forecast, plan->steps.at[i]);
        mark(&forecast, "interval");
    }
    return forecast;
}

static json_t *map_json(const Floorplan *floorplan, const double *joules, double seconds) {
    uint32_t count = floorplan->regions.count;
    double *watts = NEW(double, count), *rises = NEW(double, count);
    for (uint32_t region = 0; region < count; region++)
        watts[region] = joules[region] / seconds;
    floorplan_settle(floorplan, watts, rises);
    json_t *milliwatts = json_array(), *celsius = json_array();
    for (uint32_t region = 0; region < count; region++) {
        json_array_append_new(milliwatts, json_real(watts[region] * 1e3));
        json_array_append_new(celsius, rounded(floorplan->heat.ambient + rises[region]));
    }
    free(watts);
    free(rises);
    return json_pack("{soso}", "milliwatts", milliwatts, "celsius", celsius);
}

static void add_tables(json_t *summary, const ThermalPlan *plan, json_t *curve) {
    const Floorplan *floorplan = plan->options.floorplan;
    double seconds = 0;
    for (uint32_t i = 0; i < plan->steps.count; i++)
        seconds += plan->steps.at[i].seconds;
    json_object_set_new(summary, "maps",
                        json_pack("{soso}", "test", map_json(floorplan, plan->test_joules, seconds),
                                  "warm_up",
                                  map_json(floorplan, plan->warm_joules, plan->warm_step.seconds)));
    json_object_set(summary, "curve", curve);
    json_object_set_new(summary, "model", thermal_model_json(floorplan, plan->layout.circuit));
}

json_t *thermal_plan_json(const ThermalPlan *plan, bool tables) {
    const Floorplan *floorplan = plan->options.floorplan;
    Forecast forecast = forecast_run(plan);
    double band = plan->record.band / (double)SENSOR_STEPS;
    double warm_rise = response_resistance(&plan->response) * plan->warm_step.watts;
    json_t *summary = json_pack(
        "{ss si sf sf sf s{soso} sf sf sI sb so so}", "placement",
        floorplan->estimated ? "estimated" : "def", "grid", (int)floorplan->regions.grid,
        "target_celsius", forecast.target, "band_kelvin", band, "ambient_celsius",
        floorplan->heat.ambient, "usable_ambient", "low",
        rounded(forecast.target - band / 2 - warm_rise), "high",
        rounded(forecast.target + band / 2), "test_milliwatts",
        1e3 * steps_mean_watts(plan->steps.at, plan->steps.count), "warm_up_milliwatts",
        1e3 * plan->warm_step.watts, "interval_cycles", (json_int_t)plan->most_cycles, "reordered",
        plan->reordered, "warm_up_cycles", cycles_in(&forecast, forecast.warm_seconds),
        "rest_cycles", cycles_in(&forecast, forecast.rest_seconds));
    if (tables)
        add_tables(summary, plan, forecast.curve);
    json_decref(forecast.curve);
    return summary;
}
