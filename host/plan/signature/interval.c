#include "plan/signature/interval.h"

void interval_free(Interval *interval) {
    bursts_free(&interval->bursts);
    free(interval->program.at);
    *interval = (Interval){0};
}

Cost interval_cost(const Chip *chip, const Interval *interval) {
    const Bursts *bursts = &interval->bursts;
    Bytes program = program_pack(chip, &interval->mode, bursts->at, bursts->count);
    Cost cost = {interval_overhead_cycles(chip, &interval->mode, bursts->at[0].kind),
                 image_interval_bytes(chip) + program.count};
    free(program.at);
    for (uint32_t i = 0; i < bursts->count; i++)
        cost.cycles += burst_cycles(chip, &interval->mode, &bursts->at[i]);
    return cost;
}

ImageInterval interval_for_image(const Interval *interval) {
    return (ImageInterval){interval->mode, interval->program, interval->totals.cycles,
                           interval->totals.trace, interval->totals.signature};
}
