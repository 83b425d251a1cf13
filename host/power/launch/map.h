/* What decides the launch in a view: the clock gates, and the two sides of each flip-flop. */
#ifndef LBIST_POWER_LAUNCH_MAP_H
#define LBIST_POWER_LAUNCH_MAP_H

#include "fault/view.h"

/* A net that the user names, and the value at which it keeps switching low. */
typedef struct {
    uint32_t node;
    bool value;
} HeldNet;

typedef ARRAY(HeldNet) HeldNets;

/* A clock gate, a shared enable or a held net. */
typedef struct {
    Literal open;    /* It lets the launch clock through. */
    uint32_t parent; /* The group that clocks this one, which comes earlier; or NONE. */
    uint32_t flops;  /* With those of the groups below it. */
} ClockGroup;

/* A cell that the launch can change. */
typedef struct {
    Literal before, after;
    uint32_t weight;
    bool is_flop;
} LaunchCell;

typedef struct {
    const View *view;
    ARRAY(ClockGroup) groups; /* The held nets, and then the gates with the largest first. */
    uint32_t held_count;
    ARRAY(LaunchCell) cells; /* Heaviest first. */
    Indices cone;            /* The gates that all those literals depend on, ascending. */
    bool *in_cone;
} LaunchMap;

/* Reads "NET=0" or "NET=1". */
bool held_net_parse(const char *text, const Circuit *circuit, HeldNet *net, Error *error);

LaunchMap launch_map_new(const View *view, const HeldNets *held);
void launch_map_free(LaunchMap *map);

#endif
