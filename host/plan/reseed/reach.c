/* Sorts targets into those that a seed can detect and those that none can. */
#include "plan/reseed/one_pass.h"
#include "plan/reseed/planning.h"

/* About how many seeds can be simulated in the time of one hard proof. */
enum { SEEDS_PER_SAT_PROOF = 1 << 15 };
/* A sweep pays for the good circuit under every seed, however few targets share that. */
enum { SWEEP_LEAST_TARGETS = 64 };

typedef struct {
    Planning *planning;
    const uint32_t *targets;
    uint32_t conflicts;
} Survey;

static Reach reach_of(const Planning *planning, Answer answer, Reach undecided) {
    if (answer == ANSWER_FOUND)
        return planning->options.two_pass ? REACH_LOST : REACH_SEED;
    return answer == ANSWER_NONE ? REACH_NEVER : undecided;
}

static void survey_target(void *context, uint32_t item, uint32_t worker) {
    Planning *planning = ((Survey *)context)->planning;
    uint32_t target = ((Survey *)context)->targets[item];
    FaultList *fault_list = planning->fault_list;
    const Cube *cube = &fault_list->cubes[target];
    if (!cube->bits || planning->reach[target] != REACH_UNKNOWN)
        return;
    Reach reach = REACH_SEED;
    if (network_reach(&planning->network, cube->bits, cube->count, NULL) == NONE)
        reach = reach_of(planning, one_pass_glance(fault_list, &planning->network, target, worker),
                         REACH_DOUBTFUL);
    planning->reach[target] = (uint8_t)reach;
}

void reach_survey(Planning *planning) {
    FaultList *fault_list = planning->fault_list;
    pool_run(fault_list->pool, fault_list->open.count, survey_target,
             &(Survey){planning, fault_list->open.at, 0});
}

static void decide_target(void *context, uint32_t item, uint32_t worker) {
    const Survey *survey = context;
    Planning *planning = survey->planning;
    uint32_t target = survey->targets[item];
    Answer answer = one_pass_decide(planning->fault_list, &planning->network, target, worker,
                                    survey->conflicts);
    planning->reach[target] = (uint8_t)reach_of(planning, answer, REACH_UNDECIDED);
}

uint32_t reach_decide(Planning *planning, const Indices *targets, uint32_t conflicts) {
    pool_run(planning->fault_list->pool, targets->count, decide_target,
             &(Survey){planning, targets->at, conflicts});
    uint32_t undecided = 0;
    for (uint32_t i = 0; i < targets->count; i++)
        undecided += planning->reach[targets->at[i]] == REACH_UNDECIDED;
    return undecided;
}

bool reach_sweep(Planning *planning, const Indices *targets) {
    const XorNetwork *network = &planning->network;
    if (network->inverts || network->seed_bits > 32 || targets->count < SWEEP_LEAST_TARGETS ||
        (uint64_t)1 << network->seed_bits > (uint64_t)targets->count * SEEDS_PER_SAT_PROOF)
        return false;
    Answer *answers = NEW(Answer, targets->count);
    one_pass_sweep(planning->fault_list, network, targets, answers);
    for (uint32_t i = 0; i < targets->count; i++)
        planning->reach[targets->at[i]] = (uint8_t)reach_of(planning, answers[i], REACH_UNDECIDED);
    free(answers);
    return true;
}
