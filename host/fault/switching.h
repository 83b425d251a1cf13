/* Launch WSA: the sum of 1 + fan-out over the nets that the launch clock or shift changes. */
#ifndef LBIST_FAULT_SWITCHING_H
#define LBIST_FAULT_SWITCHING_H

#include "fault/simulator.h"

/* Nets that change together, as along a row of buffers and inverters. */
typedef struct {
    Literal before, after;
    uint64_t weight;
} SwitchingNet;

/* free(nets.at) releases it. */
typedef ARRAY(SwitchingNet) SwitchingNets;

SwitchingNets switching_nets(const View *view);
/* The WSA of the first `count` loaded lanes. With three values, of the changes that are certain. */
void switching_measure(const SwitchingNets *nets, const Simulator *simulator, uint32_t count,
                       uint64_t *wsa);

/* The same value, taken before any buffers and inverters that drive it. */
Literal skip_buffers(const View *view, Literal literal);

#endif
