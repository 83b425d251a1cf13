#include "device/run/stopwatch.h"

#include "base/memory.h"
#include "device/model/controller.h"

void stopwatch_execute(Stopwatch *watch, uint32_t instructions) {
    watch->now.cycles += instructions;
    watch->now.instructions += instructions;
}

void stopwatch_sleep(Stopwatch *watch, uint32_t microseconds) {
    watch->now.cycles += (uint64_t)microseconds * watch->cpu_mhz;
}

/* The first edge of one clock that is not before this edge of another. */
static uint64_t next_edge(uint64_t edge, uint64_t its_khz, uint64_t other_khz) {
    return edge / its_khz * other_khz + DIVIDE_UP(edge % its_khz * other_khz, its_khz);
}

uint64_t stopwatch_access(Stopwatch *watch) {
    uint64_t cpu_khz = 1000 * (uint64_t)watch->cpu_mhz, before = watch->clocks;
    uint64_t start = next_edge(watch->now.cycles, cpu_khz, watch->clock_khz);
    watch->clocks = start + ACCESS_CYCLES;
    watch->now.cycles = next_edge(watch->clocks, watch->clock_khz, cpu_khz);
    return start - before;
}

void stopwatch_set_isolated(Stopwatch *watch, bool isolated) {
    if (isolated && !watch->in_slice)
        watch->slice_began = watch->now.cycles;
    if (!isolated && watch->in_slice) {
        uint64_t slice = watch->now.cycles - watch->slice_began;
        watch->isolated += slice;
        watch->longest_slice = MAX(watch->longest_slice, slice);
    }
    watch->in_slice = isolated;
}

void stopwatch_begin(Stopwatch *watch) {
    if (!watch->begun && !watch->ended)
        watch->begin = watch->now;
    watch->begun = true;
}

void stopwatch_end(Stopwatch *watch) {
    if (!watch->ended)
        watch->end = watch->now;
    watch->ended = true;
}

RunTime stopwatch_read(const Stopwatch *watch) {
    Stopwatch last = *watch;
    stopwatch_end(&last);
    stopwatch_set_isolated(&last, false);
    double mhz = last.cpu_mhz;
    return (RunTime){(double)(last.end.cycles - last.begin.cycles) / mhz,
                     (double)last.isolated / mhz, (double)last.longest_slice / mhz,
                     last.end.instructions - last.begin.instructions};
}
