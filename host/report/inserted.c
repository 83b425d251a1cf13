/* What the test hardware costs, and what of it no run tests. */
#include "report/sections.h"
#include "rtl/estimate.h"

static void put_part(FILE *out, const char *name, uint64_t count) {
    fputs("\n<tr>", out);
    text_cell(out, name);
    number_cell(out, grouped(count));
}

void put_inserted(const Page *page) {
    FILE *out = page->out;
    const Summary *summary = &page->folder->summary;
    if (summary->design_area > 0 && summary->added_area > 0)
        fprintf(out,
                "<p>The test adds an area of about <b>%s</b> to the design's %s, which is %.0f%%. "
                "That is an estimate before synthesis, in the Liberty file's unit.</p>\n",
                grouped((uint64_t)summary->added_area).text,
                grouped((uint64_t)summary->design_area).text,
                100 * summary->added_area / summary->design_area);
    else
        fputs("<p>The cells have no areas. With <code>--lib</code>, this page states the area that "
              "the test adds.</p>\n",
              out);
    Inserted inserted = inserted_parts(page->folder->circuit, page->folder->chip);
    fputs(
        "<p>These inserted gates lie in the design's signal paths. The test goes through one side "
        "of each, so a fault on the other side can break the design and still pass. The test "
        "coverage does not count them.</p>\n",
        out);
    open_table(out, "Inserted logic|#Count");
    put_part(out, "Multiplexers of input wrappers", inserted.input_wrappers);
    put_part(out, "Switches of clocks, resets and enables", inserted.multiplexers);
    put_part(out, "Gates that hold an output or a pin", inserted.holds);
    put_part(out, "Latches in front of black boxes", inserted.freezes);
    fputs("\n<tr class=\"total\">", out);
    text_cell(out, "Untested stuck-at faults on their pins");
    number_cell(out, grouped(inserted_untested_faults(&inserted)));
    close_table(out);
    fprintf(out, "<p>%s <code>lbist campaign --into gates</code> tries each fault.</p>\n",
            page->folder->chip->guard
                ? "Each run reads the shared control lines back from the design."
                : "This chip has no guard, so the shared control lines are untested as well.");
}
