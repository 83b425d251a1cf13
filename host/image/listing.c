#include "image/listing.h"

#include "base/json.h"

static json_t *words_in_hex(const uint32_t *words, uint32_t digits) {
    char text[8 * LBIST_SPARE_TAPS_WORDS + 1];
    for (uint32_t i = 0; i < digits; i++)
        text[digits - 1 - i] = "0123456789abcdef"[words[i / 8] >> i % 8 * 4 & 15];
    return json_stringn(text, digits);
}

static json_t *list_commands(const struct lbist_image *image, uint32_t record) {
    struct lbist_interval interval;
    Indices words = {0};
    image_commands(image, record, &interval, &words);
    json_t *list = json_array();
    for (uint32_t i = 0; i < words.count; i++)
        json_array_append_new(list, words_in_hex(&words.at[i], 8));
    free(words.at);
    return list;
}

static void set_count(json_t *object, const char *key, uint64_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *list_interval(const struct lbist_image *image, uint32_t record, bool commands) {
    static const char *const captures[] = {"none", "stuck-at", "loc", "los"};
    struct lbist_interval interval;
    IntervalTotals totals;
    image_totals(image, record, &interval, &totals);
    Mode mode = mode_from_word(interval.mode);
    json_t *entry =
        json_pack("{ss so so}", "capture", captures[mode.capture], "signature",
                  words_in_hex(interval.signature, 2u * image->bytes[LBIST_AT_SIGNATURE_BYTES]),
                  "trace", words_in_hex(&interval.trace, 8));
    set_count(entry, "captures", mode.captures);
    set_count(entry, "together", mode.together);
    set_count(entry, "threshold", mode.threshold);
    set_count(entry, "bytes", totals.bytes);
    set_count(entry, "cycles", totals.cycles);
    set_count(entry, "patterns", totals.patterns);
    set_count(entry, "run_patterns", totals.run_patterns);
    set_count(entry, "seeds", totals.seeds);
    set_count(entry, "shifts", totals.shifts);
    set_count(entry, "stored_shifts", totals.stored_shifts);
    set_count(entry, "idle_clocks", totals.idle_clocks);
    if (commands)
        json_object_set_new(entry, "commands", list_commands(image, record));
    return entry;
}

static json_t *list_hardware(const struct lbist_image *image) {
    const uint8_t *header = image->bytes;
    json_t *bundles = json_array();
    uint32_t chains = 0;
    for (uint32_t bundle = 0; bundle < header[LBIST_AT_BUNDLES]; bundle++) {
        uint32_t end = lbist_field(header + LBIST_AT_BUNDLE_ENDS + 2 * bundle, 2);
        json_array_append_new(bundles, json_integer(end - chains));
        chains = end;
    }
    return json_pack("{si si sI sb sb si si so}", "units", image->units, "unit_bits",
                     lbist_field(header + LBIST_AT_UNIT_BITS, 2), "code",
                     (json_int_t)lbist_field(header + LBIST_AT_CODE, 4), "spare", image->spare,
                     "inverter", header[LBIST_AT_INVERTER_BITS], "chains", chains, "length",
                     lbist_field(header + LBIST_AT_LENGTH, 4), "bundles", bundles);
}

static json_t *list_repairs(const struct lbist_image *image) {
    uint32_t digits = DIVIDE_UP(lbist_field(image->bytes + LBIST_AT_UNIT_BITS, 2), 4);
    json_t *list = json_array();
    for (uint32_t record = 0; (record = lbist_image_next(image, LBIST_RECORD_REPAIR, record));) {
        uint32_t words[1 + LBIST_SPARE_TAPS_WORDS];
        for (uint32_t i = 0; i < COUNT_OF(words); i++)
            words[i] = lbist_image_repair(image, record, i);
        json_array_append_new(
            list, json_pack("{si so so}", "unit", LBIST_GET(SWITCH_SLOT, words[0]), "switch",
                            words_in_hex(words, 2), "taps", words_in_hex(words + 1, digits)));
    }
    return list;
}

static json_t *list_thermal(const struct lbist_image *image, bool commands) {
    enum { STEPS_PER_KELVIN = 64 };
    uint32_t record = lbist_image_next(image, LBIST_RECORD_THERMAL, 0);
    if (!record)
        return json_null();
    struct lbist_thermal thermal;
    lbist_image_thermal(image, record, &thermal);
    return json_pack(
        "{sf sf sI sI so}", "target_celsius", thermal.target / (double)STEPS_PER_KELVIN,
        "band_kelvin", thermal.band / (double)STEPS_PER_KELVIN, "max_warm_ups",
        (json_int_t)thermal.max_warm_ups, "max_rest_cycles", (json_int_t)thermal.max_rest_cycles,
        "warm_up",
        list_interval(image, lbist_image_next(image, LBIST_RECORD_WARM_UP, 0), commands));
}

json_t *image_listing(const struct lbist_image *image, bool commands) {
    json_t *intervals = json_array();
    json_int_t cycles = 0, patterns = 0;
    for (uint32_t record = 0; (record = lbist_image_next(image, LBIST_RECORD_INTERVAL, record));) {
        json_t *entry = list_interval(image, record, commands);
        cycles += member_int(entry, "cycles");
        patterns += member_int(entry, "patterns");
        json_array_append_new(intervals, entry);
    }
    return json_pack("{si sI so so si si sI sI so so so so so}", "version", LBIST_IMAGE_VERSION,
                     "revision", (json_int_t)image->revision, "chip", words_in_hex(image->chip, 16),
                     "crc", words_in_hex(&image->crc, 8), "image_bytes", image->size, "intervals",
                     image->intervals, "cycles", cycles, "patterns", patterns, "hardware",
                     list_hardware(image), "repairs", list_repairs(image), "thermal",
                     list_thermal(image, commands), "flush",
                     list_interval(image, lbist_image_next(image, LBIST_RECORD_FLUSH, 0), commands),
                     "interval_list", intervals);
}
