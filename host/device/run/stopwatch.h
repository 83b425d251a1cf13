/* The time of a run in which instructions count: the CPU's clock and the controller's, and how long
   the self-test and its time slices take. It goes on through resets. */
#ifndef LBIST_DEVICE_RUN_STOPWATCH_H
#define LBIST_DEVICE_RUN_STOPWATCH_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t cycles, instructions; /* Of the CPU. */
} Moment;

/* Set the first two; the rest starts at zero. */
typedef struct {
    uint32_t cpu_mhz, clock_khz;
    Moment now, begin, end;
    bool begun, ended;
    uint64_t clocks; /* Of the controller, so far. They catch up only for an access. */
    bool in_slice;
    uint64_t slice_began, isolated, longest_slice; /* In cycles of the CPU. */
} Stopwatch;

void stopwatch_execute(Stopwatch *watch, uint32_t instructions);
void stopwatch_sleep(Stopwatch *watch, uint32_t microseconds);
/* The CPU waits for the controller's next clock, and for the access. Gives the clocks that have
   passed since the access before. */
uint64_t stopwatch_access(Stopwatch *watch);
void stopwatch_set_isolated(Stopwatch *watch, bool isolated);
/* The first call of each counts. */
void stopwatch_begin(Stopwatch *watch);
void stopwatch_end(Stopwatch *watch);

typedef struct {
    double total, isolated, longest_slice; /* In microseconds. */
    uint64_t instructions;
} RunTime;

/* A test or a slice that has not ended counts up to now. */
RunTime stopwatch_read(const Stopwatch *watch);

#endif
