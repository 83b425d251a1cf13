/* A thermal RC model of a die on its package, steady and transient.

   The die's edges pass no heat, so each cosine wave of power across it heats the same wave of
   temperature alone. Each wave sees one short RC ladder down through the layers, which is solved
   exactly: no result depends on a time step. */
#ifndef LBIST_POWER_THERMAL_HEAT_H
#define LBIST_POWER_THERMAL_HEAT_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_GRID = 32, MAX_PACKAGE_LAYERS = 6, MAX_LAGS = MAX_PACKAGE_LAYERS + 1 };

/* All in SI units, but for degrees Celsius. */
typedef struct {
    double width, height, thickness;
    double conductivity; /* W/(m K) */
    double capacity;     /* J/(m^3 K) */
} Layer;

typedef struct {
    Layer die;
    uint32_t layer_count;
    Layer layers[MAX_PACKAGE_LAYERS]; /* From the die outwards. */
    double to_air;                    /* K/W from the last of them. */
    double clock_hz;
    double toggle_joules; /* For one toggle of one load. */
    double ambient;
} HeatSettings;

/* A small microcontroller in a plastic package. */
extern const HeatSettings microcontroller_heat;

/* Sizes from 0.1 um to 1 m, conductivity from 0.001 to 10,000 and capacity from 1,000 to 1e9. */
bool layer_is_plausible(const Layer *layer);

/* After a step of 1 W, the rise is the sum of resistance * (1 - exp(-t / seconds)). */
typedef struct {
    uint32_t count;
    double resistance[MAX_LAGS], seconds[MAX_LAGS];
} Response;

/* The state of a Response: each term's share of the rise. */
typedef struct {
    double rise[MAX_LAGS];
} Lags;

/* Of the die's mean temperature to its whole power. */
Response heat_mean_response(const HeatSettings *settings);
double response_resistance(const Response *response);
double response_slowest(const Response *response); /* The longest time constant. */
/* Gives the rise at the end. */
double lags_advance(const Response *response, Lags *lags, double watts, double seconds);

/* The die in grid x grid regions, row by row. It starts at the ambient temperature. */
typedef struct HeatModel HeatModel;

HeatModel *heat_new(const HeatSettings *settings, uint32_t grid);
void heat_free(HeatModel *model);
/* Both take the power of each region. */
void heat_settle(HeatModel *model, const double *watts);
void heat_advance(HeatModel *model, const double *watts, double seconds);
double heat_mean_rise(const HeatModel *model);
void heat_rises(const HeatModel *model, double *rises);

#endif
