/* What the test rules alone say of each pin, before any pattern is made. */
#ifndef LBIST_DESIGN_CHECK_OUTLOOK_H
#define LBIST_DESIGN_CHECK_OUTLOOK_H

#include "design/check/pins.h"
#include "design/scan/circuit.h"

typedef struct {
    /* For each pin: why no pattern shows a fault at that very pin. REASON_SKIPPED if one may. */
    uint8_t *reach;
    /* For each pin: the circuit's site that stands for it, or NONE. At a port or another wrapped
       pin that site lies on the far side of the wrapper. */
    uint32_t *sites;
    /* For each stuck-at fault: the reason if it stops the shifting or may, else REASON_UNCOUNTED.
     */
    uint8_t *shifting;
} Outlook;

/* `shift_sources` is as in ViewOptions. NULL stands for the chains that the netlist came with. */
Outlook outlook_new(const Circuit *circuit, const uint32_t *shift_sources);
void outlook_free(Outlook *outlook);
/* The reason for a stuck-at fault if no pattern detects it, and no proof is tried. */
PinReason outlook_reason(const Outlook *outlook, uint32_t fault);

/* The pin that a site of the circuit stands for, or NONE. */
uint32_t site_pin(const Circuit *circuit, uint32_t site);

#endif
