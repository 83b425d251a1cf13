/* Area and reliability of a PRPG with k working units and one spare. */
#ifndef LBIST_CHIP_PRPG_SPARES_H
#define LBIST_CHIP_PRPG_SPARES_H

#include "chip/chip.h"

/* Faults per inverter of area. Hardware is designed for this rate: it weighs a small spare against
   a large switch, and so settles the number of units. */
#define DEFAULT_DEFECT_RATE 2e-4

/* Far above any real part, and low enough that sums of areas stay finite. */
#define MAX_AREA 1e9

/* A unit narrower than this repeats too soon to be recommended. A higher bound would rule out
   designs whose spare is smaller. */
enum { GOOD_UNIT_BITS = 16 };

/* In inverters. */
typedef struct {
    double lfsr, checker; /* Of one unit. */
    double selector;      /* The whole switch. */
} Areas;

typedef struct {
    uint32_t units, unit_bits;
    Areas areas;
    double area;
    double reliability, reliability_without_spare;
} SpareDesign;

/* An estimate that is linear in the bits and the units. */
Areas spares_estimate_areas(uint32_t bits, uint32_t units);
SpareDesign spares_evaluate(uint32_t bits, uint32_t units, Areas areas, double defect_rate);
/* One design, with estimated areas, for each unit count that divides the bits. Gives how many. */
uint32_t spares_list(uint32_t bits, double defect_rate, SpareDesign designs[MAX_UNITS]);
/* The same with the areas of a file that `lbist rtl --area` wrote. Gives at least one. */
bool spares_read(const char *path, double defect_rate, SpareDesign designs[MAX_UNITS],
                 uint32_t *count, Error *error);
/* The most reliable one whose units have GOOD_UNIT_BITS; without such, the first. */
const SpareDesign *spares_recommend(const SpareDesign *designs, uint32_t count);

#endif
