/* The C model of the peripheral and the circuit behind it. */
#ifndef LBIST_DEVICE_MODEL_H
#define LBIST_DEVICE_MODEL_H

#include "device/defect.h"
#include "device/peripheral.h"

/* The die's temperature, for the sensor. */
typedef struct {
    void *context;
    /* `cycles` passed, in which each scan cell and each circuit node toggled so many times. The
       arrays are NULL for a rest. Called at least once per pattern. */
    void (*pass)(void *context, uint64_t cycles, const uint32_t *cell_toggles,
                 const uint32_t *node_toggles, bool at_speed);
    double (*celsius)(void *context);
} Heat;

/* The circuit and the chip must outlive it. Without `heat` the sensor reads 25 degrees. */
Peripheral *model_new(const Circuit *circuit, const Chip *chip, const Defect *defects,
                      uint32_t defect_count, const Heat *heat);

#endif
