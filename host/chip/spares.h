/* Area and reliability of a generator with k working units and one spare. */
#ifndef LBIST_CHIP_SPARES_H
#define LBIST_CHIP_SPARES_H

#include "chip/chip.h"

/* Faults per inverter of area. Hardware is designed for this rate. */
#define DEFAULT_DEFECT_RATE 2e-4

/* A unit narrower than this repeats too soon to be recommended. */
enum { GOOD_UNIT_BITS = 16 };

/* In inverters. */
typedef struct {
    double lfsr, checker; /* Of one unit. */
    double selector;      /* The whole switch. */
} Areas;

typedef struct {
    uint32_t units, unit_bits;
    Areas areas;
    double area, reliability;
} SpareDesign;

/* An estimate that is linear in the bits and the units. */
Areas spares_estimate_areas(uint32_t bits, uint32_t units);
SpareDesign spares_evaluate(uint32_t bits, uint32_t units, Areas areas, double defect_rate);
/* One design, with estimated areas, for each unit count that divides the bits. Gives how many. */
uint32_t spares_list(uint32_t bits, double defect_rate, SpareDesign designs[MAX_UNITS]);
/* The most reliable one whose units have GOOD_UNIT_BITS; without such, the first. */
const SpareDesign *spares_recommend(const SpareDesign *designs, uint32_t count);

#endif
