#include "design/read/marks.h"

#include <fnmatch.h>
#include <string.h>

enum { SEEN_SIGNAL = 1, SEEN_SUPPLY = 2 };

static uint8_t *survey_nets(const Netlist *netlist) {
    uint8_t *seen = NEW(uint8_t, netlist->nets.count);
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        const CellType *type = instance_type(netlist, i);
        const uint32_t *nets = instance_nets(netlist, i);
        for (uint32_t pin = 0; pin < type->pins.count; pin++)
            if (nets[pin] != NONE && nets[pin] >= NET_FIRST && !cell_is_physical(type))
                seen[nets[pin]] |= type->pins.at[pin].terminal.supply ? SEEN_SUPPLY : SEEN_SIGNAL;
    }
    for (const Port *port = netlist->ports.at; port < netlist->ports.at + netlist->ports.count;
         port++)
        if (port->terminal.direction == DIRECTION_OUT && port->net >= NET_FIRST)
            seen[port->net] |= SEEN_SIGNAL;
    return seen;
}

void confirm_supplies(Netlist *netlist) {
    uint8_t *seen = survey_nets(netlist);
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        CellType *type = instance_type(netlist, i);
        const uint32_t *nets = instance_nets(netlist, i);
        for (uint32_t pin = 0; type->kind == TYPE_BLACK_BOX && pin < type->pins.count; pin++)
            if (nets[pin] != NONE && seen[nets[pin]] & SEEN_SIGNAL)
                type->pins.at[pin].terminal.supply = false;
    }
    for (Port *port = netlist->ports.at; port < netlist->ports.at + netlist->ports.count; port++)
        port->terminal.supply = (port->terminal.supply || seen[port->net] & SEEN_SUPPLY) &&
                                !(seen[port->net] & SEEN_SIGNAL) && port->net >= NET_FIRST;
    free(seen);
}

static void list_unmatched(Netlist *netlist, const char *flag, const char *glob) {
    PUSH(netlist->unmatched, arena_format(&netlist->arena, "%s %s", flag, glob));
}

/* A name such as q[3] is no glob for itself, so it is compared as text too. */
static bool matches(const char *glob, const char *name) {
    return !strcmp(glob, name) || !fnmatch(glob, name, 0);
}

static bool matches_path(const char *glob, const char *name) {
    char *path = string_copy(name);
    bool found = matches(glob, path);
    for (size_t length = 0; !found && (length = parent_length(path));) {
        path[length] = 0;
        found = matches(glob, path);
    }
    free(path);
    return found;
}

void exclude_instances(Netlist *netlist, const Strings *globs) {
    for (uint32_t g = 0; g < globs->count; g++) {
        bool found = false;
        for (uint32_t i = 0; i < netlist->instances.count; i++)
            if (matches_path(globs->at[g], netlist->instances.at[i].name))
                found = netlist->instances.at[i].excluded = true;
        if (!found)
            list_unmatched(netlist, "--exclude", globs->at[g]);
    }
}

void list_idle_black_boxes(Netlist *netlist, const Strings *globs) {
    for (uint32_t g = 0; g < globs->count; g++) {
        bool found = false;
        for (uint32_t t = 0; t < netlist->types.count; t++)
            found |= netlist->types.at[t].kind == TYPE_BLACK_BOX &&
                     matches(globs->at[g], netlist->types.at[t].name);
        if (!found)
            list_unmatched(netlist, "--black-box", globs->at[g]);
    }
}
