#include "fault/test_kind.h"

static const struct {
    const char *name;
    FaultModel model;
    Launch launch;
} kinds[TEST_KINDS] = {
    [TEST_STUCK_AT] = {"stuck-at", FAULT_STUCK_AT, LAUNCH_NONE},
    [TEST_LOC] = {"loc", FAULT_TRANSITION, LAUNCH_ON_CAPTURE},
    [TEST_LOS] = {"los", FAULT_TRANSITION, LAUNCH_ON_SHIFT},
};

const char *test_name(TestKind kind) {
    return kinds[kind].name;
}

FaultModel test_model(TestKind kind) {
    return kinds[kind].model;
}

Launch test_launch(TestKind kind) {
    return kinds[kind].launch;
}

TestKind test_with_launch(Launch launch) {
    for (TestKind kind = 0; kind < TEST_KINDS; kind++)
        if (kinds[kind].launch == launch)
            return kind;
    return TEST_STUCK_AT;
}
