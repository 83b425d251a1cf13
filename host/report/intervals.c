#include "report/sections.h"

static void put_interval_row(FILE *out, size_t index, const json_t *row, const json_t *listed) {
    static const char *const counts[] = {"patterns", "seeds", "stream_patterns", "vector_patterns",
                                         "cycles",   "bytes", "detected"};
    fputs("\n<tr>", out);
    number_cell(out, grouped((long long)index));
    text_cell(out, member_text(row, "model"));
    text_cell(out, member_text(row, "phase"));
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        number_cell(out, grouped(member_int(row, counts[i])));
    code_cell(out, member_text(listed, "signature"));
}

static void put_way(FILE *out, const json_t *summary, const char *key, const char *title) {
    const json_t *way = json_object_get(summary, key);
    fputs("\n<tr>", out);
    text_cell(out, title);
    number_cell(out, grouped(member_int(way, "patterns")));
    number_cell(out, grouped(member_int(way, "bits")));
}

void put_intervals(const Page *page) {
    const json_t *summary = page->folder->summary, *row;
    const json_t *chain_test = json_object_get(page->image, "flush");
    open_table(page->out, "Patterns from|#Patterns|#Stored bits");
    put_way(page->out, summary, "random", "The random phase");
    put_way(page->out, summary, "seeds", "Top-up seeds");
    put_way(page->out, summary, "streams", "Streams");
    put_way(page->out, summary, "vectors", "Stored vectors");
    close_table(page->out);
    fprintf(
        page->out,
        "<p>Each interval starts from nothing and ends on a golden signature. The longest takes "
        "%s cycles. Before them a chain test of %s cycles tests the controller; its signature is "
        "<code>%s</code>. New faults are those that no earlier interval detects.</p>\n",
        grouped(member_int(summary, "longest_interval_cycles")).text,
        grouped(member_int(chain_test, "cycles")).text, member_text(chain_test, "signature"));
    open_table(page->out, "#Interval|Model|Phase|#Patterns|#Seeds|#Streamed|#Vectors|#Cycles|"
                          "#Bytes|#New faults|Signature");
    size_t i;
    json_array_foreach (json_object_get(summary, "interval_table"), i, row)
        put_interval_row(page->out, i, row,
                         json_array_get(json_object_get(page->image, "interval_list"), i));
    close_table(page->out);
}
