/* Version 1 of the test rules, which chips of the first release have. */
#include "design/scan/test_mode.h"
#include "tests/support/netlists.h"
#include "tests/support/support.h"

static Circuit *top(const char *ports, const char *body) {
    char *text = string_format("module ram2(input c, input [1:0] a, output reg [1:0] q);\n"
                               "reg [1:0] m [0:3]; always @(posedge c) q <= m[a]; endmodule\n"
                               "module top(%s);\n%s\nendmodule\n",
                               ports, body);
    Circuit *circuit = circuit_from(
        "t.v", text,
        &(DesignOptions){.black_boxes = {(const char *[]){"ram*"}, 1, 1}, .rules = TEST_RULES_1});
    free(text);
    return circuit;
}

static const char *next_state(const Circuit *circuit, const char *flop, const char *names) {
    return truth_table(circuit, cell_named(circuit, CELL_FLOP, flop), names);
}

static const ControlPort *control(const Circuit *circuit, const char *name) {
    for (uint32_t i = 0; i < circuit->control_ports.count; i++)
        if (!strcmp(circuit->control_ports.at[i].name, name))
            return &circuit->control_ports.at[i];
    test_failed(name, "is no control port", __FILE__, __LINE__);
}

TEST(clock_and_reset_trees_are_apart) {
    Circuit *circuit =
        top("input c, r, a, output y, z",
            "INV_X1 i1(.A(c), .ZN(cn)), i2(.A(r), .ZN(rn)); BUF_X1 load(.A(cn));\n"
            "DFFR_X1 f(.CK(cn), .RN(rn), .D(a), .Q(y), .QN(z)); FILLCELL_X1 fill();");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a");
    assert_int_equal(circuit->sites.count, 3 + 3);
    assert_int_equal(circuit->pins_apart, 2 + 4 + 1 + 2);
    assert_int_equal(circuit->instances.count, 5);
    assert_string_equal(next_state(circuit, "y", "a"), "01");
    assert_string_equal(truth_table(circuit, cell_named(circuit, CELL_OUTPUT, "z"), "y"), "10");
    assert_true(control(circuit, "r")->kind == CONTROL_RESET && control(circuit, "r")->active);
    assert_true(control(circuit, "c")->kind == CONTROL_CLOCK && !control(circuit, "c")->active);
    assert_int_equal(circuit->warnings.count, 1);
    REQUIRE_TEXT(circuit->warnings.at[0], "a glob matches nothing");
    circuit_free(circuit);
}

TEST(a_reset_that_is_also_data_gets_a_wrapper_and_is_still_held_off) {
    Circuit *circuit = top("input c, rn, a, output y, z",
                           "DFFR_X1 f(.CK(c), .RN(rn), .D(a), .Q(y)); and (z, a, rn);");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "rn a");
    assert_string_equal(next_state(circuit, "y", "a rn"), "0101");
    circuit_free(circuit);
}

TEST(clocks_and_resets_from_logic_are_replaced) {
    Circuit *circuit = top("input c, a, b, output y",
                           "DFF_X1 f(.CK(c), .D(hn), .Q(half), .QN(hn)); nand (rn, half, b);\n"
                           "DFFR_X1 g(.CK(half), .RN(rn), .D(a), .Q(y));");
    assert_string_equal(next_state(circuit, "y", "a"), "01");
    assert_string_equal(next_state(circuit, "half", "half"), "10");
    assert_true(has_warning(circuit, "comes from no input: half"));
    assert_false(control(circuit, "b")->direct);
    circuit_free(circuit);
}

TEST(a_cell_with_only_an_inverting_output_holds_that_nets_value) {
    Circuit *circuit = top("input c, a, e, output y, z",
                           "DFF_X1 f(.CK(c), .D(a), .QN(y));\n"
                           "sky130_fd_sc_hd__edfxbp_1 g(.CLK(c), .D(a), .DE(e), .Q_N(z));");
    assert_string_equal(next_state(circuit, "y", "a"), "10");
    assert_string_equal(next_state(circuit, "z", "a z e"), "00111010");
    assert_true(
        circuit->mode->cells.at[cell_named(circuit, CELL_FLOP, "y") - circuit->cells.at].inverted);
    circuit_free(circuit);
}

TEST(nested_clock_gates_and_enables_hold_the_state) {
    Circuit *circuit =
        top("input c, t, e1, e2, e3, a, output p, q, r, s",
            "CLKGATETST_X1 outer(.CK(c), .E(e1), .SE(t), .GCK(c1)); BUF_X1 b(.A(c1), .Z(c2));\n"
            "CLKGATE_X1 inner(.CK(c2), .E(e2), .GCK(c3));\n"
            "DFF_X1 f(.CK(c3), .D(a), .Q(q)), g(.CK(c1), .D(a), .Q(p));\n"
            "\\$_DFFE_PN_ h(.C(c1), .E(e3), .D(a), .Q(r)), i(.C(c2), .E(e3), .D(p), .Q(s));");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "e1 e2 e3 a");
    assert_string_equal(next_state(circuit, "p", "a p e1"), "00110101");
    assert_string_equal(next_state(circuit, "q", "a q e1 e2"), "0011001100110101");
    assert_string_equal(next_state(circuit, "r", "a r e1 e3"), "0011010100110011");
    assert_int_equal(circuit->clock_gates.count, 3);
    const ClockGate *inner =
        &circuit->clock_gates.at[cell_named(circuit, CELL_FLOP, "q")->clock_gate];
    const ClockGate *group =
        &circuit->clock_gates.at[cell_named(circuit, CELL_FLOP, "r")->clock_gate];
    assert_string_equal(inner->name, "inner");
    assert_string_equal(circuit->clock_gates.at[inner->parent].name, "outer");
    assert_true(group->parent == inner->parent &&
                circuit->nodes.at[group->enable].kind == GATE_NOT);
    assert_int_equal(cell_named(circuit, CELL_FLOP, "s")->clock_gate,
                     cell_named(circuit, CELL_FLOP, "r")->clock_gate);
    /* The hold path lies inside the flip-flop, before the faults of its output. */
    assert_int_not_equal(circuit_find_net(circuit, "q"), cell_named(circuit, CELL_FLOP, "q")->q);
    assert_int_not_equal(circuit_find_site(circuit, "inner/E"), NONE);
    circuit_free(circuit);
}

TEST(a_clock_gate_that_clocks_itself_is_refused) {
    require_refusal("t.v",
                    "module top(input a, output y); CLKGATE_X1 g(.CK(k), .E(a), .GCK(k));\n"
                    "DFF_X1 f(.CK(k), .D(a), .Q(y)); endmodule",
                    NULL, "clock gate g clocks itself");
}

TEST(chains_are_traced_through_inverters_and_lock_up_latches) {
    Circuit *circuit = top("input c, sen, si, a, output so, y",
                           "INV_X1 e(.A(sen), .ZN(se));\n"
                           "SDFF_X1 f3(.CK(c), .SE(se), .SI(held), .D(a), .Q(q3));\n"
                           "SDFF_X1 f1(.CK(c), .SE(se), .SI(si), .D(a), .Q(q1), .QN(n1));\n"
                           "SDFF_X1 f2(.CK(c), .SE(se), .SI(n1), .D(q1), .QN(n2));\n"
                           "DLL_X1 l(.GN(c), .D(n2), .Q(held)); INV_X1 o(.A(q3), .ZN(so));\n"
                           "DFF_X1 left(.CK(c), .D(q3), .Q(y));");
    assert_int_equal(circuit->existing_chains.count, 1);
    const ExistingChain *chain = &circuit->existing_chains.at[0];
    assert_string_equal(chain->scan_in, "si");
    assert_string_equal(chain->scan_out, "so");
    assert_int_equal(chain->cells.count, 3);
    static const char *const order[] = {"q1", "n2", "q3"};
    for (uint32_t i = 0; i < COUNT_OF(order); i++)
        assert_string_equal(circuit->cells.at[chain->cells.at[i]].name, order[i]);
    assert_memory_equal(chain->inverted.at, "\0\0\0", 3);
    assert_true(chain->out_inverted);
    assert_true(control(circuit, "sen")->kind == CONTROL_SCAN_ENABLE &&
                !control(circuit, "sen")->active);
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a y");
    assert_string_equal(cell_names(circuit, CELL_OUTPUT), "so y left/D");
    assert_true(has_warning(circuit, "outside the scan chains are X-bounded, not tested: left"));
    assert_string_equal(next_state(circuit, "n2", "q1"), "10");
    circuit_free(circuit);
}

TEST(inverting_scan_cells_alternate_along_a_chain) {
    Circuit *circuit = top("input c, se, si, a, output so",
                           "SDFHx1_ASAP7_75t_R f(.CLK(c), .SE(se), .SI(si), .D(a), .QN(n)), "
                           "g(.CLK(c), .SE(se), .SI(n), .D(a), .QN(so));");
    assert_memory_equal(circuit->existing_chains.at[0].inverted.at, "\1\0", 2);
    assert_false(circuit->existing_chains.at[0].out_inverted);
    circuit_free(circuit);
}

TEST(a_scan_flip_flop_that_logic_steers_is_a_multiplexer) {
    Circuit *circuit =
        top("input c, a, b, s, t, output y, z, w",
            "and (pick, s, t); SDFF_X1 f(.CK(c), .SE(pick), .SI(b), .D(a), .Q(y));\n"
            "LOGIC0_X1 tie(.Z(low)); SDFF_X1 g(.CK(c), .SE(low), .SI(b), .D(a), .Q(z));\n"
            "DFF_X1 h(.CK(c), .D(a), .Q(w));");
    assert_string_equal(next_state(circuit, "y", "a b s t"), "0101010101010011");
    assert_string_equal(next_state(circuit, "z", "a"), "01");
    assert_string_equal(cell_names(circuit, CELL_FLOP), "y z w");
    assert_int_equal(circuit_find_site(circuit, "g/SI"), NONE);
    circuit_free(circuit);
}

TEST(black_boxes_are_wrapped_like_ports) {
    Circuit *circuit =
        top("input c, a, b, output y, z",
            "wire [1:0] q; not (n, a); DFF_X1 f(.CK(c), .D(q[0]), .Q(y)); ram2 m(c, {n, b}, q);\n"
            "ram_unseen #(.W(8)) u(.I(n), .T(1'b0), .O(o)); and (z, o, q[1]);");
    assert_string_equal(cell_names(circuit, CELL_INPUT), "a b q[0] q[1] o");
    assert_string_equal(cell_names(circuit, CELL_OUTPUT), "y z m/a[1] m/a[0] u/I");
    assert_string_equal(truth_table(circuit, cell_named(circuit, CELL_OUTPUT, "m/a[1]"), "a"),
                        "10");
    assert_string_equal(instance_type(circuit->netlist, 3)->parameters, ".W(8)");
    circuit_free(circuit);
}

TEST(latches_tri_states_and_floating_nets_are_x_bounded) {
    Circuit *circuit =
        top("input g, a, e, inout pad, output x, y, z",
            "DLH_X1 l(.G(g), .D(a), .Q(x)); TBUF_X1 t(.A(a), .EN(e), .Z(pad));\n"
            "assign pad = e ? x : 1'bz; not (y, pad); AND3_X1 u(.A1(ghost), .A2(1'bx), .ZN(z));");
    assert_int_equal(circuit->cells.count, 2 + 5 + 3 + 5);
    cell_named(circuit, CELL_OUTPUT, "l/D");
    cell_named(circuit, CELL_OUTPUT, "t/EN");
    assert_string_equal(truth_table(circuit, cell_named(circuit, CELL_OUTPUT, "y"), "pad"), "10");
    assert_true(has_warning(circuit, "latches are X-bounded, not tested: l"));
    assert_true(has_warning(circuit, "tri-state drivers are X-bounded, not tested: t, pad"));
    assert_true(has_warning(circuit, "undriven nets are X-bounded like inputs: ghost, $x") &&
                has_warning(circuit, "u/A3.open"));
    circuit_free(circuit);
}

TEST(counted_and_apart_pins_add_up_to_the_tetramax_totals) {
    static const struct {
        const char *name;
        uint32_t faults;
    } designs[] = {{"patterns/tetramax/b15_2ig.v", 64062}, {"patterns/tetramax/b15_4ig.v", 41460}};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        Circuit *circuit = circuit_from_file(circuit_file(designs[i].name),
                                             &(DesignOptions){.rules = TEST_RULES_1});
        assert_int_equal(2 * (circuit->sites.count + circuit->pins_apart), designs[i].faults);
        assert_int_equal(circuit->existing_chains.at[0].cells.count, 417);
        assert_string_equal(circuit->existing_chains.at[0].scan_out, "test_so000");
        circuit_free(circuit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clock_and_reset_trees_are_apart),
        cmocka_unit_test(a_reset_that_is_also_data_gets_a_wrapper_and_is_still_held_off),
        cmocka_unit_test(clocks_and_resets_from_logic_are_replaced),
        cmocka_unit_test(a_cell_with_only_an_inverting_output_holds_that_nets_value),
        cmocka_unit_test(nested_clock_gates_and_enables_hold_the_state),
        cmocka_unit_test(a_clock_gate_that_clocks_itself_is_refused),
        cmocka_unit_test(chains_are_traced_through_inverters_and_lock_up_latches),
        cmocka_unit_test(inverting_scan_cells_alternate_along_a_chain),
        cmocka_unit_test(a_scan_flip_flop_that_logic_steers_is_a_multiplexer),
        cmocka_unit_test(black_boxes_are_wrapped_like_ports),
        cmocka_unit_test(latches_tri_states_and_floating_nets_are_x_bounded),
        cmocka_unit_test(counted_and_apart_pins_add_up_to_the_tetramax_totals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
