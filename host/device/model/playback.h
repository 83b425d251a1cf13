/* Runs an image's intervals on the model, with no firmware but its decoder, to get the patterns. */
#ifndef LBIST_DEVICE_MODEL_PLAYBACK_H
#define LBIST_DEVICE_MODEL_PLAYBACK_H

#include "chip/chip.h"
#include "device/model/controller.h"
#include "firmware/image.h"
#include "pattern/patterns.h"

/* Appends the patterns of the intervals whose MODE.CAPTURE is `capture`, with a word for each bit
   1 << PatternWord in `words`. Fails if the model does not end on an interval's golden values. */
bool playback_patterns(const Circuit *circuit, const Chip *chip, const struct lbist_image *image,
                       uint32_t capture, uint32_t words, Patterns *patterns, Error *error);

/* Runs a list as program_next() makes it. False if the model refused a word, or hung. */
bool playback_commands(Controller *model, const Chip *chip, const Indices *commands);

#endif
