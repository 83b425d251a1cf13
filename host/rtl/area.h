/* Areas from Yosys, in inverters. */
#ifndef LBIST_RTL_AREA_H
#define LBIST_RTL_AREA_H

#include "chip/prpg/spares.h"

/* The mean of the chip's LFSRs, one checker and the switch; 0 for a part that it lacks. */
bool area_of_prpg(const Chip *chip, Areas *areas, Error *error);
bool area_of_controller(const Chip *chip, double *area, Error *error);

/* Measures a PRPG of `bits` with a spare for each unit count of spares_list(). */
bool area_of_spares(const Circuit *circuit, uint32_t bits, SpareDesign designs[MAX_UNITS],
                    uint32_t *count, Error *error);

#endif
