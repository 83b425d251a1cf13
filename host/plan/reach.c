/* Sorts targets into those that a seed can detect and those that none can. */
#include "plan/one_pass.h"
#include "plan/planning.h"

typedef struct {
    Planning *planning;
    const uint32_t *targets;
} Survey;

static Reach reach_of(const Planning *planning, Answer answer, Reach undecided) {
    if (answer == ANSWER_FOUND)
        return planning->options.two_pass ? REACH_LOST : REACH_SEED;
    return answer == ANSWER_NONE ? REACH_NEVER : undecided;
}

static void survey_target(void *context, uint32_t item, uint32_t worker) {
    Planning *planning = ((Survey *)context)->planning;
    uint32_t target = ((Survey *)context)->targets[item];
    Backlog *backlog = planning->backlog;
    const Cube *cube = &backlog->cubes[target];
    if (!backlog->waiting[target] || planning->reach[target] != REACH_UNKNOWN)
        return;
    Reach reach = REACH_SEED;
    if (network_reach(&planning->network, cube->bits, cube->count, NULL) == NONE)
        reach = reach_of(planning, one_pass_glance(backlog, &planning->network, target, worker),
                         REACH_DOUBTFUL);
    planning->reach[target] = (uint8_t)reach;
}

void reach_survey(Planning *planning) {
    Backlog *backlog = planning->backlog;
    pool_run(backlog->pool, backlog->open.count, survey_target,
             &(Survey){planning, backlog->open.at});
}

static void decide_target(void *context, uint32_t item, uint32_t worker) {
    Planning *planning = ((Survey *)context)->planning;
    uint32_t target = ((Survey *)context)->targets[item];
    Answer answer = one_pass_decide(planning->backlog, &planning->network, target, worker);
    planning->reach[target] = (uint8_t)reach_of(planning, answer, REACH_UNDECIDED);
}

void reach_decide(Planning *planning, const Indices *targets) {
    pool_run(planning->backlog->pool, targets->count, decide_target,
             &(Survey){planning, targets->at});
}
