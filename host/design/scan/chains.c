/* Scan chains that a netlist came with. */
#include "design/scan/rules.h"

enum { MAX_LOCKUPS = 4 }; /* Latches between two cells of a chain. */

/* What shifts into a flip-flop or an output. */
typedef struct {
    uint32_t port, flop; /* At least one is NONE. */
    bool inverted;       /* Against the port, or that flip-flop's state. */
    uint32_t lockups[MAX_LOCKUPS], lockup_count;
} Link;

static Link link_from(Rules *rules, Origin origin) {
    Link link = {.port = NONE, .flop = NONE};
    while (origin.net != NONE) {
        Driver driver = rules->wiring->drivers[origin.net];
        link.inverted ^= origin.inverted;
        if (driver.instance == NONE) {
            link.port = driver.pin;
            break;
        }
        const CellType *type = instance_type(rules->netlist, driver.instance);
        if (!pin_shows_state(&type->pins.at[driver.pin]) ||
            rules->netlist->instances.at[driver.instance].excluded)
            break;
        link.inverted ^= type->pins.at[driver.pin].function & 1;
        if (type->kind == TYPE_FLOP)
            link.flop = driver.instance;
        if (type->kind != TYPE_LATCH || link.lockup_count == MAX_LOCKUPS)
            break;
        link.lockups[link.lockup_count++] = driver.instance;
        origin = wiring_origin(rules->wiring, driver.instance, type->next);
    }
    return link;
}

static Link link_into(Rules *rules, uint32_t flop) {
    return link_from(
        rules, wiring_origin(rules->wiring, flop, instance_type(rules->netlist, flop)->scan_in));
}

static bool can_shift(Rules *rules, uint32_t instance) {
    const CellType *type = instance_type(rules->netlist, instance);
    if (!type->scan_in || rules->modes[instance].role != ROLE_SCAN)
        return false;
    uint32_t enable = wiring_origin(rules->wiring, instance, type->scan_enable).net;
    return wiring_is_port(rules->wiring, enable) || rules->modes[instance].scan_is_data;
}

static void set_lockups_apart(Rules *rules, const Link *link) {
    for (uint32_t i = 0; i < link->lockup_count; i++)
        rules->modes[link->lockups[i]].role = ROLE_APART;
}

static ExistingChain follow(Rules *rules, uint32_t head, const uint32_t *successors) {
    ExistingChain chain = {.scan_in =
                               rules->netlist->ports.at[link_into(rules, head).port].terminal.name};
    bool inverted = false;
    for (uint32_t flop = head; flop != NONE; flop = successors[flop]) {
        Link link = link_into(rules, flop);
        inverted ^= link.inverted;
        if (!rules->modes[flop].scan_is_data)
            set_lockups_apart(rules, &link);
        PUSH(chain.cells, flop);
        PUSH(chain.inverted, inverted);
    }
    return chain;
}

/* Of several outputs that show a chain's end, the last is the one that scan insertion added. */
static void find_scan_outs(Rules *rules, const uint32_t *chain_of) {
    for (uint32_t i = 0; i < rules->netlist->ports.count; i++) {
        const Port *port = &rules->netlist->ports.at[i];
        if (!rules_port_is_read(rules, i))
            continue;
        Link link = link_from(rules, wiring_net_origin(rules->wiring, port->net));
        if (link.flop == NONE || chain_of[link.flop] == NONE)
            continue;
        ExistingChain *chain = &rules->circuit->existing_chains.at[chain_of[link.flop]];
        if (chain->cells.at[chain->cells.count - 1] != link.flop)
            continue;
        chain->scan_out = port->terminal.name;
        chain->out_inverted = link.inverted != chain->inverted.at[chain->cells.count - 1];
    }
}

/* With most flip-flops in chains, the rest were left out on purpose, unless --exclude broke one. */
static void bound_unchained(Rules *rules, const uint32_t *chain_of) {
    uint32_t flops = 0, chained = 0, count = rules->netlist->instances.count;
    for (uint32_t i = 0; i < count; i++) {
        if (rules->netlist->instances.at[i].excluded && instance_type(rules->netlist, i)->scan_in)
            return;
        flops += rules->modes[i].role == ROLE_SCAN;
        chained += chain_of[i] != NONE && !rules->modes[i].scan_is_data;
    }
    for (uint32_t i = 0; i < count && chained * 2 > flops; i++)
        if (rules->modes[i].role == ROLE_SCAN && chain_of[i] == NONE)
            rules->modes[i].role = ROLE_X_BOUNDED;
}

static void build_chains(Rules *rules, const Indices *shifters) {
    uint32_t count = rules->netlist->instances.count;
    uint32_t *successors = NEW(uint32_t, count), *chain_of = NEW(uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        successors[i] = chain_of[i] = NONE;
    for (uint32_t i = 0; i < shifters->count; i++) {
        uint32_t before = link_into(rules, shifters->at[i]).flop;
        if (before != NONE && successors[before] == NONE)
            successors[before] = shifters->at[i];
    }
    for (uint32_t i = 0; i < shifters->count; i++) {
        if (link_into(rules, shifters->at[i]).port == NONE)
            continue;
        ExistingChain chain = follow(rules, shifters->at[i], successors);
        for (uint32_t k = 0; k < chain.cells.count; k++)
            chain_of[chain.cells.at[k]] = rules->circuit->existing_chains.count;
        PUSH(rules->circuit->existing_chains, chain);
    }
    find_scan_outs(rules, chain_of);
    bound_unchained(rules, chain_of);
    free(successors);
    free(chain_of);
}

void chains_find(Rules *rules) {
    Indices shifters = {0};
    for (uint32_t i = 0; i < rules->netlist->instances.count; i++)
        if (can_shift(rules, i))
            PUSH(shifters, i);
    if (shifters.count)
        build_chains(rules, &shifters);
    free(shifters.at);
}
