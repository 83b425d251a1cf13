#include "base/fiber.h"
#include "tests/support/support.h"

typedef struct {
    Fiber *fiber;
    char letter, *trail;
} Walker;

static void leave_three_letters(void *context) {
    Walker *walker = context;
    for (int i = 0; i < 3; i++) {
        walker->trail[strlen(walker->trail)] = (char)(walker->letter + i);
        fiber_yield(walker->fiber);
    }
}

TEST(fibers_take_turns_keep_their_locals_and_can_start_again) {
    char trail[16] = "";
    Walker walkers[] = {{fiber_new(), 'a', trail}, {fiber_new(), 'A', trail}};
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 2; i++)
            fiber_start(walkers[i].fiber, leave_three_letters, &walkers[i]);
        assert_int_equal(strlen(trail), 6 * round);
        for (int turn = 0; turn < 8; turn++)
            assert_int_equal(fiber_resume(walkers[turn % 2].fiber), turn < 6);
    }
    assert_string_equal(trail, "aAbBcCaAbBcC");
    for (int i = 0; i < 2; i++)
        fiber_free(walkers[i].fiber);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fibers_take_turns_keep_their_locals_and_can_start_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
