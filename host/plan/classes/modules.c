#include "plan/classes/modules.h"

#include <string.h>

static void count_pins(PinCounts *counts, const uint8_t *reasons, size_t first, uint32_t pins) {
    PinCounts more = pin_counts(reasons + 2 * first, 2 * pins);
    for (PinReason reason = 0; reason < REASON_COUNT; reason++)
        counts->of[reason] += more.of[reason];
}

static ModuleRow *row_for(ModuleTable *table, NameTable *paths, const char *instance) {
    size_t length = parent_length(instance);
    uint32_t row = length ? names_find(paths, instance, length) : 0;
    if (row == NONE) {
        const char *path = arena_string(&table->names, instance, length);
        row = names_add(paths, path, table->rows.count);
        PUSH(table->rows, (ModuleRow){.name = path});
    }
    return &table->rows.at[row];
}

static int by_name(const void *left, const void *right) {
    return strverscmp(((const ModuleRow *)left)->name, ((const ModuleRow *)right)->name);
}

ModuleTable module_table_new(const Netlist *netlist, const uint8_t *reasons) {
    ModuleTable table = {0};
    NameTable paths = {0};
    PUSH(table.rows, (ModuleRow){.name = netlist->name});
    count_pins(&table.rows.at[0].faults, reasons, 0, netlist->ports.count);
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        const CellType *type = instance_type(netlist, i);
        if (cell_is_physical(type))
            continue;
        ModuleRow *row = row_for(&table, &paths, netlist->instances.at[i].name);
        PUSH(row->cells, i);
        row->area += type->area;
        count_pins(&row->faults, reasons, pin_number(netlist, i, 0), type->pins.count);
    }
    qsort(table.rows.at + 1, table.rows.count - 1, sizeof *table.rows.at, by_name);
    names_free(&paths);
    return table;
}

void module_table_free(ModuleTable *table) {
    for (uint32_t i = 0; i < table->rows.count; i++)
        free(table->rows.at[i].cells.at);
    free(table->rows.at);
    arena_free(&table->names);
}
