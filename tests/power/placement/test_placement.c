#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>

#include "design/design.h"
#include "power/placement/placement.h"
#include "tests/support/circuits.h"

#define SMALL_DEF "tests/fuzz/seeds/def/small.def"

static Circuit *small_circuit(void) {
    return circuit_from_verilog("module core(input clk, a, b, output q);\n"
                                "  wire d;\n"
                                "  AND2_X1 first(.A1(a), .A2(b), .ZN(d));\n"
                                "  DFF_X1 \\bit[0] (.CK(clk), .D(d), .Q(q));\n"
                                "endmodule\n"
                                "module small(input clk, input [1:0] in, output out);\n"
                                "  wire q;\n"
                                "  core core(clk, in[0], in[1], q);\n"
                                "  INV_X1 last(.A(q), .ZN(out));\n"
                                "endmodule\n");
}

static void expect_cell_at(const Circuit *circuit, const Placement *placement, const char *name,
                           double x, double y) {
    uint32_t cell = 0;
    while (cell < circuit->cells.count && !strstr(circuit->cells.at[cell].name, name))
        cell++;
    REQUIRE(cell < circuit->cells.count);
    assert_true(placement->cells[cell].x == x && placement->cells[cell].y == y);
}

TEST(a_def_file_places_instances_and_pins_however_it_is_saved) {
    static const char *const filters[] = {"cat", "sed 's/$/\\r/' | gzip", "iconv -t utf16",
                                          "tr 'A-Z ' 'a-z\\t'", "sed 's/ ;$/;/'"};
    Circuit *circuit = small_circuit();
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        expect_status(0, shell("(%s) <" SMALL_DEF " >%s", filters[i], scratch("saved.def")));
        Placement placement;
        Error error;
        REQUIRE_OK(placement_read_def(scratch("saved.def"), circuit, &placement, &error), error);
        assert_true(fabs(placement.width - 4e-6) + fabs(placement.height - 2e-6) < 1e-15);
        expect_cell_at(circuit, &placement, "q", 0.25, 0.75);
        expect_cell_at(circuit, &placement, "in[0]", 1, 0);
        expect_cell_at(circuit, &placement, "in[1]", 0, 0);     /* No pin: at its load. */
        expect_cell_at(circuit, &placement, "out", 0.75, 0.25); /* Unplaced: at its driver. */
        placement_free(&placement);
    }
    circuit_free(circuit);
}

TEST(a_bad_def_file_is_refused_with_line_and_cause) {
    static const char *const cases[][2] = {
        {"head -n 15", "bad.def:15: the file ends where ; should be"},
        {"head -n -1", "the file ends where END DESIGN should be"},
        {"head -n 0", "the file ends where END DESIGN should be"},
        {"sed 's/2000 500/2000 far/'", "bad.def:18: expected a number, not 'far'"},
        {"sed 's/2000 500/2000 nan/'", "bad.def:18: expected a number, not 'nan'"},
        {"sed 's/2000 500/9000 500/'", "bad.def:18: 'last' lies outside DIEAREA"},
        {"sed '14s/;//'", "bad.def:15: expected ;, not '-'"},
        {"sed 's/filler/last/'", "bad.def:19: 'last' is already on line 18"},
        {"sed 's/COVER/UNPLACED/'", "places only 2 of the netlist's 3 instances, and not 'last'"},
        {"sed 's/^DIEAREA.*/DIEAREA ( 0 0 ) ;/'", "bad.def:11: DIEAREA encloses no area"},
        {"sed 's/MICRONS 1000/MICRONS 0/'", "bad.def:6: UNITS must be"},
    };
    Circuit *circuit = small_circuit();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        shell("%s <" SMALL_DEF " >%s", cases[i][0], scratch("bad.def"));
        Placement placement;
        Error error;
        assert_false(placement_read_def(scratch("bad.def"), circuit, &placement, &error));
        REQUIRE_TEXT(error.message, cases[i][1]);
    }
    circuit_free(circuit);
}

static double gap(Point a, Point b) {
    return fabs(a.x - b.x) + fabs(a.y - b.y);
}

static double wire_length(const Circuit *circuit, const Placement *placement) {
    double sum = 0;
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        for (uint32_t pin = 0; pin < circuit->nodes.at[node].fanin_count; pin++)
            sum += gap(placement->nodes[node], placement->nodes[node_fanins(circuit, node)[pin]]);
    return sum;
}

enum { SIDE = 24, TILES = SIDE * SIDE };

/* Each flip-flop reads the ones to its left and below. The lines come in a scrambled order. */
static Circuit *mesh(void) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (uint32_t i = 0; i < TILES; i++) {
        uint32_t tile = i * 205 % TILES;
        fprintf(out, "q%u = DFF(d%u)\nd%u = XOR(q%u, q%u)\n", tile, tile, tile,
                tile - (tile % SIDE > 0), tile - (tile >= SIDE ? SIDE : 0));
    }
    fclose(out);
    Circuit *circuit = circuit_from_bench(text);
    free(text);
    return circuit;
}

TEST(the_estimate_untangles_a_mesh_and_spreads_it_evenly) {
    Circuit *circuit = mesh();
    Placement placement = placement_estimate(circuit);
    /* The mesh itself needs 2 * SIDE, and a random placement about TILES * 2. */
    assert_true(wire_length(circuit, &placement) < 3 * 2 * SIDE);
    Regions regions = regions_new(circuit, &placement, 4);
    uint32_t cells_in[16] = {0}, *order = placement_cell_order(&placement, TILES),
             uses[TILES] = {0};
    double stitch = 0;
    for (uint32_t i = 0; i < TILES; i++) {
        cells_in[regions.of_cell[i]]++;
        assert_int_equal(uses[order[i]]++, 0);
        stitch += i ? gap(placement.cells[order[i - 1]], placement.cells[order[i]]) : 0;
    }
    for (uint32_t region = 0; region < 16; region++)
        assert_in_range(cells_in[region], TILES / 16 - 6, TILES / 16 + 6);
    assert_true(stitch < 1.6 * (double)SIDE); /* A snake through a perfect mesh takes SIDE. */
    free(order);
    regions_free(&regions);
    placement_free(&placement);
    circuit_free(circuit);
}

TEST(real_def_files_load_with_their_netlists) {
    static const char *const files[][2] = {
        {"verilog/gcd_asap7.v", "def/gcd_asap7.def"},
        {"verilog/gcd_yosys_nangate45.v", "def/gcd_yosys_nangate45.def"}};
    static const double widths[] = {100e-6, 148e-6};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *netlist = circuit_file(files[i][0]), *def = circuit_file(files[i][1]);
        Error error;
        Circuit *circuit = design_read(netlist, NULL, &error);
        REQUIRE_OK(circuit, error);
        Placement placement;
        REQUIRE_OK(placement_read_def(def, circuit, &placement, &error), error);
        assert_true(fabs(placement.width - widths[i]) < 1e-12);
        assert_true(wire_length(circuit, &placement) < 0.1 * circuit->fanins.count);
        placement_free(&placement);
        assert_false(placement_read_def(circuit_file(files[!i][1]), circuit, &placement, &error));
        circuit_free(circuit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_def_file_places_instances_and_pins_however_it_is_saved),
        cmocka_unit_test(a_bad_def_file_is_refused_with_line_and_cause),
        cmocka_unit_test(the_estimate_untangles_a_mesh_and_spreads_it_evenly),
        cmocka_unit_test(real_def_files_load_with_their_netlists),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
