/* The netlist in a build folder: MAGIC, then numbers as LEB128 and strings with their length, then
   a little-endian CRC-32. One set of functions both writes and reads, so the two cannot differ. */
#include "design/scan/store.h"

#include <string.h>
#include <zlib.h>

#include "base/output.h"
#include "design/scan/rules.h"

static const char MAGIC[] = "lbist netlist\n";
enum { VERSION = 1, MAGIC_BYTES = sizeof MAGIC - 1, CRC_BYTES = 4 };

typedef struct {
    Netlist *netlist;
    Bytes written;
    const uint8_t *at, *end; /* NULL while writing. */
    bool damaged;
} Store;

static uint32_t read_number(Store *store) {
    uint32_t value = 0;
    for (int shift = 0; shift < 32 && store->at < store->end; shift += 7) {
        value |= (uint32_t)(*store->at & 0x7f) << shift;
        if (*store->at++ < 0x80)
            return value;
    }
    store->damaged = true;
    return 0;
}

/* Writes the value or reads it, and gives it. What is read is at most `most`. */
static uint32_t number(Store *store, uint32_t value, uint32_t most) {
    if (store->at) {
        value = read_number(store);
        store->damaged |= value > most;
        return store->damaged ? 0 : value;
    }
    uint32_t rest = value;
    for (; rest >= 0x80; rest >>= 7)
        PUSH(store->written, (uint8_t)(rest | 0x80));
    PUSH(store->written, (uint8_t)rest);
    return value;
}

/* Every element takes a byte or more, which bounds what a damaged count can allocate. */
static uint32_t count(Store *store, uint32_t value) {
    return number(store, value, store->at ? (uint32_t)(store->end - store->at) : UINT32_MAX);
}

#define SIZE(store, array)                                                                         \
    do {                                                                                           \
        (array).count = count(store, (array).count);                                               \
        if ((store)->at)                                                                           \
            (array).at = allocate((array).room = (array).count, sizeof *(array).at);               \
    } while (0)

/* NULL is stored as the empty string. */
static const char *optional_text(Store *store, const char *value) {
    uint32_t length = count(store, value ? (uint32_t)strlen(value) : 0);
    if (!store->at) {
        for (uint32_t i = 0; value && i < length; i++)
            PUSH(store->written, (uint8_t)value[i]);
        return value;
    }
    store->damaged |= length > store->end - store->at || memchr(store->at, 0, length);
    if (store->damaged || !length)
        return NULL;
    store->at += length;
    return arena_string(&store->netlist->arena, (const char *)store->at - length, length);
}

static const char *text(Store *store, const char *value) {
    value = optional_text(store, value);
    store->damaged |= !value;
    return value ? value : "?";
}

static void transfer_terminal(Store *store, Terminal *terminal) {
    terminal->name = text(store, terminal->name);
    terminal->direction = number(store, terminal->direction, DIRECTION_INOUT);
    terminal->bus = optional_text(store, terminal->bus);
    if (terminal->bus)
        terminal->index = (int32_t)number(store, (uint32_t)terminal->index, UINT32_MAX);
}

/* It may read the first `terms` terms. */
static void transfer_signal(Store *store, const CellType *type, uint32_t terms, Signal *signal) {
    Signal value = number(store, *signal, UINT32_MAX);
    store->damaged |= (signal_term(value) != NONE && signal_term(value) >= terms) ||
                      (signal_pin(value) != NONE && signal_pin(value) >= type->pins.count);
    *signal = store->damaged ? SIGNAL_FALSE : value;
}

static void transfer_logic(Store *store, CellType *type) {
    LogicNetwork *logic = &type->logic;
    SIZE(store, logic->terms);
    for (uint32_t i = 0; i < logic->terms.count && !store->damaged; i++) {
        Term *term = &logic->terms.at[i];
        term->is_xor = number(store, term->is_xor, 1);
        term->count = count(store, term->count);
        store->damaged |= term->count < 2;
        if (store->at) {
            term->first = logic->operands.count;
            for (uint32_t k = 0; k < term->count; k++)
                PUSH(logic->operands, SIGNAL_FALSE);
        }
        for (uint32_t k = 0; k < term->count; k++) {
            transfer_signal(store, type, i, &logic->operands.at[term->first + k]);
            store->damaged |= logic->operands.at[term->first + k] <= SIGNAL_TRUE;
        }
    }
}

static void transfer_area(Store *store, double *area) {
    uint64_t bits;
    memcpy(&bits, area, sizeof bits);
    uint64_t low = number(store, (uint32_t)bits, UINT32_MAX);
    bits = low | (uint64_t)number(store, (uint32_t)(bits >> 32), UINT32_MAX) << 32;
    memcpy(area, &bits, sizeof bits);
}

static void transfer_type(Store *store, CellType *type) {
    type->name = text(store, type->name);
    type->kind = number(store, type->kind, TYPE_BLACK_BOX);
    type->from_library = number(store, type->from_library, 1);
    type->preset_wins = number(store, type->preset_wins, 1);
    type->parameters = optional_text(store, type->parameters);
    transfer_area(store, &type->area);
    SIZE(store, type->pins);
    transfer_logic(store, type);
    uint32_t terms = type->logic.terms.count;
    for (uint32_t i = 0; i < type->pins.count; i++) {
        Pin *pin = &type->pins.at[i];
        transfer_terminal(store, &pin->terminal);
        pin->use = number(store, pin->use, USE_SCAN_ENABLE);
        transfer_signal(store, type, terms, &pin->function);
        transfer_signal(store, type, terms, &pin->off);
    }
    Signal *signals[] = {&type->clock,       &type->next,    &type->clear, &type->preset,
                         &type->scan_enable, &type->scan_in, &type->enable};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        transfer_signal(store, type, terms, signals[i]);
    if (store->at && !store->damaged)
        store->damaged = !cell_is_finished(type);
}

static uint32_t net(Store *store, uint32_t value) {
    return number(store, value, store->netlist->nets.count - 1);
}

static void transfer_nets(Store *store) {
    Netlist *netlist = store->netlist;
    uint32_t nets = count(store, netlist->nets.count - NET_FIRST) + NET_FIRST;
    for (uint32_t i = NET_FIRST; i < nets && !store->damaged; i++) {
        const char *name = text(store, store->at ? NULL : netlist->nets.at[i]);
        if (store->at)
            netlist_new_net(netlist, name);
    }
    SIZE(store, netlist->aliases);
    for (uint32_t i = 0; i < netlist->aliases.count && !store->damaged; i++) {
        Alias *alias = &netlist->aliases.at[i];
        alias->name = text(store, alias->name);
        alias->net = net(store, alias->net);
        if (store->at)
            names_add(&netlist->net_table, alias->name, alias->net);
    }
}

static void transfer_instances(Store *store) {
    Netlist *netlist = store->netlist;
    uint32_t instances = count(store, netlist->instances.count);
    store->damaged |= instances && !netlist->types.count;
    for (uint32_t i = 0; i < instances && !store->damaged; i++) {
        Instance old = store->at ? (Instance){0} : netlist->instances.at[i];
        const char *name = text(store, old.name);
        uint32_t type = number(store, old.type, netlist->types.count - 1);
        uint32_t *nets =
            store->at ? netlist_add_instance(netlist, name, type, 0) : instance_nets(netlist, i);
        for (uint32_t pin = 0; pin < netlist->types.at[type].pins.count; pin++)
            nets[pin] = number(store, nets[pin] + 1, netlist->nets.count) - 1;
    }
}

static void transfer(Store *store) {
    Netlist *netlist = store->netlist;
    netlist->name = text(store, netlist->name);
    netlist->may_float = number(store, netlist->may_float, 1);
    transfer_nets(store);
    SIZE(store, netlist->ports);
    for (uint32_t i = 0; i < netlist->ports.count; i++) {
        transfer_terminal(store, &netlist->ports.at[i].terminal);
        netlist->ports.at[i].net = net(store, netlist->ports.at[i].net);
    }
    SIZE(store, netlist->types);
    for (uint32_t i = 0; i < netlist->types.count && !store->damaged; i++)
        transfer_type(store, &netlist->types.at[i]);
    transfer_instances(store);
}

Bytes design_store(const Circuit *circuit) {
    Store store = {.netlist = circuit->netlist};
    for (size_t i = 0; i < MAGIC_BYTES; i++)
        PUSH(store.written, (uint8_t)MAGIC[i]);
    number(&store, VERSION, VERSION);
    transfer(&store);
    uLong crc = crc32(0, store.written.at, store.written.count);
    for (int i = 0; i < CRC_BYTES; i++)
        PUSH(store.written, (uint8_t)(crc >> 8 * i));
    return store.written;
}

bool design_save(const Circuit *circuit, const char *path, Error *error) {
    Bytes bytes = design_store(circuit);
    bool ok = output_write_file(path, bytes.at, bytes.count, error);
    free(bytes.at);
    return ok;
}

static bool restore(const Input *input, Netlist *netlist, Error *error) {
    const uint8_t *bytes = (const uint8_t *)input->bytes;
    if (input->size <= MAGIC_BYTES + CRC_BYTES || memcmp(bytes, MAGIC, MAGIC_BYTES) != 0)
        return FAIL_AT(error, input->path, 0, "not a design that lbist saved");
    Store store = {
        .netlist = netlist, .at = bytes + MAGIC_BYTES, .end = bytes + input->size - CRC_BYTES};
    uLong crc = crc32_z(0, bytes, input->size - CRC_BYTES);
    uint32_t version = read_number(&store);
    if (version > VERSION)
        return FAIL_AT(error, input->path, 0, "has format version %u, which needs a newer lbist",
                       version);
    for (int i = 0; i < CRC_BYTES; i++)
        store.damaged |= store.end[i] != (uint8_t)(crc >> 8 * i);
    transfer(&store);
    return (!store.damaged && store.at == store.end) ||
           FAIL_AT(error, input->path, 0, "is damaged");
}

Circuit *design_restore(const Input *input, uint32_t rules, Error *error) {
    Netlist *netlist = netlist_new(input->path);
    if (restore(input, netlist, error))
        return elaborate(netlist, rules, error);
    netlist_free(netlist);
    return NULL;
}

Circuit *design_load(const char *path, uint32_t rules, Error *error) {
    Input input;
    if (!input_read_binary(path, &input, error))
        return NULL;
    Circuit *circuit = design_restore(&input, rules, error);
    free(input.bytes);
    return circuit;
}
