/* What the reader and the writer of chip.ini share. See docs/chip-format.md. */
#ifndef LBIST_CHIP_INI_FORMAT_H
#define LBIST_CHIP_INI_FORMAT_H

enum { CHIP_FORMAT_VERSION = 2 };

/* An output may have the name of the flip-flop that drives it. */
#define OUTPUT_PREFIX "out:"

#endif
