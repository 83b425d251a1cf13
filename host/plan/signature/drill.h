/* What a sound controller gives in the rounds of the firmware's drill. */
#ifndef LBIST_PLAN_SIGNATURE_DRILL_H
#define LBIST_PLAN_SIGNATURE_DRILL_H

#include "image/writer.h"

/* Its salt makes every bit of SIGNATURE read both 0 and 1, which proves the path to the bus. */
ImageDrill drill_golden(const Chip *chip);

#endif
