/* The manual's table of states is the one that the library runs. */
#include "tests/support/support.h"

#include "firmware/core.h"
#include "firmware/examples/log.h"

static const char *edge_name(uint8_t edge) {
    static const char *const actions[] = {
        [DO_TRY_REPAIR] = "Try a repair",           [DO_DOUBT_REPAIR] = "Doubt the repair",
        [DO_CONFIRM_REPAIR] = "Confirm the repair", [DO_TRUST_CONTROLLER] = "Trust the controller",
        [DO_MOVE_SPARE] = "Move the spare",         [DO_DISTRUST_SPARE] = "Distrust the spare",
        [DO_JUDGE_CIRCUIT] = "Judge the circuit",   [DO_GIVE_UP] = "Give up"};
    REQUIRE(edge < COUNT_OF(actions));
    return edge < LBIST_CHECK_KINDS ? lbist_name(lbist_check_names, edge) : actions[edge];
}

TEST(every_state_has_its_row) {
    const char *page = shell("tr -d '`' <docs/firmware.md").out;
    for (uint32_t kind = 0; kind < LBIST_CHECK_KINDS; kind++) {
        char *row =
            string_format("\n| %s | %s | %s |", edge_name((uint8_t)kind),
                          edge_name(lbist_states[kind].held), edge_name(lbist_states[kind].failed));
        REQUIRE_TEXT(page, row);
        free(row);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_has_its_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
