#include "plan/reseed/one_pass.h"

#include "atpg/prover.h"
#include "base/progress.h"

enum {
    /* A cube with one dependency has a seed every other time, so a dozen seldom all miss. What is
       left needs SAT, which costs far more. */
    VARIATIONS = 12,
    VARIATION_CONFLICTS = 200, /* A target that needs more is better left to SAT too. */
    /* Each round adds the sums that one test broke. This ends a target that keeps breaking new
       ones. */
    SAT_ROUNDS = 200,
};

Answer one_pass_glance(FaultList *fault_list, const XorNetwork *network, uint32_t target,
                       uint32_t worker) {
    Cube cube = fault_list->cubes[target];
    if (network_reach(network, cube.bits, cube.forced, NULL) == NONE)
        return ANSWER_NONE;
    for (uint32_t variation = 1; variation <= VARIATIONS; variation++) {
        Effort effort = {VARIATION_CONFLICTS, .variation = variation};
        if (engine_test(fault_list->engines[worker], target, effort, &cube) != ANSWER_FOUND)
            break;
        if (network_reach(network, cube.bits, cube.count, NULL) != NONE) {
            fault_list_set_cube(fault_list, target, cube);
            return ANSWER_FOUND;
        }
    }
    return ANSWER_UNDECIDED;
}

/* Gives the prover the dependencies that the cube breaks; false if it has a seed after all. */
static bool rule_out(Prover *prover, const XorNetwork *network, const Cube *cube) {
    Dependencies broken = {0};
    bool is_broken = network_reach(network, cube->bits, cube->count, &broken) == NONE;
    for (uint32_t i = 0; i < broken.count; i++) {
        const Dependency *dependency = &broken.at[i];
        if (is_broken && network->inverts)
            prover_require_parity_by_case(prover, &dependency->bits, dependency->odd.word,
                                          LBIST_INVERTER_BITS);
        else if (is_broken)
            prover_require_parity(prover, &dependency->bits, bit_get(dependency->odd.word, 0));
        free(dependency->bits.at);
    }
    free(broken.at);
    return is_broken;
}

/* The whole XOR network would slow the solver down. It gets only those sums that a test broke. */
Answer one_pass_decide(FaultList *fault_list, const XorNetwork *network, uint32_t target,
                       uint32_t worker, uint32_t conflicts) {
    Prover *prover = prover_new(fault_list->view, target);
    Cube cube = fault_list->cubes[target];
    Answer answer = ANSWER_FOUND;
    for (uint32_t round = 0; answer == ANSWER_FOUND && rule_out(prover, network, &cube); round++)
        answer = round < SAT_ROUNDS
                     ? prover_solve(prover, conflicts, fault_list->engines[worker], &cube)
                     : ANSWER_UNDECIDED;
    if (answer == ANSWER_FOUND)
        fault_list_set_cube(fault_list, target, cube);
    prover_free(prover);
    return answer;
}

/* The lanes of a load count through the seed's lowest bits. */
static Lanes *lowest_seeds(const XorNetwork *network) {
    Lanes *inputs = NEW(Lanes, network->input_count);
    for (uint32_t input = 0; input < network->input_count; input++)
        for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
            bit_put(inputs[input].word, lane, parity(network->forms[input].word[0] & lane));
    return inputs;
}

static void flip_seed_bit(const XorNetwork *network, Lanes *inputs, uint32_t bit) {
    for (uint32_t input = 0; input < network->input_count; input++)
        for (int w = 0; w < LANE_WORDS; w++)
            inputs[input].word[w] ^= -(uint64_t)bit_get(network->forms[input].word, bit);
}

static Answer take_lane(FaultList *fault_list, uint32_t target, const Lanes *inputs,
                        uint32_t lane) {
    Indices bits = {0};
    for (uint32_t input = 0; input < fault_list->view->input_count; input++)
        PUSH(bits, input_literal(input, bit_get(inputs[input].word, lane)));
    Cube cube;
    Answer answer = engine_explain(fault_list->engines[0], target, &bits, &cube);
    if (answer == ANSWER_FOUND)
        fault_list_set_cube(fault_list, target, cube);
    free(bits.at);
    return answer;
}

void one_pass_sweep(FaultList *fault_list, const XorNetwork *network, const Indices *targets,
                    Answer *answers) {
    uint32_t lane_bits = lowest_one(LANE_COUNT), count = targets->count;
    uint64_t loads = (uint64_t)1 << (MAX(network->seed_bits, lane_bits) - lane_bits);
    uint32_t *left = duplicate(targets->at, count, sizeof *left), *places = NEW(uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        places[i] = i;
        answers[i] = ANSWER_NONE;
    }
    Lanes *inputs = lowest_seeds(network);
    Progress progress = {.label = "seeds tried"};
    for (uint64_t load = 1; load <= loads && count; load++) {
        progress_update(&progress, load * LANE_COUNT, loads * LANE_COUNT);
        simulator_load(fault_list->simulator, inputs, NULL, LANE_COUNT);
        simulator_first(fault_list->simulator, left, count, fault_list->first);
        uint32_t kept = 0;
        for (uint32_t i = 0; i < count; i++) {
            if (fault_list->first[i] != NONE) {
                answers[places[i]] = take_lane(fault_list, left[i], inputs, fault_list->first[i]);
                continue;
            }
            left[kept] = left[i];
            places[kept++] = places[i];
        }
        count = kept;
        flip_seed_bit(network, inputs, lane_bits + lowest_one(load)); /* A Gray code. */
    }
    progress_end(&progress);
    free(inputs);
    free(left);
    free(places);
}
