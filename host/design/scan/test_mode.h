/* What test mode does to a netlist. The circuit is the netlist under these rules, which
   are TEST_RULES_1:

   1. Every ROLE_SCAN flip-flop acts on the same edge of the test clock, whatever its own clock and
      edge. In capture it takes `next` if all ROLE_CLOCK_GATE cells above it are enabled. In shift,
   gates and enable pins do not matter.
   2. In capture `clear`, `preset` and `scan_enable` count as false, at the flip-flop or gate
   itself. With `scan_is_data` the flip-flop's scan pins are ordinary inputs instead.
   3. Whatever reads the net of an input wrapper as data reads the wrapper. A port that only reaches
      pins of rules 1 and 2 has no wrapper; one that reaches data as well has.
   4. An output wrapper captures its net as those readers see it.
   5. A ROLE_X_BOUNDED instance has no effect on the circuit. Tri-state drivers must be kept off. */
#ifndef LBIST_DESIGN_SCAN_TEST_MODE_H
#define LBIST_DESIGN_SCAN_TEST_MODE_H

#include "design/netlist/netlist.h"
#include "design/scan/circuit.h"

typedef enum {
    ROLE_LOGIC,
    ROLE_SCAN,
    ROLE_CLOCK_GATE, /* A clock gate with a ROLE_SCAN flip-flop below it. */
    ROLE_X_BOUNDED,  /* A black box, latch, tri-state, other clock gate or flip-flop left out. */
    ROLE_APART,      /* On clock, reset and scan paths only, or without pins. */
} Role;

typedef struct {
    Role role;
    bool scan_is_data;   /* Network drives its scan enable, so it serves as a multiplexer. */
    uint32_t clock_gate; /* The ROLE_CLOCK_GATE instance next above a flip-flop or gate, or NONE. */
} InstanceMode;

/* Where a ScanCell sits: at a port, at a pin of ScanCell.instance, or on an undriven net. */
typedef struct {
    uint32_t net;  /* That it drives or captures. */
    uint32_t port; /* Or NONE. */
    uint32_t pin;  /* Or NONE. For a flip-flop, the output that drives `net`. */
    bool inverted; /* The cell's value is that of `net`, which is the inverse of the state. */
} CellPlace;

typedef struct TestMode {
    InstanceMode *instances; /* Netlist.instances and Circuit.instances have the same order. */
    ARRAY(CellPlace) cells;  /* As Circuit.cells. */
    uint32_t *net_nodes;     /* For each net, the circuit's node or NONE. */
    /* For each site, the pin of its node's instance. Without an instance, the output's port. */
    Indices site_pins;
    Indices site_nets; /* For each site, the net that it drives, or NONE. */
} TestMode;

#endif
