#include "report/chart.h"
#include "report/sections.h"

const char *test_title(TestKind kind) {
    static const char *const titles[TEST_KINDS] = {"Stuck-at", "Launch on capture",
                                                   "Launch on shift"};
    return titles[kind];
}

double share_of(const FaultCounts *counts, double faults) {
    return counts->total ? 100 * faults / (double)counts->total : 100;
}

static void add_curve(Series *series, const Curve *curve, bool by_bytes,
                      const FaultCounts *counts) {
    for (uint32_t i = 0; i < curve->count; i++) {
        const CurvePoint *point = &curve->at[i];
        PUSH(series->points,
             (ChartPoint){(double)(by_bytes ? point->cost.bytes : point->cost.cycles),
                          share_of(counts, (double)point->detected)});
    }
}

static void draw_coverage(const Page *page, uint32_t index, bool by_bytes) {
    const FaultCounts *counts = &page->counts[index];
    const Curve *random = &page->random_curves[index];
    TestKind kind = page->folder->coverage[index].kind;
    char *title =
        string_format("%s coverage against %s", test_title(kind), by_bytes ? "bytes" : "cycles");
    Chart chart = {title, by_bytes ? "Image bytes" : "Test cycles", "Fault list detected, %",
                   .coverage = true};
    Series *test = chart_add(&chart, "This test");
    add_curve(test, &page->folder->summary.tests[kind].curve, by_bytes, counts);
    if (random->count && test->points.count) {
        Series *alone = chart_add(&chart, "Random patterns alone");
        add_curve(alone, random, by_bytes, counts);
        /* More flash buys random patterns nothing. */
        ChartPoint end = {test->points.at[test->points.count - 1].x,
                          alone->points.at[alone->points.count - 1].y};
        if (by_bytes && end.x > alone->points.at[alone->points.count - 1].x)
            PUSH(alone->points, end);
    }
    chart_add_guide(&chart, "Not proved untestable",
                    share_of(counts, (double)(counts->total - counts->of[CLASS_REDUNDANT])));
    chart_draw(page->out, &chart);
    free(title);
}

void put_coverage(const Page *page) {
    fputs(
        "<p>Cycles and bytes count from the start of the image. Random patterns alone run on the "
        "same hardware, and get at most as many cycles as this test.</p>\n<div class=\"figures\">",
        page->out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        draw_coverage(page, i, false);
        draw_coverage(page, i, true);
    }
    fputs("</div>\n", page->out);
}

static const struct {
    FaultClass fault_class;
    const char *meaning;
} classes[] = {
    {CLASS_DETECTED, "Changes the signature of at least one interval"},
    {CLASS_REDUNDANT, "Proved untestable in test mode, with this clocking"},
    {CLASS_UNREACHABLE, "Testable, but proved out of reach of the allowed top-up"},
    {CLASS_ABORTED, "Tried, and left undecided"},
    {CLASS_SKIPPED, "Not tried, or cut by a budget"},
};

static void put_class_table(FILE *out, const FaultCounts *counts) {
    open_table(out, "Class|#Faults|#Share|Meaning");
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        uint64_t count = counts->of[classes[i].fault_class];
        fputs("\n<tr>", out);
        text_cell(out, fault_class_name(classes[i].fault_class));
        number_cell(out, grouped(count));
        number_cell(out, percentage(count, MAX(counts->total, 1)));
        text_cell(out, classes[i].meaning);
    }
    fputs("\n<tr class=\"total\"><td>total</td>", out);
    number_cell(out, grouped(counts->total));
    fputs("<td></td><td></td>", out);
    close_table(out);
}

void put_classes(const Page *page) {
    fputs("<p>The faults that the patterns aim at, in the logic between the scan cells. The list "
          "leaves out clock, reset and scan lines and the inside of X-bounded cells, and sees a "
          "port from its wrapper. So its shares are no coverage of the design.</p>\n",
          page->out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        const Coverage *coverage = &page->folder->coverage[i];
        fprintf(page->out, "<h3>%s, %u capture clock%s</h3>\n", test_title(coverage->kind),
                coverage->captures, coverage->captures == 1 ? "" : "s");
        put_class_table(page->out, &page->counts[i]);
    }
}
