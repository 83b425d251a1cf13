/* Tries each single defect of the test hardware on the model, and keeps those that give the very
   chain test that the log shows. */
#include "base/bits.h"
#include "base/progress.h"
#include "device/model/model.h"
#include "device/model/playback.h"
#include "diagnosis/search.h"

static void add_both(Defects *defects, DefectKind kind, uint32_t place, uint32_t bit) {
    PUSH(*defects, (Defect){kind, place, bit, .value = false});
    PUSH(*defects, (Defect){kind, place, bit, .value = true});
}

/* A chain test captures nothing, so a stuck cell shows the same wherever it is in its chain. */
static Defects scan_defects(const Chip *chip) {
    Defects defects = {0};
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        add_both(&defects, DEFECT_CHAIN, chain, 0);
    for (uint32_t bit = 0; bit < chip->misr_bits; bit++)
        add_both(&defects, DEFECT_MISR, 0, bit);
    return defects;
}

static Defects prpg_defects(const Chip *chip) {
    Defects defects = {0};
    for (uint32_t unit = 0; unit < chip->units; unit++) {
        for (uint32_t bit = 0; bit < chip->unit_bits; bit++)
            add_both(&defects, DEFECT_UNIT_BIT, unit, bit);
        for (uint32_t bit = 0; bit < chip->unit_bits; bit++)
            if (bit_get(chip->feedback[unit].word, bit))
                add_both(&defects, DEFECT_FEEDBACK, unit, bit);
        add_both(&defects, DEFECT_FEEDBACK, unit, NONE);
        PUSH(defects, (Defect){DEFECT_DEAD_CLOCK, .place = unit});
        if (chip->code > 1)
            PUSH(defects, (Defect){DEFECT_CHECKER, unit, .value = true});
    }
    return defects;
}

static uint32_t read_register(Controller *model, uint32_t offset) {
    uint32_t value = 0;
    model->read(model, offset, &value);
    return value;
}

static bool gives_chain_test(Controller *model, const Chip *chip, uint32_t mode,
                             const Indices *commands, const struct lbist_check *chain_test) {
    model->write(model, LBIST_REG_CONTROL, LBIST_PUT(CONTROL_TEST, 1));
    model->write(model, LBIST_REG_MODE, mode);
    model->write(model, LBIST_REG_CLEAR, 0);
    playback_commands(model, chip, commands);
    return read_register(model, LBIST_REG_SIGNATURE) == chain_test->observed.signature[0] &&
           read_register(model, LBIST_REG_SIGNATURE + 4) == chain_test->observed.signature[1] &&
           read_register(model, LBIST_REG_TRACE) == chain_test->observed.trace &&
           read_register(model, LBIST_REG_CHECKERS) == chain_test->checkers;
}

static void add_suspect(const Inquiry *inquiry, Defect defect) {
    Diagnosis *diagnosis = inquiry->diagnosis;
    const Folder *folder = inquiry->folder;
    PUSH(diagnosis->suspects, (Suspect){.exact = 1});
    diagnosis->explained = true;
    name_suspect(diagnosis, defect_name(&defect, folder->circuit));
    if (defect.kind != DEFECT_CHAIN)
        return;
    diagnosis->culprit = CULPRIT_CHAIN;
    while (++defect.bit < folder->chip->chains[defect.place].cells.count)
        name_suspect(diagnosis, defect_name(&defect, folder->circuit));
}

void search_controller(const Inquiry *inquiry, const struct lbist_check *chain_test) {
    const Chip *chip = inquiry->folder->chip;
    struct lbist_interval expected;
    Indices commands = {0};
    bool is_serial = chain_test->kind == LBIST_CHECK_SERIAL_FLUSH;
    image_commands(&inquiry->image,
                   lbist_image_next(&inquiry->image,
                                    is_serial ? LBIST_RECORD_SERIAL_FLUSH : LBIST_RECORD_FLUSH, 0),
                   &expected, &commands);
    Defects defects =
        chain_test->cause == LBIST_CAUSE_SIGNATURE ? scan_defects(chip) : prpg_defects(chip);
    Controller *model = model_new(inquiry->folder->circuit, chip, NULL, 0, NULL);
    Progress progress = {.label = "Defects of the controller"};
    inquiry->diagnosis->checks = inquiry->diagnosis->failed = 1;
    for (uint32_t i = 0; i < defects.count; i++) {
        model_power_on(model, &defects.at[i], 1);
        if (gives_chain_test(model, chip, expected.mode, &commands, chain_test))
            add_suspect(inquiry, defects.at[i]);
        progress_update(&progress, i, defects.count);
    }
    progress_end(&progress);
    model->free(model);
    free(defects.at);
    free(commands.at);
}
