#include "plan/build/goal.h"

uint64_t faults_shown(const GoldenRun *golden) {
    uint64_t faults = 0;
    for (uint32_t target = 0; target < golden->view->target_count; target++)
        if (golden->detections[target].interval != NONE)
            faults += golden->view->targets[target].size;
    return faults;
}

void forget_signatures(GoldenRun *golden, Intervals *intervals, uint32_t first) {
    for (uint32_t target = 0; target < golden->view->target_count; target++)
        if (golden->detections[target].interval >= first)
            golden->detections[target] = (Detection){NONE, NONE};
    for (uint32_t i = first; i < intervals->count; i++) {
        free(intervals->at[i].program.at);
        intervals->at[i] = (Interval){intervals->at[i].mode, .bursts = intervals->at[i].bursts};
    }
}

/* How many of the interval's patterns it takes to detect so many of its faults. */
static uint64_t patterns_for(const GoldenRun *golden, const Intervals *intervals, uint32_t index,
                             uint64_t wanted) {
    uint64_t *found = NEW(uint64_t, intervals->at[index].totals.patterns), patterns = 0;
    for (uint32_t target = 0; target < golden->view->target_count; target++)
        if (golden->detections[target].interval == index)
            found[golden->detections[target].pattern] += golden->view->targets[target].size;
    for (uint64_t faults = 0; faults < wanted;)
        faults += found[patterns++];
    free(found);
    return patterns;
}

/* Fed seeds share their number of patterns, so only one that is alone can stop early. */
static Interval head_of(const Chip *chip, const Interval *whole, uint64_t patterns) {
    Interval head = {.mode = whole->mode};
    for (uint32_t i = 0; i < whole->bursts.count && patterns; i++) {
        Burst burst = burst_copy(&whole->bursts.at[i]);
        if (patterns < burst.patterns && (burst.kind != BURST_FED || !i)) {
            Burst rest = burst_split(chip, &head.mode, &burst, (uint32_t)patterns);
            burst_free(&rest);
        }
        head.mode.expand = burst.kind == BURST_FED ? fed_expand(burst.patterns) : 0;
        patterns -= MIN(patterns, burst.patterns);
        PUSH(head.bursts, burst);
    }
    return head;
}

uint64_t cut_at_goal(GoldenRun *golden, Intervals *intervals, uint32_t first,
                     const TargetStatus *status, uint64_t wanted) {
    uint64_t shown = faults_shown(golden), dropped = 0;
    if (shown < wanted || intervals->count == first)
        return 0;
    uint32_t last = intervals->count - 1;
    while (last > first && shown - intervals->at[last].detected >= wanted)
        shown -= intervals->at[last--].detected;
    uint64_t before = shown - intervals->at[last].detected;
    uint64_t patterns = MAX(patterns_for(golden, intervals, last, wanted - MIN(wanted, before)), 1);
    forget_signatures(golden, intervals, last);
    while (intervals->count > last + 1) {
        dropped += bursts_patterns(&intervals->at[--intervals->count].bursts);
        interval_free(&intervals->at[intervals->count]);
    }
    /* Other errors cancel in the shorter signature. The whole interval is known to be enough. */
    Interval whole = intervals->at[last];
    for (uint64_t more = 1;; patterns += more, more *= 2) {
        intervals->at[last] = head_of(golden->chip, &whole, patterns);
        golden_signatures(golden, intervals, last, status);
        if (before + intervals->at[last].detected >= wanted)
            break;
        INVARIANT(patterns < bursts_patterns(&whole.bursts));
        forget_signatures(golden, intervals, last);
        interval_free(&intervals->at[last]);
    }
    dropped += bursts_patterns(&whole.bursts) - intervals->at[last].totals.patterns;
    interval_free(&whole);
    return dropped;
}
