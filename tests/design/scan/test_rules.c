/* What the newest test rules make of small netlists. tests/gates judges them on the gates. */
#include "design/scan/test_mode.h"
#include "tests/support/netlists.h"
#include "tests/support/support.h"

#define PULSE "lbist_reset0 lbist_reset1 lbist_reset2"

static Circuit *top_without(const char *excluded, const char *ports, const char *body) {
    char *text = string_format("module top(%s);\n%s\nendmodule\n", ports, body);
    Circuit *circuit =
        circuit_from("t.v", text,
                     &(DesignOptions){.black_boxes = {(const char *[]){"ram*"}, 1, 1},
                                      .exclusions = {&excluded, excluded != NULL, 1}});
    free(text);
    return circuit;
}

static Circuit *top(const char *ports, const char *body) {
    return top_without(NULL, ports, body);
}

static const char *captured(const Circuit *circuit, CellKind kind, const char *cell,
                            const char *names) {
    return truth_table(circuit, cell_named(circuit, kind, cell), names);
}

static Role role_of(const Circuit *circuit, const char *instance) {
    for (uint32_t i = 0; i < circuit->instances.count; i++)
        if (!strcmp(circuit->instances.at[i], instance))
            return circuit->mode->instances[i].role;
    test_failed(instance, "is no instance", __FILE__, __LINE__);
}

TEST(a_reset_is_pulsed_through_its_tree_when_all_control_cells_ask) {
    Circuit *circuit = top("input c, r, a, output y, z",
                           "INV_X1 i(.A(r), .ZN(rn)); DFFR_X1 f(.CK(c), .RN(rn), .D(a), .Q(y));\n"
                           "DFFS_X1 g(.CK(c), .SN(rn), .D(a), .Q(z));");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a " PULSE);
    assert_string_equal(captured(circuit, CELL_FLOP, "y", "a " PULSE), "0101010101010100");
    assert_string_equal(captured(circuit, CELL_FLOP, "z", "a " PULSE), "0101010101010111");
    assert_int_equal(role_of(circuit, "i"), ROLE_CONTROL_TREE);
    assert_int_equal(circuit->control_sites, 2 + 2);
    circuit_free(circuit);
}

TEST(a_set_and_a_reset_of_one_flip_flop_never_come_together) {
    Circuit *circuit =
        top("input c, rn, sn, a, output y", "DFFRS_X1 f(.CK(c), .RN(rn), .SN(sn), .D(a), .Q(y));");
    assert_string_equal(captured(circuit, CELL_FLOP, "y", "a " PULSE " lbist_reset3"),
                        "0101010101010100"
                        "0101010101010111");
    circuit_free(circuit);
}

TEST(a_tied_reset_costs_nothing) {
    Circuit *circuit = top("input c, a, output y", "DFFR_X1 f(.CK(c), .RN(1'b1), .D(a), .Q(y));");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a");
    circuit_free(circuit);
}

TEST(logic_that_makes_a_clock_or_a_reset_is_observed_once) {
    Circuit *circuit =
        top("input c, a, b, output y, z", "and (gated, c, a); nand (rn, a, b);\n"
                                          "DFFR_X1 f(.CK(gated), .RN(rn), .D(a), .Q(y));\n"
                                          "DFFR_X1 g(.CK(gated), .RN(rn), .D(b), .Q(z));");
    assert_string_equal(cell_names(circuit, CELL_OUTPUT), "y z gated rn");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "gated", "c a"), "0001");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "rn", "a b"), "1110");
    circuit_free(circuit);
}

TEST(flip_flops_follow_the_branches_of_the_clock_tree) {
    Circuit *circuit = top("input c, a, output p, q, r, s",
                           "CLKBUF_X1 root(.A(c), .Z(c0)), left(.A(c0), .Z(c1)), "
                           "right(.A(c0), .Z(c2));\n"
                           "DFF_X1 f(.CK(c1), .D(a), .Q(p)), g(.CK(c2), .D(a), .Q(q)), "
                           "h(.CK(c1), .D(a), .Q(r)), i(.CK(c2), .D(a), .Q(s));");
    assert_string_equal(cell_names(circuit, CELL_FLOP), "p r q s");
    assert_int_equal(role_of(circuit, "root"), ROLE_CLOCK_TREE);
    circuit_free(circuit);
}

TEST(a_latch_is_transparent_and_a_loop_through_it_is_cut) {
    Circuit *circuit = top("input g, h, a, output x, y",
                           "and (open, g, h); DLH_X1 l(.G(open), .D(a), .Q(x));\n"
                           "DLL_X1 m(.GN(open), .D(back), .Q(y)); xor (back, y, a);");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "g h a y");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "x", "a"), "01");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "y~", "y a"), "0110");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "open", "g h"), "0001");
    circuit_free(circuit);
}

TEST(a_combinational_loop_is_cut_in_any_format) {
    Circuit *circuit =
        circuit_from("t.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(m)\nm = AND(a, n)\nn = NOT(m)", NULL);
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a m");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "m", "a m"), "0100");
    assert_true(has_warning(circuit, "loops are cut in test mode, at the nets: m"));
    circuit_free(circuit);
}

TEST(exactly_one_driver_of_a_bus_is_on_and_a_word_shares_its_control_cells) {
    Circuit *circuit = top("input [2:0] e, input a, b, c, output x, y",
                           "TBUF_X1 t0(.A(a), .EN(e[0]), .Z(u)), t1(.A(b), .EN(e[1]), .Z(u)), "
                           "t2(.A(c), .EN(e[2]), .Z(u));\n"
                           "TBUF_X1 s0(.A(c), .EN(e[0]), .Z(v)), s1(.A(a), .EN(e[1]), .Z(v)), "
                           "s2(.A(b), .EN(e[2]), .Z(v));\n"
                           "buf (x, u); buf (y, v);");
    assert_int_equal(circuit->mode->controls.count, 2);
    assert_string_equal(captured(circuit, CELL_OUTPUT, "x", "a b c lbist_select0 lbist_select1"),
                        "01010101"
                        "00110011"
                        "00001111"
                        "00110011");
    circuit_free(circuit);
}

TEST(a_driver_of_a_port_stays_off) {
    Circuit *circuit =
        top("input a, e, inout pad, output y", "TBUF_X1 t(.A(a), .EN(e), .Z(pad)); not (y, pad);");
    assert_int_equal(role_of(circuit, "t"), ROLE_X_BOUNDED);
    assert_string_equal(captured(circuit, CELL_OUTPUT, "y", "pad"), "10");
    circuit_free(circuit);
}

TEST(x_is_tied_to_zero_with_its_line) {
    Circuit *circuit = top("input s, a, output y", "\nassign y = s ? a : 1'bx;");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "s a");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "y", "s a"), "0001");
    assert_true(has_warning(circuit, "t.v:3: x constants are tied to 0"));
    circuit_free(circuit);
}

TEST(one_observer_serves_every_black_box_on_a_net) {
    Circuit *circuit = top("input a, output y", "not (n, a); ram m(.I(n), .J(n), .K(a), .O(o));\n"
                                                "ram k(.I(n)); not (y, o);");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a o");
    assert_string_equal(cell_names(circuit, CELL_OUTPUT), "y n");
    circuit_free(circuit);
}

TEST(an_excluded_instance_is_x_bounded_and_its_twin_is_not) {
    Circuit *circuit = top_without("u2", "input a, output y",
                                   "INV_X1 u1(.A(a), .ZN(m)), u2(.A(m), .ZN(n)), "
                                   "u3(.A(n), .ZN(y));");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a n");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "m", "a"), "10");
    assert_string_equal(captured(circuit, CELL_OUTPUT, "y", "n"), "10");
    circuit_free(circuit);
}

TEST(supplies_get_no_wrapper) {
    Circuit *circuit = top("input VPWR, VGND, a, output y",
                           "sky130_fd_sc_hd__inv_1 u(.A(a), .Y(y), .VPWR(VPWR), .VGND(VGND));");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a");
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reset_is_pulsed_through_its_tree_when_all_control_cells_ask),
        cmocka_unit_test(a_set_and_a_reset_of_one_flip_flop_never_come_together),
        cmocka_unit_test(a_tied_reset_costs_nothing),
        cmocka_unit_test(logic_that_makes_a_clock_or_a_reset_is_observed_once),
        cmocka_unit_test(flip_flops_follow_the_branches_of_the_clock_tree),
        cmocka_unit_test(a_latch_is_transparent_and_a_loop_through_it_is_cut),
        cmocka_unit_test(a_combinational_loop_is_cut_in_any_format),
        cmocka_unit_test(exactly_one_driver_of_a_bus_is_on_and_a_word_shares_its_control_cells),
        cmocka_unit_test(a_driver_of_a_port_stays_off),
        cmocka_unit_test(x_is_tied_to_zero_with_its_line),
        cmocka_unit_test(one_observer_serves_every_black_box_on_a_net),
        cmocka_unit_test(an_excluded_instance_is_x_bounded_and_its_twin_is_not),
        cmocka_unit_test(supplies_get_no_wrapper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
