#include "device/run/debugger.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

bool debugger_listen(Debugger *debugger, uint16_t port, Error *error) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    const int on = 1; /* The connection of the run before may linger on this port. */
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener >= 0 && !setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) &&
        !bind(listener, (struct sockaddr *)&address, size) && !listen(listener, 1) &&
        !getsockname(listener, (struct sockaddr *)&address, &size)) {
        *debugger = (Debugger){listener, ntohs(address.sin_port)};
        return true;
    }
    error_set(error, NULL, 0, "cannot wait for a debugger on 127.0.0.1:%u: %s", port,
              strerror(errno));
    if (listener >= 0)
        close(listener);
    return false;
}

void debugger_invite(const Debugger *debugger, int program) {
    fprintf(stderr,
            "Waiting for a debugger on 127.0.0.1:%u. In another terminal:\n"
            "  gdb-multiarch /proc/%ld/fd/%d -ex 'target remote 127.0.0.1:%u'\n",
            debugger->port, (long)getpid(), program, debugger->port);
}

void debugger_close(const Debugger *debugger) {
    close(debugger->listener);
}
