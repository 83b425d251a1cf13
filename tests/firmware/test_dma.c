/* Fed seeds by way of the port's DMA channel. */
#include "tests/support/support.h"

#include "hal/driver.h"
#include "tests/support/specimen.h"

static Specimen chip;

static struct {
    const uint8_t *words;
    uint32_t count, moved;
    uint32_t stalls_after, total; /* In words. */
} channel;

static bool ask_channel(void *context, const uint8_t *words, uint32_t count) {
    (void)context;
    REQUIRE(!count || (words - chip.image.at) % 4 == 0);
    REQUIRE(!count || !channel.count || (words == channel.words && count == channel.count));
    bool done = channel.count && channel.moved == channel.count;
    channel.moved = done || !count ? 0 : channel.moved;
    channel.words = words;
    channel.count = done ? 0 : count;
    return done;
}

/* Between two calls of the library, as its request line allows. */
static void move_a_word(const struct lbist_port *port) {
    if (channel.moved == channel.count || channel.total == channel.stalls_after ||
        !LBIST_GET(STATUS_ROOM, lbist_register_read(port->registers, LBIST_REG_STATUS)))
        return;
    lbist_register_write(port->registers, LBIST_REG_FEED,
                         lbist_word(channel.words + 4 * channel.moved++));
    channel.total++;
}

static void boot(Rig *rig, const struct lbist_port *plain, void *result) {
    static const struct lbist_config config;
    struct lbist_port port = *plain;
    struct lbist test;
    port.feed = ask_channel;
    lbist_start(&test, &port, &config);
    while (lbist_step(&test, lbist_least_budget(&test)) != LBIST_DONE) {
        move_a_word(&port);
        rig_tick(rig, rig->now + 10);
    }
    *(struct lbist_result *)result = *lbist_result(&test);
}

static uint32_t verdict_with(const char *injections, uint32_t stalls_after) {
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, injections, NULL), .flash = &flash};
    struct lbist_result result;
    channel.total = 0;
    channel.stalls_after = stalls_after;
    REQUIRE_OK(native_host(&rig, boot, &result), rig.problem);
    rig.controller->free(rig.controller);
    assert_int_equal(channel.count, 0);
    return result.verdict;
}

TEST(a_channel_gives_the_verdicts_that_the_cpu_gives) {
    char fault[32];
    specimen_fault(&chip, 1, fault);
    assert_int_equal(verdict_with(fault, UINT32_MAX), LBIST_LOGIC_FAULT);
    assert_int_equal(verdict_with("unit:2.5=1", UINT32_MAX), LBIST_PASS_REPAIRED);
    assert_int_equal(verdict_with("", UINT32_MAX), LBIST_PASS);
    REQUIRE(channel.total > 20);
}

TEST(a_channel_that_stalls_is_a_timeout_and_is_stopped) {
    for (uint32_t words = 0; words < 20; words++)
        assert_int_equal(verdict_with("", words), LBIST_TIMEOUT);
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, 4, 1, NULL);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_channel_gives_the_verdicts_that_the_cpu_gives),
        cmocka_unit_test(a_channel_that_stalls_is_a_timeout_and_is_stopped),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
