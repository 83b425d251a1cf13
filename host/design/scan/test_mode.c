#include "design/scan/test_mode.h"

bool mode_overrides(const TestMode *mode, uint32_t instance, uint32_t pin) {
    SteerKind kind = instance_steers(mode, instance)[pin].kind;
    if (kind == STEER_SCAN_ENABLE)
        return !mode->instances[instance].scan_is_data;
    return kind == STEER_CLOCK || kind == STEER_HOLD || kind == STEER_DECODE ||
           kind == STEER_SCAN_ONLY;
}

uint32_t mode_clock_pin(const TestMode *mode, uint32_t instance) {
    for (uint32_t pin = 0; pin < instance_type(mode->wiring.netlist, instance)->pins.count; pin++)
        if (instance_steers(mode, instance)[pin].kind == STEER_CLOCK)
            return pin;
    return NONE;
}

Role mode_driver_role(const TestMode *mode, uint32_t net) {
    uint32_t driver = net == NONE ? NONE : mode->wiring.drivers[net].instance;
    return driver == NONE ? ROLE_APART : mode->instances[driver].role;
}

bool mode_tree_feeds(const TestMode *mode, uint32_t instance, uint32_t pin) {
    Role above = mode_driver_role(mode, instance_nets(mode->wiring.netlist, instance)[pin]);
    SteerKind kind = instance_steers(mode, instance)[pin].kind;
    if (kind == STEER_CLOCK)
        return mode->clock_order.count && (above == ROLE_CLOCK_TREE || above == ROLE_CLOCK_GATE);
    return kind != STEER_NEVER && above == ROLE_CONTROL_TREE;
}

ScanPath scan_path(const Circuit *circuit, uint32_t cell, uint32_t before) {
    const TestMode *mode = circuit->mode;
    uint32_t flop = circuit->cells.at[cell].instance;
    Signal scan_in = instance_type(circuit->netlist, flop)->scan_in;
    if (circuit->rules == TEST_RULES_1 || !scan_in || mode->instances[flop].scan_is_data ||
        instance_steers(mode, flop)[signal_pin(scan_in)].kind != STEER_SCAN_IN || before == NONE ||
        circuit->cells.at[before].kind != CELL_FLOP)
        return PATH_INSERTED;
    Origin origin = wiring_origin(&mode->wiring, flop, scan_in);
    Driver driver = mode->wiring.drivers[origin.net];
    if (driver.instance != circuit->cells.at[before].instance)
        return PATH_INSERTED;
    Signal shown = instance_type(circuit->netlist, driver.instance)->pins.at[driver.pin].function;
    bool states_differ = origin.inverted != (shown & 1);
    bool should_differ = mode->cells.at[cell].inverted != mode->cells.at[before].inverted;
    return states_differ == should_differ ? PATH_OWN : PATH_OWN_INVERTED;
}

void test_mode_free(TestMode *mode) {
    for (uint32_t i = 0; i < mode->buses.count; i++)
        free(mode->buses.at[i].drivers.at);
    void *owned[] = {mode->instances,  mode->steers,       mode->clock_order.at, mode->controls.at,
                     mode->decodes.at, mode->buses.at,     mode->cuts.at,        mode->cells.at,
                     mode->net_nodes,  mode->site_pins.at, mode->site_nets.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    wiring_free(&mode->wiring);
    free(mode);
}
