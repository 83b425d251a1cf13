#include "device/model/playback.h"

#include "base/progress.h"
#include "device/model/model.h"
#include "image/reader.h"

typedef struct {
    Patterns *patterns;
    uint32_t words;
} Recorder;

static void record_pattern(void *context, const Observed *observed) {
    const Recorder *recorder = context;
    const uint64_t *words[WORD_KINDS] = {observed->load, observed->launch, observed->response};
    uint32_t index = patterns_add(recorder->patterns), cells = recorder->patterns->cell_count;
    for (PatternWord word = 0; word < WORD_KINDS; word++) {
        if (!words[word] || !(recorder->words >> word & 1))
            continue;
        Plane row = patterns_row(recorder->patterns, index, word);
        for (uint32_t w = 0; w < WORDS_FOR(cells); w++) {
            row.value[w] = words[word][w];
            row.care[w] = low_bits(cells - 64 * w);
        }
    }
}

static bool reads(Controller *model, uint32_t offset, uint32_t expected) {
    uint32_t value;
    return model->read(model, offset, &value) == ACCESS_DONE && value == expected;
}

static bool is_done(Controller *model) {
    uint32_t status;
    return model->read(model, LBIST_REG_STATUS, &status) == ACCESS_DONE &&
           !LBIST_GET(STATUS_BUSY, status);
}

bool playback_commands(Controller *model, const Chip *chip, const Indices *commands) {
    bool taken = true;
    for (uint32_t i = 0; taken && i < commands->count; i++) {
        if (commands->at[i] != FED_SEED)
            taken = model->write(model, LBIST_REG_COMMAND, commands->at[i]) == ACCESS_DONE;
        else
            for (uint32_t last = i + feed_words(chip); taken && i < last;)
                taken = model->write(model, LBIST_REG_FEED, commands->at[++i]) == ACCESS_DONE;
        taken = taken && is_done(model);
    }
    return taken;
}

static bool play_interval(Controller *model, const Chip *chip, const struct lbist_image *image,
                          uint32_t record, struct lbist_interval *interval) {
    Indices commands = {0};
    model->write(model, LBIST_REG_MODE, interval->mode);
    model->write(model, LBIST_REG_CLEAR, 0);
    bool ran = image_commands(image, record, interval, &commands) &&
               playback_commands(model, chip, &commands);
    free(commands.at);
    return ran && reads(model, LBIST_REG_CHECKERS, 0) &&
           reads(model, LBIST_REG_TRACE, interval->trace) &&
           reads(model, LBIST_REG_CYCLES, interval->cycles) &&
           reads(model, LBIST_REG_SIGNATURE, interval->signature[0]) &&
           reads(model, LBIST_REG_SIGNATURE + 4, interval->signature[1]);
}

bool playback_patterns(const Circuit *circuit, const Chip *chip, const struct lbist_image *image,
                       uint32_t capture, uint32_t words, Patterns *patterns, Error *error) {
    if (((uint64_t)image->chip[1] << 32 | image->chip[0]) != chip->identity)
        return FAIL(error, "the image was built for another chip");
    Recorder recorder = {patterns, words};
    Controller *model = model_new(circuit, chip, NULL, 0, NULL);
    model_observe(model, record_pattern, &recorder);
    model->write(model, LBIST_REG_CONTROL, LBIST_PUT(CONTROL_TEST, 1));
    Progress progress = {.label = "Intervals"};
    uint32_t index = 0;
    for (uint32_t record = 0; index < image->intervals; index++) {
        struct lbist_interval interval;
        struct lbist_program program;
        record = lbist_image_next(image, LBIST_RECORD_INTERVAL, record);
        lbist_image_interval(image, record, &interval, &program);
        if (LBIST_GET(MODE_CAPTURE, interval.mode) == capture &&
            !play_interval(model, chip, image, record, &interval))
            break;
        progress_update(&progress, index, image->intervals);
    }
    progress_end(&progress);
    model->free(model);
    return index == image->intervals ||
           FAIL(error, "a healthy chip fails interval %u of the image; build it again", index);
}
