/* An interval starts in the middle half of the band, which leaves it the rest to drift in. From
   outside that, the die is first brought all the way to the target. */
#include "core.h"

int16_t lbist_temperature(const struct lbist *test) {
    uint32_t sensor = lbist_get(test, LBIST_REG_SENSOR);
    return (int16_t)(LBIST_GET(SENSOR_VALID, sensor) ? (int16_t)LBIST_GET(SENSOR_VALUE, sensor)
                                                     : LBIST_NO_TEMPERATURE);
}

/* Whether the limit for this interval allows more of that. */
static bool may_go_on(struct lbist *test, enum lbist_pace need,
                      const struct lbist_thermal *thermal) {
    if (need == PACE_WARM)
        return test->warm_ups < thermal->max_warm_ups;
    if (test->pacing != PACE_REST)
        lbist_timer_restart(test);
    return !lbist_timer_passed(test, thermal->max_rest_cycles);
}

static enum lbist_pace fail(struct lbist *test, uint8_t cause) {
    lbist_finish(test, LBIST_INCOMPLETE, cause);
    return PACE_FAILED;
}

enum lbist_pace lbist_pace(struct lbist *test) {
    struct lbist_thermal thermal;
    lbist_image_thermal(&test->image, test->thermal, &thermal);
    int32_t temperature = lbist_temperature(test);
    int32_t above = temperature - thermal.target, slack = thermal.band / 2;
    bool blind = temperature == LBIST_NO_TEMPERATURE;

    enum lbist_pace need = PACE_GO;
    if (blind || above > (test->pacing == PACE_REST ? 0 : slack))
        need = PACE_REST;
    else if (above < (test->pacing == PACE_WARM ? 0 : -slack))
        need = PACE_WARM;
    if (need != PACE_GO && !may_go_on(test, need, &thermal)) {
        if (blind)
            return fail(test, LBIST_CAUSE_SENSOR);
        if (above > thermal.band)
            return fail(test, LBIST_CAUSE_TOO_HOT);
        if (above < -thermal.band)
            return fail(test, LBIST_CAUSE_TOO_COLD);
        need = PACE_GO;
    }
    if (need == PACE_GO)
        test->warm_ups = 0;
    test->pacing = (uint8_t)need;
    return need;
}
