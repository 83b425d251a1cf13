#include <math.h>

#include "chip/prpg/spares.h"
#include "cli/command.h"

typedef struct {
    uint32_t bits, units;
    double defect_rate;
    const char *areas_path;
    Areas areas;
} Settings;

typedef struct {
    SpareDesign at[MAX_UNITS];
    uint32_t count, bits;
} SpareDesigns;

#define FIELD(name) offsetof(Settings, name)

static const Option prpg_options[] = {
    {"--bits", OPTION_U32, FIELD(bits), "N", "working flip-flops of the PRPG", MIN_PRPG_BITS,
     .most = MAX_PRPG_BITS},
    {"--defect-rate", OPTION_REAL, FIELD(defect_rate), "P",
     "the chance of a fault in one inverter's area (default: 0.0002, which build assumes)", 0,
     .most = 1},
    {"--units", OPTION_U32, FIELD(units), "K", "list only this number of working units", 1,
     .most = MAX_UNITS},
    {0},
};

static const Option area_options[] = {
    {"--areas", OPTION_TEXT, FIELD(areas_path), "F",
     .help = "the areas.json that lbist rtl --area measured"},
    {"--lfsr-area", OPTION_REAL, FIELD(areas.lfsr), "A", "of one unit's LFSR; needs --units", 0,
     .most = MAX_AREA},
    {"--checker-area", OPTION_REAL, FIELD(areas.checker), "A", "of one checker; needs --units", 0,
     .most = MAX_AREA},
    {"--switch-area", OPTION_REAL, FIELD(areas.selector), "A", "of the switch; needs --units", 0,
     .most = MAX_AREA},
    {0},
};

static bool list_designs(const Settings *settings, SpareDesigns *designs, Error *error) {
    if (!settings->areas_path) {
        if (!settings->bits)
            return FAIL(error, "spares needs --bits N or --areas F");
        designs->bits = settings->bits;
        designs->count = spares_list(settings->bits, settings->defect_rate, designs->at);
        return true;
    }
    if (!spares_read(settings->areas_path, settings->defect_rate, designs->at, &designs->count,
                     error))
        return false;
    designs->bits = designs->at[0].units * designs->at[0].unit_bits;
    return !settings->bits || settings->bits == designs->bits ||
           FAIL_AT(error, settings->areas_path, 0, "measured for %u bits, not for --bits %u",
                   designs->bits, settings->bits);
}

/* Keeps the design that --units names, with the areas that the user gave. */
static bool narrow_designs(const Call *call, SpareDesigns *designs, Error *error) {
    const Settings *settings = call->settings;
    bool lfsr = option_given(call, "--lfsr-area"), checker = option_given(call, "--checker-area");
    bool selector = option_given(call, "--switch-area");
    if (!settings->units)
        return !(lfsr || checker || selector) ||
               FAIL(error, "an area belongs to one number of units; name it with --units");
    for (uint32_t i = 0; i < designs->count; i++) {
        if (designs->at[i].units != settings->units)
            continue;
        Areas areas = designs->at[i].areas;
        areas = (Areas){lfsr ? settings->areas.lfsr : areas.lfsr,
                        checker ? settings->areas.checker : areas.checker,
                        selector ? settings->areas.selector : areas.selector};
        designs->at[0] =
            spares_evaluate(designs->bits, settings->units, areas, settings->defect_rate);
        designs->count = 1;
        return true;
    }
    return FAIL(error,
                "%u bits have no design with --units %u: units are equal, with %d bits or more",
                designs->bits, settings->units, MIN_UNIT_BITS);
}

/* With parity, a unit runs through all its codewords but zero. */
static uint32_t period_bits(const SpareDesign *design) {
    return design->unit_bits - 1;
}

static json_t *designs_json(const SpareDesigns *designs, double defect_rate) {
    json_t *list = json_array();
    for (const SpareDesign *design = designs->at; design < designs->at + designs->count; design++)
        json_array_append_new(
            list,
            json_pack("{si sf sf si sf sf sf sf sf}", "units", design->units, "area", design->area,
                      "reliability", design->reliability, "unit_bits", design->unit_bits, "period",
                      ldexp(1, (int)period_bits(design)) - 1, "lfsr_area", design->areas.lfsr,
                      "checker_area", design->areas.checker, "switch_area", design->areas.selector,
                      "reliability_without_spare", design->reliability_without_spare));
    return json_pack("{si sf so si}", "bits", designs->bits, "defect_rate", defect_rate, "designs",
                     list, "recommended", spares_recommend(designs->at, designs->count)->units);
}

static void print_designs(const SpareDesigns *designs, double defect_rate) {
    printf("%u working bits, %g faults per inverter of area\n\n"
           "units  unit bits  period      area  reliability  without spare\n",
           designs->bits, defect_rate);
    for (const SpareDesign *design = designs->at; design < designs->at + designs->count; design++) {
        char period[16];
        snprintf(period, sizeof period, "2^%u-1", period_bits(design));
        printf("%3u+1  %9u  %-7s  %7.0f  %10.4f%%  %12.4f%%%s\n", design->units, design->unit_bits,
               period, design->area, 100 * design->reliability,
               100 * design->reliability_without_spare,
               designs->count > 1 && design == spares_recommend(designs->at, designs->count)
                   ? "  recommended"
                   : "");
    }
}

static ExitStatus run(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    SpareDesigns designs;
    if (!list_designs(settings, &designs, error) || !narrow_designs(call, &designs, error))
        return EXIT_BAD_INPUT;
    if (call->json)
        print_json(designs_json(&designs, settings->defect_rate));
    else
        print_designs(&designs, settings->defect_rate);
    return EXIT_DONE;
}

static const OptionGroup groups[] = {
    {"PRPG", prpg_options, 0},
    {"Areas in inverters, in place of the estimate", area_options, 0},
    {0},
};

const Command spares_command = {
    .name = "spares",
    .summary = "List area, period and reliability for each number of PRPG units",
    .example = "lbist spares --bits 240 --defect-rate 0.0002",
    .groups = groups,
    .settings_size = sizeof(Settings),
    .defaults = &(const Settings){.defect_rate = DEFAULT_DEFECT_RATE},
    .run = run,
};
