/* The socket on which QEMU waits for a debugger. It is opened here, so that a port that is taken
   gets a clear message, and the system can choose a free one. */
#ifndef LBIST_DEVICE_RUN_DEBUGGER_H
#define LBIST_DEVICE_RUN_DEBUGGER_H

#include <stdint.h>

#include "base/error.h"

typedef struct {
    int listener;
    uint16_t port;
} Debugger;

/* On loopback only, since whoever connects can reach the host's files. Port 0 takes a free one. */
bool debugger_listen(Debugger *debugger, uint16_t port, Error *error);
/* Says on standard error how to connect. `program` is a descriptor of the ELF file. */
void debugger_invite(const Debugger *debugger, int program);
void debugger_close(const Debugger *debugger);

#endif
