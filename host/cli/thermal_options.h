/* The die and package options of `thermal` and `build --thermal`, and what `run` says of heat. */
#ifndef LBIST_CLI_THERMAL_OPTIONS_H
#define LBIST_CLI_THERMAL_OPTIONS_H

#include "cli/command.h"
#include "power/thermal/die.h"

#define LEAST_CELSIUS (-100)
#define MOST_CELSIUS 250

/* Zero but for the options that were given. */
typedef struct {
    const char *def, *die;
    Strings layers;
    uint32_t grid;
    double band, ambient, clock_mhz, toggle_femtojoules, to_air;
} HeatOptions;
extern const Option heat_options[];

double settle_band(const HeatOptions *options);
/* floorplan_free() is due after a failure too. */
bool settle_floorplan(const Call *call, const HeatOptions *options, const Circuit *circuit,
                      Floorplan *floorplan, Error *error);

json_t *die_json(const Die *die);
void die_print(const Die *die, FILE *out);

#endif
