#include "plan/one_pass.h"

#include "atpg/prover.h"

enum {
    VARIATIONS = 12,
    VARIATION_CONFLICTS = 200,
    SAT_ROUNDS = 200,
    SAT_CONFLICTS = 20000, /* In each round. */
};

Answer one_pass_glance(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker) {
    Cube cube = backlog->cubes[target];
    if (network_reach(network, cube.bits, cube.forced, NULL) == NONE)
        return ANSWER_NONE;
    for (uint32_t variation = 1; variation <= VARIATIONS; variation++) {
        Effort effort = {VARIATION_CONFLICTS, .variation = variation};
        if (engine_test(backlog->engines[worker], target, effort, &cube) != ANSWER_FOUND)
            break;
        if (network_reach(network, cube.bits, cube.count, NULL) != NONE) {
            backlog_set_cube(backlog, target, cube);
            return ANSWER_FOUND;
        }
    }
    return ANSWER_UNDECIDED;
}

/* Gives the prover the dependencies that the cube breaks; false if it has a seed after all. */
static bool rule_out(Prover *prover, const Network *network, const Cube *cube) {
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
Answer one_pass_decide(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker) {
    Prover *prover = prover_new(backlog->view, target);
    Cube cube = backlog->cubes[target];
    Answer answer = ANSWER_FOUND;
    for (uint32_t round = 0; answer == ANSWER_FOUND && rule_out(prover, network, &cube); round++)
        answer = round < SAT_ROUNDS
                     ? prover_solve(prover, SAT_CONFLICTS, backlog->engines[worker], &cube)
                     : ANSWER_UNDECIDED;
    if (answer == ANSWER_FOUND)
        backlog_set_cube(backlog, target, cube);
    prover_free(prover);
    return answer;
}
