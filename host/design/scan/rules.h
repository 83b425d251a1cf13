/* Applies the rules of test_mode.h: decides each instance's role and what each net is used for. */
#ifndef LBIST_DESIGN_SCAN_RULES_H
#define LBIST_DESIGN_SCAN_RULES_H

#include "design/netlist/wiring.h"
#include "design/scan/test_mode.h"

/* What a net reaches through logic. The low bits are 1 << ControlKind. */
enum { REACHES_CONTROL = 0x0f, REACHES_DATA = 0x10, IS_CLOCK_ROOT = 0x20 };

typedef struct {
    Circuit *circuit;
    Netlist *netlist;
    InstanceMode *modes;
    Wiring wiring;
    uint8_t *reach; /* For each net. */
} Rules;

/* Fills circuit->mode->instances, the control ports and the existing chains, whose `cells` are
   still instances and whose `inverted` still refers to the state. Needs rules_free() either way. */
bool rules_apply(Rules *rules, Circuit *circuit, Error *error);
/* Whether the circuit reads this pin: as a gate's input, a flip-flop's data or with a wrapper. */
bool rules_pin_is_read(Rules *rules, uint32_t instance, uint32_t pin);
bool rules_port_is_read(const Rules *rules, uint32_t port);
void rules_free(Rules *rules);

/* Traces the scan chains, and X-bounds the flip-flops that a scanned design leaves out. */
void chains_find(Rules *rules);
/* Warns of the listed things, if there are any. */
void rules_warn(Rules *rules, const char *what, NameList *list);

static inline bool only_control(const Rules *rules, uint32_t net) {
    return rules->reach[net] & REACHES_CONTROL && !(rules->reach[net] & REACHES_DATA);
}

/* Builds the circuit of a netlist, which it takes over, under that version of the rules. */
Circuit *elaborate(Netlist *netlist, uint32_t rules, Error *error);

#endif
