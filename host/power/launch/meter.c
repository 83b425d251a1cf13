#include "power/launch/meter.h"

#include "fault/switching.h"

struct LaunchMeter {
    SwitchingNets nets;
    Simulator *simulator;
};

LaunchMeter *launch_meter_new(const View *view) {
    LaunchMeter *meter = NEW(LaunchMeter, 1);
    *meter = (LaunchMeter){switching_nets(view), simulator_new(view, NULL)};
    return meter;
}

void launch_meter_free(LaunchMeter *meter) {
    if (!meter)
        return;
    simulator_free(meter->simulator);
    free(meter->nets.at);
    free(meter);
}

void launch_wsa(LaunchMeter *meter, const Lanes *inputs, uint32_t count, uint64_t *wsa) {
    simulator_load(meter->simulator, inputs, NULL, count);
    switching_measure(&meter->nets, meter->simulator, count, wsa);
}

void launch_cost(void *meter, const Lanes *inputs, uint32_t count, double *costs) {
    uint64_t wsa[LANE_COUNT];
    launch_wsa(meter, inputs, count, wsa);
    for (uint32_t lane = 0; lane < count; lane++)
        costs[lane] = (double)wsa[lane];
}

Simulator *launch_simulator(LaunchMeter *meter) {
    return meter->simulator;
}
