#include "chip/prpg/spares.h"
#include "report/sections.h"

/* The diagram reads from top to bottom, so that it suits a narrow page too. */
enum { WIDTH = 440, ROW_WIDTH = 330, ROW_HEIGHT = 44, ROW_PITCH = 68, GAP = 6, MOST_BOXES = 4 };

typedef struct {
    FILE *out;
    int y; /* Of the next row. */
} Diagram;

static void draw_box(FILE *out, const char *style, int x, int y, int width, const char *title,
                     const char *detail) {
    fprintf(out,
            "<rect class=\"box %s\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"5\"/>"
            "<text class=\"name\" x=\"%d\" y=\"%d\">%s</text><text x=\"%d\" y=\"%d\">%s</text>\n",
            style, x, y, width, ROW_HEIGHT, x + width / 2, y + 19, title, x + width / 2, y + 35,
            detail);
}

static void draw_arrow_down(Diagram *diagram) {
    fprintf(diagram->out, "<path class=\"wire\" d=\"M%d %dv%dm-4 -6l4 6l4 -6\"/>\n", ROW_WIDTH / 2,
            diagram->y - ROW_PITCH + ROW_HEIGHT, ROW_PITCH - ROW_HEIGHT - 1);
}

/* Takes over `detail`. */
static void draw_stage(Diagram *diagram, const char *title, char *detail) {
    draw_arrow_down(diagram);
    draw_box(diagram->out, "", 1, diagram->y, ROW_WIDTH, title, detail);
    diagram->y += ROW_PITCH;
    free(detail);
}

/* A row of numbered boxes. A long one leaves out its middle. */
static void draw_row(Diagram *diagram, const char *name, const uint32_t *sizes, uint32_t count,
                     const char *unit) {
    int boxes = (int)MIN(count, MOST_BOXES), pitch = (ROW_WIDTH + GAP) / boxes;
    for (int box = 0; box < boxes; box++) {
        uint32_t index = box == boxes - 1 ? count - 1 : (uint32_t)box;
        bool left_out = count > MOST_BOXES && box == boxes - 2;
        char title[32], detail[32];
        snprintf(title, sizeof title, "%s %u", name, index);
        snprintf(detail, sizeof detail, "%u %s%s", sizes[index], unit,
                 sizes[index] == 1 ? "" : "s");
        draw_box(diagram->out, left_out ? "more" : "", 1 + box * pitch, diagram->y, pitch - GAP,
                 left_out ? "&hellip;" : title, left_out ? "" : detail);
    }
}

/* A box to the right of the row, and a wire to it. */
static void draw_aside(Diagram *diagram, const char *style, const char *title, const char *detail) {
    enum { WIRE = 20 };
    fprintf(diagram->out, "<path class=\"wire\" d=\"M%d %dh%d\"/>", ROW_WIDTH + 1,
            diagram->y + ROW_HEIGHT / 2, WIRE);
    draw_box(diagram->out, style, ROW_WIDTH + WIRE + 1, diagram->y, WIDTH - ROW_WIDTH - WIRE - 2,
             title, detail);
}

static void draw_prpg(Diagram *diagram, const Chip *chip) {
    uint32_t bits[MAX_UNITS], taps = 0;
    for (uint32_t unit = 0; unit < MAX_UNITS; unit++)
        bits[unit] = chip->unit_bits;
    draw_row(diagram, chip->code > 1 ? "Unit" : "LFSR", bits, chip->units, "bit");
    if (chip->spare)
        draw_aside(diagram, "spare", "Spare", "for any unit");
    diagram->y += ROW_PITCH;
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        taps = MAX(taps, chip->chains[chain].tap_count);
    draw_stage(diagram, taps > 1 ? "Phase shifter" : "No phase shifter",
               string_format("%s%u tap%s for each chain%s", taps > 1 ? "up to " : "", taps,
                             taps > 1 ? "s" : "", chip->inverter ? ", then random inversion" : ""));
}

static void draw_diagram(FILE *out, const Chip *chip, const Circuit *circuit) {
    Diagram diagram = {out, 1};
    fprintf(out,
            "<figure><figcaption>From seed to signature</figcaption><svg viewBox=\"0 0 %d %d\" "
            "role=\"img\" aria-label=\"The test hardware\">\n",
            WIDTH, 3 * ROW_PITCH + ROW_HEIGHT + 2);
    draw_prpg(&diagram, chip);
    uint32_t chains[MAX_BUNDLES] = {0};
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        chains[chip->chains[chain].bundle]++;
    draw_arrow_down(&diagram);
    draw_row(&diagram, "Bundle", chains, chip->bundle_count, "chain");
    char *cells = string_format("%s cells", grouped(circuit->cells.count).text);
    draw_aside(&diagram, "circuit", "Circuit", cells);
    free(cells);
    diagram.y += ROW_PITCH;
    draw_stage(&diagram, "MISR", string_format("%u-bit signature", chip->misr_bits));
    fputs("</svg></figure>\n", out);
}

static void put_count_row(FILE *out, const char *name, uint64_t count) {
    fputs("\n<tr>", out);
    text_cell(out, name);
    number_cell(out, grouped(count));
}

void put_hardware(const Page *page) {
    const Chip *chip = page->folder->chip;
    const Circuit *circuit = page->folder->circuit;
    uint32_t cells[CELL_FLOP + 1] = {0};
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        cells[circuit->cells.at[cell].kind]++;
    fputs("<div class=\"figures\">", page->out);
    draw_diagram(page->out, chip, circuit);
    open_table(page->out, "Part|#Count");
    put_count_row(page->out, "Scanned flip-flops", cells[CELL_FLOP]);
    put_count_row(page->out, "Input wrapper cells", cells[CELL_INPUT]);
    put_count_row(page->out, "Output wrapper cells", cells[CELL_OUTPUT]);
    put_count_row(page->out, "Chains", chip->chain_count);
    put_count_row(page->out, "Cells in the longest chain", chip->length);
    put_count_row(page->out, "Bundles", chip->bundle_count);
    put_count_row(page->out, "Working PRPG bits", chip->units * chip->unit_bits);
    put_count_row(page->out, "Checkers", chip->code > 1 ? chip->units + chip->spare : 0);
    close_table(page->out);
    fputs("</div>\n", page->out);
}

static void put_reliability(FILE *out, const Chip *chip) {
    static const double rates[] = {DEFAULT_DEFECT_RATE / 100, DEFAULT_DEFECT_RATE / 10,
                                   DEFAULT_DEFECT_RATE, DEFAULT_DEFECT_RATE * 5};
    uint32_t bits = chip->units * chip->unit_bits;
    fputs("<p>The chance that the PRPG still works, if each inverter's worth of area fails "
          "independently with probability p. The areas are estimates, and these values of p are "
          "examples: <code>lbist spares</code> takes your own.</p>\n",
          out);
    open_table(out, "#p|#Without a spare|#With a spare and its switch");
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        SpareDesign design =
            spares_evaluate(bits, chip->units, spares_estimate_areas(bits, chip->units), rates[i]);
        fprintf(
            out,
            "\n<tr><td class=\"n\">%.6f</td><td class=\"n\">%.2f%%</td><td class=\"n\">%.2f%%</td>",
            rates[i], 100 * design.reliability_without_spare, 100 * design.reliability);
    }
    close_table(out);
}

void put_repair(const Page *page) {
    const Chip *chip = page->folder->chip;
    if (chip->spare) {
        fputs("<p>If a unit fails for good, the firmware writes these values and runs the interval "
              "again. The patterns and the golden signatures stay the same.</p>\n",
              page->out);
        open_table(page->out, "#Failed unit|SWITCH (hex)|SPARE_TAPS (hex)");
        for (uint32_t i = 0; i < page->image->repairs.count; i++) {
            const ListedRepair *repair = &page->image->repairs.at[i];
            fputs("\n<tr>", page->out);
            number_cell(page->out, grouped(repair->unit));
            code_cell(page->out, switch_text(repair).text);
            code_cell(page->out, taps_text(page->image, repair).text);
        }
        close_table(page->out);
    } else {
        fprintf(page->out,
                "<p>This PRPG has no spare%s, so a fault in it cannot be repaired.</p>\n",
                chip->code > 1 ? "" : " and no checker");
    }
    if (chip->code > 1)
        put_reliability(page->out, chip);
}
