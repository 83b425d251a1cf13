/* The faults of the whole netlist, by class and by module. */
#include "report/sections.h"

Number coverage_number(const PinCounts *counts) {
    return percentage(pin_counts_covered(counts), pin_counts_relevant(counts));
}

void put_left_out(const Page *page) {
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        const PinCounts *counts = &page->netlist[i];
        uint64_t left = pin_counts_relevant(counts) - pin_counts_covered(counts);
        fprintf(page->out, "<p><b>%s:</b> %s of %s faults %s left out",
                test_title(page->folder->coverage[i].kind), left ? grouped(left).text : "none",
                grouped(pin_counts_total(counts)).text, left == 1 ? "is" : "are");
        const char *separator = ":";
        for (PinReason reason = 0; reason < REASON_COUNT; reason++) {
            if (!is_left_out(reason) || !counts->of[reason])
                continue;
            fprintf(page->out, "%s %s ", separator, grouped(counts->of[reason]).text);
            put_text(page->out, reason_texts[reason].words);
            separator = ";";
        }
        fputs(".</p>\n", page->out);
    }
}

static const char *const meanings[PIN_CLASSES] = {
    [PIN_DETECTED] = "Changes the signature of an interval",
    [PIN_IMPLIED] = "Makes every run fail",
    [PIN_REDUNDANT] = "Cannot change what the chip does in use",
    [PIN_CONSTRAINED] = "Matters in use, but the test's rules or clocking hide it",
    [PIN_EXCLUDED] = "Lies outside what test mode can see",
    [PIN_UNDETECTED] = "Testable or undecided, and not in the image",
};

static void put_row(FILE *out, const char *name, uint64_t count, const PinCounts *counts,
                    const char *words) {
    text_cell(out, name);
    number_cell(out, grouped(count));
    number_cell(out, percentage(count, MAX(pin_counts_total(counts), 1)));
    text_cell(out, words);
}

static void put_class(FILE *out, const PinCounts *counts, PinClass pin_class) {
    fputs("\n<tr>", out);
    put_row(out, pin_class_names[pin_class], pin_counts_of_class(counts, pin_class), counts,
            meanings[pin_class]);
    for (PinReason reason = 0; reason < REASON_COUNT; reason++) {
        if (reason_texts[reason].pin_class != pin_class || !counts->of[reason] ||
            pin_class == PIN_DETECTED || pin_class == PIN_REDUNDANT)
            continue;
        fputs("\n<tr class=\"reason\">", out);
        put_row(out, reason_texts[reason].key, counts->of[reason], counts,
                reason_texts[reason].words);
    }
}

void put_netlist(const Page *page) {
    FILE *out = page->out;
    fputs("<p>There are two faults on every port and every connected pin: clock, reset and scan "
          "pins, latches and black boxes included, supplies and physical cells left out. Counts "
          "are uncollapsed, and shares are rounded down.</p>\n",
          out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        const PinCounts *counts = &page->netlist[i];
        fprintf(out, "<h3>%s</h3>\n", test_title(page->folder->coverage[i].kind));
        open_table(out, "Class|#Faults|#Share|Meaning");
        for (PinClass pin_class = 0; pin_class < PIN_CLASSES; pin_class++)
            put_class(out, counts, pin_class);
        fputs("\n<tr class=\"total\">", out);
        put_row(out, "total", pin_counts_total(counts), counts, "");
        close_table(out);
        fprintf(out,
                "<p class=\"formula\">Test coverage = (detected + implied) / (total &minus; "
                "redundant) = %s / %s = <b>%s</b></p>\n",
                grouped(pin_counts_covered(counts)).text, grouped(pin_counts_relevant(counts)).text,
                coverage_number(counts).text);
    }
}

static void put_module_row(FILE *out, const ModuleRow *row, double area) {
    fputs("\n<tr>", out);
    code_cell(out, row->name);
    number_cell(out, grouped(row->cells.count));
    if (area > 0)
        fprintf(out, "<td class=\"n\">%.1f%%</td>", 100 * row->area / area);
    for (PinClass pin_class = 0; pin_class < PIN_CLASSES; pin_class++)
        number_cell(out, grouped(pin_counts_of_class(&row->faults, pin_class)));
    number_cell(out, coverage_number(&row->faults));
}

#define CLASS_HEADS "#Detected|#Implied|#Redundant|#Constrained|#Excluded|#Undetected|#Coverage"

void put_modules(const Page *page) {
    double area = netlist_area(page->folder->circuit->netlist);
    fputs("<p>Each row has a module's own cells, and the first has the ports too. The modules come "
          "from the names of the instances. <code>lbist export --modules</code> writes this as "
          "CSV.</p>\n",
          page->out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        fprintf(page->out, "<h3>%s</h3>\n", test_title(page->folder->coverage[i].kind));
        open_table(page->out,
                   area > 0 ? "Module|#Cells|#Area|" CLASS_HEADS : "Module|#Cells|" CLASS_HEADS);
        for (uint32_t row = 0; row < page->modules[i].rows.count; row++)
            put_module_row(page->out, &page->modules[i].rows.at[row], area);
        close_table(page->out);
    }
}
