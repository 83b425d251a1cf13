#include "netlists.h"

#include <stdio.h>

#include "base/random.h"
#include "design/scan/test_mode.h"
#include "reference.h"
#include "support.h"

static Circuit *parse(const char *path, const char *text, const DesignOptions *options,
                      Error *error) {
    Input input = {path, string_copy(text), strlen(text)};
    Circuit *circuit = design_parse(&input, options, error);
    free(input.bytes);
    return circuit;
}

Circuit *circuit_from(const char *path, const char *text, const DesignOptions *options) {
    Error error;
    Circuit *circuit = parse(path, text, options, &error);
    REQUIRE_OK(circuit, error);
    return circuit;
}

void require_refusal(const char *path, const char *text, const DesignOptions *options,
                     const char *part) {
    Error error;
    if (parse(path, text, options, &error))
        test_failed("it was accepted", text, __FILE__, __LINE__);
    REQUIRE_TEXT(error.message, part);
}

Circuit *circuit_from_file(const char *path, const DesignOptions *options) {
    return circuit_from(path, file_text(path), options);
}

const ScanCell *cell_named(const Circuit *circuit, CellKind kind, const char *name) {
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (circuit->cells.at[i].kind == kind && !strcmp(circuit->cells.at[i].name, name))
            return &circuit->cells.at[i];
    test_failed(name, cell_names(circuit, kind), __FILE__, __LINE__);
}

const char *cell_names(const Circuit *circuit, CellKind kind) {
    static char text[4096];
    *text = '\0';
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (circuit->cells.at[i].kind == kind)
            snprintf(text + strlen(text), sizeof text - strlen(text), "%s%s", *text ? " " : "",
                     circuit->cells.at[i].name);
    return text;
}

bool has_warning(const Circuit *circuit, const char *part) {
    for (uint32_t i = 0; i < circuit->warnings.count; i++)
        if (strstr(circuit->warnings.at[i], part))
            return true;
    return false;
}

static void capture(const Circuit *circuit, const Logic *load, Logic *response) {
    reference_respond(&(ReferencePattern){circuit, {.model = FAULT_STUCK_AT}, load, NULL}, NONE,
                      response);
}

static uint32_t source_named(const Circuit *circuit, const char *name) {
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (circuit->cells.at[i].q != NONE && !strcmp(circuit->cells.at[i].name, name))
            return i;
    test_failed(name, "is no input or flip-flop", __FILE__, __LINE__);
}

const char *truth_table(const Circuit *circuit, const ScanCell *cell, const char *names) {
    static char table[257];
    uint32_t sources[8], count = 0;
    char *copy = string_copy(names), *rest = copy;
    while (rest && count < COUNT_OF(sources))
        sources[count++] = source_named(circuit, strsep(&rest, " "));
    Logic *load = NEW(Logic, circuit->cells.count), *response = NEW(Logic, circuit->cells.count);
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        load[i] = LOGIC_X;
    memset(table, 0, sizeof table);
    for (uint32_t row = 0; row < 1u << count; row++) {
        for (uint32_t i = 0; i < count; i++)
            load[sources[i]] = row >> i & 1;
        capture(circuit, load, response);
        table[row] = "01X"[response[cell - circuit->cells.at]];
    }
    free(copy);
    free(load);
    free(response);
    return table;
}

static void write_controls(FILE *out, const Circuit *circuit, bool pulse) {
    for (uint32_t i = 0; i < circuit->control_ports.count; i++) {
        const ControlPort *port = &circuit->control_ports.at[i];
        if (port->kind == CONTROL_CLOCK)
            fprintf(out, "force dut.%s = %d;\n", port->name, pulse);
        else if (!pulse)
            fprintf(out, "force dut.%s = %d;\n", port->name, !port->active);
    }
}

static bool is_port(const Circuit *circuit, uint32_t cell, CellKind kind) {
    return circuit->cells.at[cell].kind == kind && circuit->mode->cells.at[cell].kind == PLACE_PORT;
}

/* A constant output has no cell, and shows its level. */
static uint32_t constant_output(const Circuit *circuit, uint32_t index) {
    const Port *port = &circuit->netlist->ports.at[index];
    return port->terminal.direction == DIRECTION_OUT
               ? wiring_level(&circuit->mode->wiring, port->net)
               : NONE;
}

/* Sets the inputs, shows the outputs, and gives a clock pulse; in the circuit as well. */
static void write_cycle(FILE *out, const Circuit *circuit, Logic *state, Random *random,
                        Bytes *expected) {
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        if (!is_port(circuit, i, CELL_INPUT))
            continue;
        bool is_clear = !strcmp(circuit->cells.at[i].name, "clear");
        state[i] =
            is_clear ? !expected->count || !random_below(random, 64) : random_below(random, 2);
        fprintf(out, "in[%u] = %d;\n", i, state[i]);
    }
    Logic *response = NEW(Logic, circuit->cells.count);
    capture(circuit, state, response);
    fputs("#1 cycle;\n", out);
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        if (is_port(circuit, i, CELL_OUTPUT))
            PUSH(*expected, (uint8_t) "01X"[response[i]]);
        state[i] = circuit->mode->cells.at[i].kind == PLACE_CONTROL ? LOGIC_0 : response[i];
    }
    for (uint32_t i = 0; i < circuit->netlist->ports.count; i++)
        if (constant_output(circuit, i) != NONE)
            PUSH(*expected, (uint8_t) "01"[constant_output(circuit, i)]);
    free(response);
}

static void write_outputs(FILE *out, const Circuit *circuit) {
    const Port *ports = circuit->netlist->ports.at;
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        if (!is_port(circuit, i, CELL_OUTPUT))
            continue;
        fputs("$write(\"%b\", 1'b0", out);
        for (uint32_t port = circuit->mode->cells.at[i].port; port != NONE;
             port = circuit->mode->next_sharer[port])
            fprintf(out, " ^ dut.%s", ports[port].terminal.name);
        fputs(");\n", out);
    }
    for (uint32_t i = 0; i < circuit->netlist->ports.count; i++)
        if (constant_output(circuit, i) != NONE)
            fprintf(out, "$write(\"%%b\", dut.%s);\n", ports[i].terminal.name);
}

static void write_harness(FILE *out, const Circuit *circuit) {
    fprintf(out, "module bench;\nreg in [0:%u];\n%s dut();\n", circuit->cells.count, circuit->name);
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (is_port(circuit, i, CELL_INPUT))
            fprintf(out, "assign dut.%s = in[%u];\n", circuit->cells.at[i].name, i);
    fputs("task cycle; begin\n", out);
    write_outputs(out, circuit);
    write_controls(out, circuit, true);
    fputs("#1;\n", out);
    write_controls(out, circuit, false);
    fputs("#1; end endtask\ninitial begin\n", out);
    write_controls(out, circuit, false);
    fputs("#1;\n", out);
}

double require_same_as_icarus(const Circuit *circuit, const char *sources, uint32_t cycles) {
    FILE *out = fopen(scratch("bench.v"), "w");
    REQUIRE(out);
    write_harness(out, circuit);
    Logic *state = NEW(Logic, circuit->cells.count);
    Random random = {1};
    Bytes expected = {0};
    for (uint32_t cycle = 0; cycle < cycles; cycle++)
        write_cycle(out, circuit, state, &random, &expected);
    fputs("end\nendmodule\n", out);
    fclose(out);
    const char *program = scratch("bench.vvp");
    const char *seen =
        expect_status(0,
                      shell("iverilog -g2005 -gstrict-expr-width -s bench -o %s %s %s && vvp -n %s",
                            program, scratch("bench.v"), sources, program))
            .out;
    assert_int_equal(strlen(seen), expected.count);
    uint32_t compared = 0;
    for (uint32_t i = 0; i < expected.count; i++) {
        compared += seen[i] != 'x';
        if (seen[i] != 'x' && seen[i] != (char)expected.at[i])
            fail_msg("output %u of cycle %u is %c in Icarus", i % (expected.count / cycles),
                     i / (expected.count / cycles), seen[i]);
    }
    free(state);
    free(expected.at);
    return (double)compared / expected.count;
}
