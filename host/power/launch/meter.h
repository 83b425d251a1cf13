/* Measures the launch WSA (fault/switching.h) of candidate patterns. */
#ifndef LBIST_POWER_LAUNCH_METER_H
#define LBIST_POWER_LAUNCH_METER_H

#include "fault/simulator.h"

/* For one thread at a time. The view must outlive it. */
typedef struct LaunchMeter LaunchMeter;

LaunchMeter *launch_meter_new(const View *view);
void launch_meter_free(LaunchMeter *meter);

/* Takes one Lanes per view input, and gives the WSA of each of the first `count` lanes. */
void launch_wsa(LaunchMeter *meter, const Lanes *inputs, uint32_t count, uint64_t *wsa);
/* The same as a PlannerOptions.pattern_cost, whose context is the meter. */
void launch_cost(void *meter, const Lanes *inputs, uint32_t count, double *costs);
/* It holds the lanes that were measured last, so that faults can be simulated on them. */
Simulator *launch_simulator(LaunchMeter *meter);

#endif
