#include "report/sections.h"

static void put_interval_row(const Page *page, uint32_t index) {
    FILE *out = page->out;
    const IntervalSummary *row = &page->folder->summary.intervals.at[index];
    const uint64_t counts[] = {row->patterns,        row->seeds,  row->stream_patterns,
                               row->vector_patterns, row->cycles, row->bytes,
                               row->detected};
    fputs("\n<tr>", out);
    number_cell(out, grouped(index));
    text_cell(out, test_name(row->kind));
    text_cell(out, interval_phase_names[row->phase]);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        number_cell(out, grouped(counts[i]));
    code_cell(out, signature_text(page->image, &page->image->intervals.at[index]).text);
}

static void put_way(FILE *out, const StoredPatterns *way, const char *title) {
    fputs("\n<tr>", out);
    text_cell(out, title);
    number_cell(out, grouped(way->patterns));
    number_cell(out, grouped(way->bits));
}

void put_intervals(const Page *page) {
    const Summary *summary = &page->folder->summary;
    const ListedInterval *chain_test = &page->image->chain_test;
    open_table(page->out, "Patterns from|#Patterns|#Stored bits");
    put_way(page->out, &summary->random, "The random phase");
    put_way(page->out, &summary->seeds, "Top-up seeds");
    put_way(page->out, &summary->streams, "Streams");
    put_way(page->out, &summary->vectors, "Stored vectors");
    close_table(page->out);
    fprintf(
        page->out,
        "<p>Each interval starts from nothing and ends on a golden signature. The longest takes "
        "%s cycles. Before them a chain test of %s cycles tests the controller; its signature is "
        "<code>%s</code>. New faults are those that no earlier interval detects.</p>\n",
        grouped(summary->longest_interval_cycles).text, grouped(chain_test->totals.cycles).text,
        signature_text(page->image, chain_test).text);
    open_table(page->out, "#Interval|Model|Phase|#Patterns|#Seeds|#Streamed|#Vectors|#Cycles|"
                          "#Bytes|#New faults|Signature");
    for (uint32_t i = 0; i < summary->intervals.count; i++)
        put_interval_row(page, i);
    close_table(page->out);
}
