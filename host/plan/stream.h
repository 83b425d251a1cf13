/* Scan-clock selection: delivers any cube, as a stream or else as a stored vector. */
#ifndef LBIST_PLAN_STREAM_H
#define LBIST_PLAN_STREAM_H

#include "base/parallel.h"
#include "image/block.h"
#include "pattern/patterns.h"

/* Appends blocks that deliver every cube once, in order. Care bits are those of WORD_LOAD and, for
   launch on shift, the chain heads' WORD_LAUNCH. Unless it is NULL, `delivered` gains each pattern
   as the chains receive it, with no X in those bits. */
void stream_deliver(const Chip *chip, const Mode *mode, const Patterns *cubes, Pool *pool,
                    Blocks *blocks, Patterns *delivered);

#endif
