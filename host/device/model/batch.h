/* Clocks many patterns side by side, one in each lane. That works because a full load does not
   depend on the response before it, and the MISR is linear. The PRPG moves on at once; the
   chains and the MISR lag behind until batch_finish(). */
#ifndef LBIST_DEVICE_MODEL_BATCH_H
#define LBIST_DEVICE_MODEL_BATCH_H

#include "device/model/scan.h"

typedef struct Batch Batch;

Batch *batch_new(Scan *scan);
void batch_free(Batch *batch);
/* Forgets the patterns that wait, too. */
void batch_set_defects(Batch *batch, const Defects *defects);
/* As gates_set_cycle(), for the patterns to come. */
void batch_set_cycle(Batch *batch, uint64_t cycle);
/* Whether the controller, as it is now, is linear. */
bool batch_is_possible(const Scan *scan);
/* Until they are finished, nothing but the PRPG's state and TRACE may change. */
void batch_add(Batch *batch, uint32_t patterns);
/* The first pattern of a fed seed. */
void batch_add_fed(Batch *batch, const uint32_t *words);
void batch_finish(Batch *batch);

#endif
