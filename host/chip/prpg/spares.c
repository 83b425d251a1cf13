#include "chip/prpg/spares.h"

#include <jansson.h>
#include <math.h>

enum { AREAS_VERSION = 1 };

/* Fitted to the synthesized areas that Shimizu et al. publish for 120 and 240 bits. */
Areas spares_estimate_areas(uint32_t bits, uint32_t units) {
    double unit_bits = (double)bits / units;
    return (Areas){7 * unit_bits + 13, 3 * unit_bits + 5, 4.0 * bits + 6.0 * units - 2};
}

SpareDesign spares_evaluate(uint32_t bits, uint32_t units, Areas areas, double defect_rate) {
    double lfsr = pow(1 - defect_rate, areas.lfsr);
    double checker = pow(1 - defect_rate, areas.checker);
    double selector = pow(1 - defect_rate, areas.selector);
    double last_unit = lfsr * checker + (units + 1) * (1 - lfsr) * checker +
                       (units + 1) * lfsr * (1 - checker) + (1 - lfsr) * (1 - checker);
    return (SpareDesign){
        .units = units,
        .unit_bits = bits / units,
        .areas = areas,
        .area = (units + 1) * (areas.lfsr + areas.checker) + areas.selector,
        .reliability = selector * pow(lfsr * checker, units) * last_unit,
        .reliability_without_spare = pow(lfsr * checker, units),
    };
}

uint32_t spares_list(uint32_t bits, double defect_rate, SpareDesign designs[MAX_UNITS]) {
    uint32_t count = 0;
    for (uint32_t units = 1; units <= MAX_UNITS && bits / units >= MIN_UNIT_BITS; units++)
        if (bits % units == 0)
            designs[count++] =
                spares_evaluate(bits, units, spares_estimate_areas(bits, units), defect_rate);
    return count;
}

static bool is_area(double area) {
    return area >= 0 && area <= MAX_AREA;
}

static bool parse_designs(const char *path, json_t *file, double defect_rate, SpareDesign *designs,
                          uint32_t *count, Error *error) {
    json_int_t bits, units, version = json_integer_value(json_object_get(file, "version"));
    json_t *list;
    if (version > AREAS_VERSION)
        return FAIL_AT(error, path, 0, "this version of the file needs a newer lbist");
    if (version < 1 || json_unpack(file, "{sI so}", "bits", &bits, "designs", &list) ||
        bits < MIN_PRPG_BITS || bits > MAX_PRPG_BITS || !json_array_size(list) ||
        json_array_size(list) > MAX_UNITS)
        return FAIL_AT(error, path, 0,
                       "expected a version, bits from %d to %d, and 1 to %d designs", MIN_PRPG_BITS,
                       MAX_PRPG_BITS, MAX_UNITS);
    for (*count = 0; *count < json_array_size(list); ++*count) {
        Areas areas;
        if (json_unpack(json_array_get(list, *count), "{sI sF sF sF}", "units", &units, "lfsr",
                        &areas.lfsr, "checker", &areas.checker, "switch", &areas.selector) ||
            units < 1 || units > MAX_UNITS || bits % units || !is_area(areas.lfsr) ||
            !is_area(areas.checker) || !is_area(areas.selector))
            return FAIL_AT(error, path, 0,
                           "design %u needs units that divide the bits, and the "
                           "areas lfsr, checker and switch",
                           *count + 1);
        designs[*count] = spares_evaluate((uint32_t)bits, (uint32_t)units, areas, defect_rate);
    }
    return true;
}

bool spares_read(const char *path, double defect_rate, SpareDesign designs[MAX_UNITS],
                 uint32_t *count, Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return false;
    json_error_t problem;
    json_t *file = json_loadb(input.bytes, input.size, 0, &problem);
    free(input.bytes);
    bool ok = file ? parse_designs(path, file, defect_rate, designs, count, error)
                   : FAIL_AT(error, path, (size_t)MAX(problem.line, 0), "%s", problem.text);
    json_decref(file);
    return ok;
}

const SpareDesign *spares_recommend(const SpareDesign *designs, uint32_t count) {
    const SpareDesign *best = designs;
    for (uint32_t i = 1; i < count; i++)
        if (designs[i].unit_bits >= GOOD_UNIT_BITS &&
            (designs[i].reliability > best->reliability || best->unit_bits < GOOD_UNIT_BITS))
            best = &designs[i];
    return best;
}
