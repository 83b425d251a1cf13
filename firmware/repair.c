#include "firmware/core.h"

uint8_t lbist_repair_unit(const struct lbist *test) {
    if (!test->repair)
        return LBIST_NO_UNIT;
    return LBIST_GET(SWITCH_SLOT, lbist_image_repair(&test->image, test->repair, 0));
}

bool lbist_repair_pick(struct lbist *test, uint32_t units) {
    test->repair = 0;
    while ((test->repair = lbist_image_next(&test->image, LBIST_RECORD_REPAIR, test->repair)))
        if (units >> lbist_repair_unit(test) & 1)
            return true;
    return false;
}

uint32_t lbist_active_checkers(const struct lbist *test) {
    if (!test->image.checked)
        return 0;
    uint32_t spare = 1u << test->image.units, working = spare - 1;
    return test->repair ? working ^ spare ^ 1u << lbist_repair_unit(test) : working;
}
