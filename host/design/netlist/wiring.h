/* What drives each net of a netlist. */
#ifndef LBIST_DESIGN_NETLIST_WIRING_H
#define LBIST_DESIGN_NETLIST_WIRING_H

#include "design/netlist/netlist.h"

typedef enum {
    DRIVER_NONE,
    DRIVER_SHARED, /* Only pins or a port that may as well be inputs. */
    DRIVER_WEAK,   /* Outputs of tri-state drivers, black boxes or excluded instances. */
    DRIVER_CELL,
    DRIVER_PORT,
    DRIVER_CONSTANT,
} DriverKind;

typedef struct {
    DriverKind kind;
    uint32_t instance; /* Or NONE. */
    uint32_t pin;      /* Of the instance; without one, the port. */
} Driver;

/* The far end of the buffers and inverters that drive a net. */
typedef struct {
    uint32_t net;
    bool inverted;
} Origin;

typedef struct {
    const Netlist *netlist;
    Driver *drivers;
    Origin *origins;
} Wiring;

/* Refuses a net with two drivers. The wiring needs wiring_free() either way. */
bool wiring_find(Wiring *wiring, const Netlist *netlist, Error *error);
/* Where `signal`, a pin of the instance or its inverse, comes from. Its net is NONE if that pin is
   open, or if the signal is no pin. */
Origin wiring_origin(const Wiring *wiring, uint32_t instance, Signal signal);
Origin wiring_net_origin(const Wiring *wiring, uint32_t net);
/* 0 or 1 if the net is a constant or comes from a tie cell, else NONE. */
uint32_t wiring_level(const Wiring *wiring, uint32_t net);
/* The instance that drives the net, if it is of that kind and not excluded, else NONE. The net may
   be NONE. */
uint32_t wiring_driver_of_kind(const Wiring *wiring, uint32_t net, TypeKind kind);
bool wiring_is_port(const Wiring *wiring, uint32_t net);
void wiring_free(Wiring *wiring);

#endif
