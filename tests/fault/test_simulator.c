/* Views and the simulator against the naive reference, on random circuits. */
#include "tests/support/support.h"

#include "base/random.h"
#include "fault/switching.h"
#include "tests/support/circuits.h"
#include "tests/support/reference.h"

enum { MAX_CELLS = 128, CHECKED_LANES = 6 };

/* Random patterns, loaded into a simulator. */
typedef struct {
    Circuit *circuit;
    ViewOptions options;
    uint32_t shift_source[MAX_CELLS];
    Patterns patterns;
    View *view;
    Simulator *simulator;
    uint32_t *targets;
    Logic load[MAX_CELLS], launch[MAX_CELLS];
} Bench;

static Circuit *varied_circuit(uint64_t seed, uint32_t gates) {
    return random_circuit(seed, 2 + seed % 4, (uint32_t)(seed % 5), gates);
}

static void load_random(Bench *bench, uint32_t lanes, bool unknowns, Random *random) {
    patterns_free(&bench->patterns);
    for (uint32_t p = 0; p < lanes; p++) {
        patterns_add(&bench->patterns);
        for (uint32_t bit = 0; bit < 2 * bench->circuit->cells.count; bit++)
            if (!unknowns || random_below(random, 5))
                patterns_set(&bench->patterns, p, bit % 2, bit / 2, random_below(random, 2));
    }
    Lanes value[2 * MAX_CELLS], care[2 * MAX_CELLS];
    view_gather(bench->view, &bench->patterns, 0, lanes, value, care);
    simulator_load(bench->simulator, value, unknowns ? care : NULL, lanes);
}

/* Variants 0 to 7 are every kind of view. */
static void open_bench(Bench *bench, Circuit *circuit, uint32_t variant) {
    static const ViewOptions variants[] = {
        {FAULT_STUCK_AT, .clocking = {LAUNCH_NONE, 0}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_CAPTURE, 2}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_CAPTURE, 4}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_CAPTURE, 3}, .inputs_change = true},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_SHIFT, 1}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_SHIFT, 2}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_SHIFT, 4}},
        {FAULT_TRANSITION, .clocking = {LAUNCH_ON_SHIFT, 0}}};
    REQUIRE(circuit->cells.count <= MAX_CELLS);
    *bench = (Bench){circuit, variants[variant], .patterns = patterns_new(circuit->cells.count)};
    for (uint32_t c = 0; c < circuit->cells.count; c++)
        bench->shift_source[c] = c % 4 == 3 || c + 1 == circuit->cells.count ? NONE : c + 1;
    if (bench->options.clocking.launch == LAUNCH_ON_SHIFT && bench->options.clocking.captures)
        bench->options.shift_source = bench->shift_source;
    bench->view = view_new(circuit, &bench->options);
    bench->simulator = simulator_new(bench->view, NULL);
    bench->targets = NEW(uint32_t, bench->view->target_count);
    for (uint32_t t = 0; t < bench->view->target_count; t++)
        bench->targets[t] = t;
}

static void close_bench(Bench *bench) {
    simulator_free(bench->simulator);
    view_free(bench->view);
    patterns_free(&bench->patterns);
    circuit_free(bench->circuit);
    free(bench->targets);
}

static ReferencePattern reference_lane(Bench *bench, uint32_t lane) {
    for (uint32_t c = 0; c < bench->circuit->cells.count; c++) {
        bench->load[c] = patterns_get(&bench->patterns, lane, WORD_LOAD, c);
        bench->launch[c] = patterns_get(&bench->patterns, lane, WORD_LAUNCH, c);
    }
    return (ReferencePattern){bench->circuit, bench->options, bench->load, bench->launch};
}

static void check_good_circuit(Bench *bench, uint32_t lane) {
    const View *view = bench->view;
    ReferencePattern pattern = reference_lane(bench, lane);
    Logic response[MAX_CELLS];
    reference_respond(&pattern, NONE, response);
    for (uint32_t output = 0; output < view->output_count; output++) {
        Literal literal = 2 * (view_first_output(view) + output);
        Logic expected = response[view->output_cells[output]];
        Lanes ones = simulator_true(bench->simulator, literal);
        Lanes zeros = simulator_true(bench->simulator, literal ^ 1);
        assert_int_equal(bit_get(ones.word, lane), expected == LOGIC_1);
        assert_int_equal(bit_get(zeros.word, lane), expected == LOGIC_0);
    }
    if (view->model == FAULT_STUCK_AT)
        return;
    uint64_t wsa[LANE_COUNT];
    SwitchingNets nets = switching_nets(view);
    switching_measure(&nets, bench->simulator, lane + 1, wsa);
    assert_int_equal(wsa[lane], reference_switching(&pattern));
    free(nets.at);
}

/* Returns how many detections it saw. */
static uint32_t check_detection(Bench *bench, uint32_t lanes, Random *random) {
    const View *view = bench->view;
    Lanes *found = NEW(Lanes, view->target_count);
    uint32_t *first = NEW(uint32_t, view->target_count), seen = 0;
    simulator_detect(bench->simulator, bench->targets, view->target_count, found);
    simulator_first(bench->simulator, bench->targets, view->target_count, first);
    for (uint32_t t = 0; t < view->target_count; t++) {
        assert_int_equal(first[t], bits_next(found[t].word, LANE_WORDS, 0));
        assert_int_equal(bits_next(found[t].word, LANE_WORDS, lanes), NONE);
    }
    for (int i = 0; i < CHECKED_LANES; i++) {
        uint32_t lane = i ? random_below(random, lanes) : lanes - 1;
        check_good_circuit(bench, lane);
        ReferencePattern pattern = reference_lane(bench, lane);
        for (uint32_t fault = 0; fault < fault_count(bench->circuit); fault++) {
            bool detects = reference_detects(&pattern, fault);
            assert_int_equal(bit_get(found[view->target_of[fault]].word, lane), detects);
            seen += detects;
        }
    }
    free(found);
    free(first);
    return seen;
}

static void check_instructions(const char *name) {
    setenv("LBIST_SIMD", name, 1);
    if (strcmp(simulator_instructions(), name) != 0)
        skip();
    Random random = {(uint64_t)strlen(name)};
    uint32_t seen = 0;
    for (uint32_t round = 0; round < 32; round++) {
        Bench bench;
        open_bench(&bench, varied_circuit(random_next(&random), 8 + round), round % 8);
        /* One simulator goes back and forth between word sizes and between two and three values. */
        for (uint32_t load = round / 8; load < round / 8 + 2; load++) {
            uint32_t lanes = 1 + random_below(&random, load % 2 ? 64 : LANE_COUNT);
            load_random(&bench, lanes, load / 2 % 2, &random);
            seen += check_detection(&bench, lanes, &random);
        }
        close_bench(&bench);
    }
    assert_true(seen > 1000);
    unsetenv("LBIST_SIMD");
}

TEST(portable_words_match_the_reference) {
    setenv("LBIST_SIMD", "portable", 1);
    assert_string_equal(simulator_instructions(), "portable");
    check_instructions("portable");
}

TEST(avx2_words_match_the_reference) {
    check_instructions("avx2");
}

TEST(avx512_words_match_the_reference) {
    check_instructions("avx512");
}

TEST(wires_constants_wide_gates_and_dangling_logic_match_the_reference) {
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(unused)\nOUTPUT(a)\nOUTPUT(y)\n"
                       "OUTPUT(z)\nOUTPUT(q)\nq = DFF(r)\nr = DFF(x)\nheld = DFF(held)\n"
                       "n1 = NOT(b)\nn2 = BUFF(n1)\nn3 = NOT(n2)\ntwice = AND(c, c)\n"
                       "never = XOR(b, b)\nx = XNOR(a, n3, twice, q)\none = NAND(r)\n"
                       "y = NOR(n3, never, x, one, held, b, r)\nz = OR(n3, b, y)\n"
                       "loose = AND(x, n2)\nlooser = NOT(loose)\n";
    Random random = {7};
    for (uint32_t variant = 0; variant < 16; variant++) {
        Bench bench;
        open_bench(&bench, circuit_from_bench(text), variant % 8);
        for (int load = 0; load < 4; load++) {
            load_random(&bench, LANE_COUNT, variant / 8, &random);
            check_detection(&bench, LANE_COUNT, &random);
        }
        close_bench(&bench);
    }
}

static uint64_t reference_digest(Bench *bench, uint32_t fault, const uint64_t *weights) {
    uint64_t digest = 0;
    for (uint32_t lane = 0; lane < bench->patterns.count; lane++) {
        ReferencePattern pattern = reference_lane(bench, lane);
        Logic good[MAX_CELLS], bad[MAX_CELLS];
        reference_respond(&pattern, NONE, good);
        reference_respond(&pattern, fault, bad);
        for (uint32_t output = 0; output < bench->view->output_count; output++)
            if (good[bench->view->output_cells[output]] != bad[bench->view->output_cells[output]])
                digest ^= weights[output * LANE_COUNT + lane];
    }
    return digest;
}

TEST(a_digest_weighs_every_flipped_response_bit) {
    Random random = {11};
    for (uint32_t variant = 0; variant < 8; variant++) {
        Bench bench;
        open_bench(&bench, varied_circuit(random_next(&random), 16), variant);
        load_random(&bench, variant % 2 ? 70 : 20, false, &random);
        uint64_t *weights = NEW(uint64_t, bench.view->output_count * LANE_COUNT);
        uint64_t *digests = NEW(uint64_t, bench.view->target_count);
        for (uint32_t i = 0; i < bench.view->output_count * LANE_COUNT; i++)
            weights[i] = random_next(&random);
        simulator_digest(bench.simulator, bench.targets, bench.view->target_count, weights,
                         digests);
        for (uint32_t fault = 0; fault < fault_count(bench.circuit); fault++)
            assert_int_equal(digests[bench.view->target_of[fault]],
                             reference_digest(&bench, fault, weights));
        free(weights);
        free(digests);
        close_bench(&bench);
    }
}

TEST(threads_and_the_order_of_targets_change_nothing) {
    char *text = random_bench(5, 20, 20, 6000);
    Circuit *circuit = circuit_from_bench(text);
    View *view =
        view_new(circuit, &(ViewOptions){FAULT_TRANSITION, .clocking = {LAUNCH_ON_CAPTURE, 0}});
    Pool *pool = pool_new(3);
    Simulator *simulators[] = {simulator_new(view, NULL), simulator_new(view, pool)};
    uint32_t count = view->target_count, *targets = NEW(uint32_t, count);
    Lanes inputs[40], *found = NEW(Lanes, 2 * count);
    Random random = {3};
    for (uint32_t i = 0; i < COUNT_OF(inputs) * LANE_WORDS; i++)
        inputs[i / LANE_WORDS].word[i % LANE_WORDS] = random_next(&random);
    for (uint32_t run = 0; run < 2; run++) {
        for (uint32_t t = 0; t < count; t++)
            targets[t] = run ? count - 1 - t : t;
        simulator_load(simulators[run], inputs, NULL, LANE_COUNT);
        simulator_detect(simulators[run], targets, count, found + run * count);
        simulator_free(simulators[run]);
    }
    assert_true(bits_count((const uint64_t *)found, count * LANE_WORDS) > count);
    for (uint32_t t = 0; t < count; t++)
        assert_memory_equal(&found[t], &found[2 * count - 1 - t], sizeof(Lanes));
    free(found);
    free(targets);
    free(text);
    pool_free(pool);
    view_free(view);
    circuit_free(circuit);
}

TEST(equivalent_faults_share_a_target_and_wires_need_no_node) {
    Circuit *circuit = circuit_from_bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\n"
                                          "n = NOT(a)\nm = NAND(n, b)\ny = BUFF(m)\n");
    View *view = view_new(circuit, &(ViewOptions){.model = FAULT_STUCK_AT});
    assert_int_equal(view->node_count, 5); /* The constant, two inputs, the gate and the output. */
    assert_int_equal(view->target_count, 4);
    uint32_t faults = 0;
    for (uint32_t t = 0; t < view->target_count; t++) {
        faults += view->targets[t].size;
        assert_true(t == 0 || view->targets[t - 1].node <= view->targets[t].node);
    }
    assert_int_equal(faults, fault_count(circuit));
    view_free(view);
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(portable_words_match_the_reference),
        cmocka_unit_test(avx2_words_match_the_reference),
        cmocka_unit_test(avx512_words_match_the_reference),
        cmocka_unit_test(wires_constants_wide_gates_and_dangling_logic_match_the_reference),
        cmocka_unit_test(a_digest_weighs_every_flipped_response_bit),
        cmocka_unit_test(threads_and_the_order_of_targets_change_nothing),
        cmocka_unit_test(equivalent_faults_share_a_target_and_wires_need_no_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
