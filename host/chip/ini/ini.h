/* Reads and writes chip.ini. See docs/chip-format.md. */
#ifndef LBIST_CHIP_INI_INI_H
#define LBIST_CHIP_INI_INI_H

#include "chip/chip.h"

/* The version of the test rules that a chip.ini's circuit must be elaborated under. */
bool chip_test_rules(const Input *input, uint32_t *rules, Error *error);
Chip *chip_read(const char *path, const Circuit *circuit, Error *error);
Chip *chip_parse(const Input *input, const Circuit *circuit, Error *error);
bool chip_write(const Chip *chip, const Circuit *circuit, const char *path, Error *error);

#endif
