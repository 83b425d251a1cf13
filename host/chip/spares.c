#include "chip/spares.h"

#include <math.h>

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

const SpareDesign *spares_recommend(const SpareDesign *designs, uint32_t count) {
    const SpareDesign *best = designs;
    for (uint32_t i = 1; i < count; i++)
        if (designs[i].unit_bits >= GOOD_UNIT_BITS && designs[i].reliability > best->reliability)
            best = &designs[i];
    return best;
}
