/* Weighted switching activity (WSA) of the launch in a transition test. */
#ifndef LBIST_FAULT_SWITCHING_H
#define LBIST_FAULT_SWITCHING_H

#include "fault/simulator.h"

/* For each loaded lane, the sum of the weights of the nets that the launch is known to change. */
void launch_switching(const View *view, const Simulator *simulator, uint32_t wsa[LANE_COUNT]);

#endif
