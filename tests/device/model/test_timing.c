/* The model against the Verilog while both keep time: random traffic at random moments. */
#include <sys/stat.h>

#include "device/model/model.h"
#include "hal/registers.h"
#include "rtl/cosim.h"
#include "tests/support/chips.h"
#include "tests/support/support.h"

#define OP(name) LBIST_PUT(COMMAND_OP, LBIST_OP_##name)

typedef struct {
    const Chip *chip;
    Controller *model, *verilog;
    Random random;
    uint32_t refusals, waits_for_words;
} Pair;

static uint32_t below(Pair *pair, uint32_t limit) {
    return random_below(&pair->random, limit);
}

static uint32_t read_both(Pair *pair, uint32_t offset) {
    uint32_t expected = read_register(pair->model, offset);
    assert_int_equal(read_register(pair->verilog, offset), expected);
    return expected;
}

static void write_both(Pair *pair, uint32_t offset, uint32_t value) {
    Access access = pair->model->write(pair->model, offset, value);
    assert_int_equal(pair->verilog->write(pair->verilog, offset, value), access);
    pair->refusals += access == ACCESS_REFUSED;
}

static void work_both(Pair *pair, uint32_t cycles) {
    pair->model->work(pair->model, cycles);
    pair->verilog->work(pair->verilog, cycles);
}

static uint32_t random_mode(Pair *pair) {
    uint32_t mode = below(pair, 4);
    mode |= LBIST_PUT(MODE_EXPAND, below(pair, 3));
    return mode | LBIST_PUT(MODE_TOGETHER, below(pair, 2));
}

/* Every command is valid, but it may end up as a word of a seed. */
static void push(Pair *pair) {
    uint32_t count = 1 + below(pair, 3);
    const uint32_t commands[] = {OP(SEED) | LBIST_PUT(COMMAND_BITS, count) | 5,
                                 OP(SHIFT) | LBIST_PUT(COMMAND_CLOCKS, count) | 1, OP(RUN) | count,
                                 OP(CAPTURE), OP(UNLOAD)};
    if (below(pair, 2))
        write_both(pair, LBIST_REG_FEED, (uint32_t)random_next(&pair->random));
    else
        write_both(pair, LBIST_REG_COMMAND, commands[below(pair, COUNT_OF(commands))]);
}

/* False if the queue waits for more words. */
static bool drain(Pair *pair) {
    work_both(pair, 1000);
    return !LBIST_GET(STATUS_BUSY, read_both(pair, LBIST_REG_STATUS));
}

/* It starts by replacing all that the two sides may hold differently. */
static void run_interval(Pair *pair, bool cut_short) {
    write_both(pair, LBIST_REG_CONTROL, LBIST_PUT(CONTROL_TEST, 1));
    write_both(pair, LBIST_REG_MODE, random_mode(pair));
    write_both(pair, LBIST_REG_CLEAR, 0);
    for (uint32_t t = 0; t < feed_words(pair->chip); t++)
        write_both(pair, LBIST_REG_FEED, (uint32_t)random_next(&pair->random));
    uint32_t longest_pause = 1 + below(pair, 40);
    for (int i = 0; i < 100; i++) {
        uint32_t choice = below(pair, 8);
        if (choice < 2)
            push(pair);
        else if (choice < 4)
            work_both(pair, below(pair, longest_pause));
        else if (choice == 4)
            write_both(pair, LBIST_REG_MODE, random_mode(pair));
        else
            read_both(pair, choice == 5 ? LBIST_REG_CYCLES : LBIST_REG_STATUS);
    }
    if (!cut_short)
        pair->waits_for_words += !drain(pair);
    write_both(pair, LBIST_REG_CONTROL, 0);
    read_both(pair, LBIST_REG_STATUS);
    read_both(pair, LBIST_REG_CYCLES);
    read_both(pair, LBIST_REG_TRACE);
    read_both(pair, LBIST_REG_CHECKERS);
    if (!cut_short)
        read_both(pair, LBIST_REG_SIGNATURE);
}

TEST(status_and_refusals_agree_in_every_cycle) {
    Circuit *circuit = circuit_with_flops(1, 20);
    Chip *chip =
        chip_for(circuit, (ChipOptions){.chains = 4, .bundles = 2, .prpg_bits = 90, .units = 3});
    REQUIRE(chip->feed && !mkdir(scratch("chip"), 0777));
    Error error;
    Pair pair = {chip, model_new(circuit, chip, NULL, 0, NULL),
                 cosim_new(scratch("chip"), circuit, chip, NULL, 0, &error), .random = {1}};
    REQUIRE_OK(pair.verilog, error);
    pair.model->keep_time(pair.model);
    pair.verilog->keep_time(pair.verilog);
    for (int i = 0; i < 400; i++)
        run_interval(&pair, i % 2);
    assert_true(pair.refusals && pair.waits_for_words);
    pair.model->free(pair.model);
    pair.verilog->free(pair.verilog);
    chip_free(chip);
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_and_refusals_agree_in_every_cycle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
