/* The run in microseconds, and what other plans would have cost. */
#include "report/chart.h"
#include "report/sections.h"

static void put_time_row(FILE *out, const char *title, double microseconds) {
    fputs("\n<tr>", out);
    text_cell(out, title);
    number_cell(out, grouped((uint64_t)(microseconds + 0.999)));
}

/* Within an interval, time is taken to pass evenly with the cycles. */
static double time_at(const Page *page, uint64_t cycles) {
    const ImageListing *image = page->image;
    uint64_t start = image->chain_test.totals.cycles;
    for (uint32_t i = 0; i < image->intervals.count; i++) {
        uint64_t own = image->intervals.at[i].totals.cycles;
        if (cycles <= start + own)
            return page->starts[i] + (page->starts[i + 1] - page->starts[i]) *
                                         (double)(cycles - MIN(cycles, start)) / (double)own;
        start += own;
    }
    return page->starts[image->intervals.count];
}

static void draw_time(const Page *page, uint32_t index) {
    const FaultCounts *counts = &page->counts[index];
    TestKind kind = page->folder->coverage[index].kind;
    const Curve *curve = &page->folder->summary.tests[kind].curve;
    char *title = string_format("%s coverage against time", test_title(kind));
    Chart chart = {title, "Microseconds from the start", "Fault list detected, %",
                   .coverage = true};
    Series *test = chart_add(&chart, "This test");
    for (uint32_t i = 0; i < curve->count; i++)
        PUSH(test->points, (ChartPoint){time_at(page, curve->at[i].cost.cycles),
                                        share_of(counts, (double)curve->at[i].detected)});
    chart_add_guide(&chart, "Not proved untestable",
                    share_of(counts, (double)(counts->total - counts->of[CLASS_REDUNDANT])));
    chart_draw(page->out, &chart);
    free(title);
}

static void draw_choices(const Page *page, TestKind kind) {
    const Choices *choices = &page->folder->summary.tests[kind].choices;
    char *title = string_format("%s: bytes against cycles", test_title(kind));
    Chart chart = {title, "Test cycles", "Image bytes", .from_zero = true};
    Series *chosen = chart_add(&chart, "Chosen"), *all = chart_add(&chart, "Whole tests");
    chosen->is_dot = true;
    for (const Choice *choice = choices->at; choice < choices->at + choices->count; choice++) {
        ChartPoint point = {(double)choice->cycles, (double)choice->bytes};
        PUSH(all->points, point);
        if (choice->chosen)
            PUSH(chosen->points, point);
    }
    chart_draw(page->out, &chart);
    free(title);
}

static void put_choices(const Page *page, TestKind kind) {
    const Choices *choices = &page->folder->summary.tests[kind].choices;
    for (const Choice *choice = choices->at; choice < choices->at + choices->count; choice++) {
        const uint64_t counts[] = {choice->random, choice->expand, choice->cycles, choice->bytes};
        fputs("\n<tr>", page->out);
        text_cell(page->out, test_name(kind));
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            number_cell(page->out, grouped(counts[i]));
        text_cell(page->out, choice->chosen ? "chosen" : choice->estimated ? "estimated" : "made");
    }
}

void put_time(const Page *page) {
    const Folder *folder = page->folder;
    FILE *out = page->out;
    fprintf(out,
            "<p>Expected of a healthy chip, with a Cortex-M3 at %g MHz that takes a cycle for each "
            "instruction, and the controller at %g MHz. Hooks, writes to flash and waits for "
            "temperature come on top.</p>\n",
            folder->summary.speeds.cpu_mhz, folder->summary.speeds.clock_mhz);
    open_table(out, "Time|#Microseconds");
    put_time_row(out, "From the start to the verdict", page->durations.total);
    put_time_row(out, "With the circuit isolated", page->durations.isolated);
    put_time_row(out, "Bound on a time slice with the least budget", page->durations.slice_bound);
    close_table(out);
    bool has_choices = false;
    fputs("<div class=\"figures\">", out);
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        TestKind kind = folder->coverage[i].kind;
        draw_time(page, i);
        if (folder->summary.tests[kind].choices.count > 1) {
            draw_choices(page, kind);
            has_choices = true;
        }
    }
    fputs("</div>\n", out);
    if (!has_choices)
        return;
    fputs("<p>Other plans of the whole test, before a goal or a budget cuts it. "
          "<code>--random</code> and <code>--expand</code> ask for one.</p>\n",
          out);
    open_table(out, "Model|#Random patterns|#Patterns per seed|#Cycles|#Bytes|Plan");
    for (uint32_t i = 0; i < folder->coverage_count; i++)
        put_choices(page, folder->coverage[i].kind);
    close_table(out);
}
