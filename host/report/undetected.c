/* The faults of the netlist that no run would show, by module. report.js searches them. */
#include <string.h>

#include "report/sections.h"

typedef struct {
    FILE *out;
    const Coverage *coverage;
    PinNames names;
} Lister;

static uint64_t unseen(const PinCounts *counts) {
    return pin_counts_total(counts) - pin_counts_covered(counts);
}

static int most_left_out_first(const void *left, const void *right) {
    const ModuleRow *a = left, *b = right;
    uint64_t first = pin_counts_relevant(&a->faults) - pin_counts_covered(&a->faults);
    uint64_t second = pin_counts_relevant(&b->faults) - pin_counts_covered(&b->faults);
    return first != second ? first > second ? -1 : 1 : strcmp(a->name, b->name);
}

static void put_pins(const Lister *lister, uint32_t first, uint32_t count, PinClass pin_class) {
    for (uint32_t fault = 2 * first; fault < 2 * (first + count); fault++) {
        const ReasonText *reason = &reason_texts[lister->coverage->reasons[fault]];
        if (reason->pin_class != pin_class)
            continue;
        char *name = pin_fault_name(&lister->names, test_model(lister->coverage->kind), fault);
        fprintf(lister->out, "%-12s%-13s", pin_class_names[pin_class], reason->key);
        put_text(lister->out, name);
        fputc('\n', lister->out);
        free(name);
    }
}

/* One block of text, not an element for each fault, keeps a long list quick to open. */
static void put_module(const Lister *lister, const ModuleRow *row, bool has_ports, bool open) {
    const Netlist *netlist = lister->names.netlist;
    FILE *out = lister->out;
    fprintf(out, "<details class=\"module\"%s><summary><code>", open ? " open" : "");
    put_text(out, row->name);
    fprintf(out, "</code> <span>%s", coverage_number(&row->faults).text);
    for (PinClass pin_class = PIN_UNDETECTED; pin_class >= PIN_REDUNDANT; pin_class--)
        if (pin_counts_of_class(&row->faults, pin_class))
            fprintf(out, ", %s %s", grouped(pin_counts_of_class(&row->faults, pin_class)).text,
                    pin_class_names[pin_class]);
    fputs("</span></summary><pre>", out);
    for (PinClass pin_class = PIN_UNDETECTED; pin_class >= PIN_REDUNDANT; pin_class--) {
        put_pins(lister, 0, has_ports ? netlist->ports.count : 0, pin_class);
        for (const uint32_t *cell = row->cells.at; cell < row->cells.at + row->cells.count; cell++)
            put_pins(lister, pin_number(netlist, *cell, 0),
                     instance_type(netlist, *cell)->pins.count, pin_class);
    }
    fputs("</pre></details>\n", out);
}

static void put_lists(const Lister *lister, const ModuleTable *table, bool open) {
    uint32_t count = table->rows.count;
    ModuleRow *rows = memcpy(NEW(ModuleRow, count), table->rows.at, count * sizeof *rows);
    qsort(rows, count, sizeof *rows, most_left_out_first);
    for (const ModuleRow *row = rows; row < rows + count; row++)
        if (unseen(&row->faults))
            put_module(lister, row, row->name == table->rows.at[0].name, open);
    free(rows);
}

void put_undetected(const Page *page) {
    enum { FEW = 40 };
    fputs("<p>Every fault that is neither detected nor implied, with its class and reason.</p>\n"
          "<p class=\"search\"><input type=\"search\" id=\"search\" aria-label=\"Search the "
          "untested faults\" placeholder=\"Search by module, net, class or reason\"> <output "
          "id=\"found\"></output></p>\n",
          page->out);
    Lister lister = {page->out, NULL, pin_names_new(page->folder->circuit->netlist)};
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        uint64_t count = unseen(&page->netlist[i]);
        lister.coverage = &page->folder->coverage[i];
        fprintf(page->out, "<h3>%s: %s</h3>\n", test_title(lister.coverage->kind),
                count ? grouped(count).text : "none");
        put_lists(&lister, &page->modules[i], count <= FEW);
    }
    pin_names_free(&lister.names);
}
