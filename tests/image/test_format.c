#include <zlib.h>

#include "chip/choose/choose.h"
#include "image/reader.h"
#include "tests/support/programs.h"
#include "tests/support/support.h"

/* On a copy of exactly that size, so that the sanitizer sees any read beyond it. */
static bool opens(const uint8_t *bytes, uint32_t size, uint8_t *problem) {
    uint8_t *copy = duplicate(bytes, size, 1);
    struct lbist_image image;
    bool sound = lbist_image_open(&image, copy, size);
    *problem = image.problem;
    free(copy);
    return sound;
}

static uint8_t problem_after_new_crc(Bytes *image) {
    uint8_t problem;
    mend_image_crc(image->at, image->count);
    opens(image->at, image->count, &problem);
    return problem;
}

TEST(the_crc_is_zlibs) {
    uint8_t bytes[256];
    for (uint32_t size = 0; size < sizeof bytes; size++) {
        assert_int_equal(lbist_crc32(bytes, size), crc32(0, bytes, size));
        bytes[size] = (uint8_t)(size * 37);
    }
}

TEST(every_bit_flip_and_truncation_is_refused) {
    Bytes image = sample_image();
    uint8_t problem;
    REQUIRE(opens(image.at, image.count, &problem));
    for (uint32_t size = 0; size < image.count; size++)
        REQUIRE(!opens(image.at, size, &problem));
    for (uint32_t bit = 0; bit < 8 * image.count; bit++) {
        image.at[bit / 8] ^= (uint8_t)(1 << bit % 8);
        REQUIRE(!opens(image.at, image.count, &problem));
        image.at[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    free(image.at);
}

static void flip_every_bit(Bytes image) {
    uint32_t refused = 0;
    for (uint32_t bit = 0; bit < 8 * image.count; bit++) {
        uint8_t *bytes = duplicate(image.at, image.count, 1);
        bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        mend_image_crc(bytes, image.count);
        struct lbist_image opened;
        Error error;
        refused += !image_verify(&(Input){"image", (char *)bytes, image.count}, &opened, &error);
        free(bytes);
    }
    /* The others changed only seeds, stored bits and golden values. */
    REQUIRE(refused > 2 * image.count && refused < 8 * image.count);
    free(image.at);
}

TEST(bit_flips_behind_a_right_crc_are_decoded_safely) {
    flip_every_bit(sample_image());
    Input fed;
    Error error;
    REQUIRE_OK(input_read_binary("vectors/formats/image-2.lbi", &fed, &error), error);
    flip_every_bit((Bytes){(uint8_t *)fed.bytes, (uint32_t)fed.size, 0});
}

static void append_record(Bytes *image, uint8_t kind, uint8_t size) {
    image->count -= LBIST_CRC_BYTES;
    for (uint32_t i = 0; i < size + (uint32_t)LBIST_CRC_BYTES; i++)
        PUSH(*image, i == LBIST_AT_KIND ? kind : i == LBIST_AT_RECORD_BYTES ? size : 0);
}

TEST(a_record_that_grows_after_the_check_is_not_followed_out_of_the_image) {
    Input file;
    Error error;
    REQUIRE_OK(input_read_binary("vectors/formats/image-2.lbi", &file, &error), error);
    uint8_t *bytes = (uint8_t *)file.bytes;
    struct lbist_image image;
    REQUIRE(lbist_image_open(&image, bytes, (uint32_t)file.size));
    uint32_t record = lbist_image_next(&image, LBIST_RECORD_INTERVAL, 0);
    bytes[record + LBIST_AT_RECORD_BYTES + 2] ^= 0x80;
    /* 0 is what a run is left with when a record's kind has changed. */
    const uint32_t records[] = {record, 0};
    for (size_t i = 0; i < COUNT_OF(records); i++) {
        struct lbist_interval interval;
        struct lbist_program program;
        lbist_image_interval(&image, records[i], &interval, &program);
        assert_int_equal(lbist_program_next(&image, &program), LBIST_PROGRAM_BAD);
    }
    free(bytes);
}

TEST(only_optional_records_may_be_unknown) {
    static const struct {
        uint8_t kind, size, problem;
    } cases[] = {
        {LBIST_RECORD_DRILL + 1, 9, LBIST_IMAGE_SOUND},
        {0xff, 4, LBIST_IMAGE_SOUND},
        {LBIST_FIRST_OPTIONAL_KIND, 3, LBIST_IMAGE_BAD_RECORD},
        {LBIST_RECORD_WARM_UP + 1, 30, LBIST_IMAGE_UNKNOWN_RECORD},
        {0, 30, LBIST_IMAGE_UNKNOWN_RECORD},
        {LBIST_RECORD_INTERVAL, 30, LBIST_IMAGE_BAD_COUNTS},
        {LBIST_RECORD_FLUSH, 30, LBIST_IMAGE_BAD_COUNTS},
        {LBIST_RECORD_THERMAL, 8, LBIST_IMAGE_BAD_RECORD},
    };
    Bytes sample = sample_image();
    for (uint32_t i = 0; i < COUNT_OF(cases); i++) {
        Bytes image = {duplicate(sample.at, sample.count, 1), sample.count, sample.count};
        append_record(&image, cases[i].kind, cases[i].size);
        assert_int_equal(problem_after_new_crc(&image), cases[i].problem);
        free(image.at);
    }
    free(sample.at);
}

/* The patterns of a seed burst, by the planner's algebra. */
static void add_seed_patterns(const Part *part, const Burst *burst, Patterns *patterns) {
    const Chip *chip = part->chip;
    PrpgState state = prpg_from_seed(chip, &burst->seed);
    for (uint32_t i = 0; i < burst->patterns; i++) {
        uint32_t pattern = patterns_add(patterns), steps = pattern_steps(chip, &part->mode);
        prpg_advance(chip, &state, burst->passed_over ? burst->passed_over[i] * steps : 0);
        for (uint32_t chain = 0; chain < chip->chain_count; chain++) {
            for (uint32_t position = 0; position < chip->chains[chain].cells.count; position++) {
                PrpgState then = state;
                prpg_advance(chip, &then, load_clock_of(chip, &part->mode, chain, position));
                patterns_set(patterns, pattern, WORD_LOAD, chip->chains[chain].cells.at[position],
                             (Logic)prpg_scan_in(chip, &then, part->mode.threshold, chain));
            }
        }
        prpg_advance(chip, &state, steps);
    }
}

TEST(seed_bursts_give_their_patterns_whole_or_split) {
    for (uint32_t trial = 0; trial < 24; trial++) {
        Random random = {trial};
        uint32_t units = 1 + trial % 4;
        Part part = part_new(30, (ChipOptions){.chains = 5,
                                               .bundles = 3,
                                               .units = units,
                                               .prpg_bits = units * (9 + 2 * trial),
                                               .plain = trial % 8 == 0,
                                               .inverter = trial % 2});
        part.mode.together = 1 + trial % 3;
        part.mode.capture = trial % 5 ? LBIST_CAPTURE_SLOW : LBIST_CAPTURE_LOS;
        Patterns wanted = patterns_new(part.circuit->cells.count), seen = wanted;
        Bursts bursts = {0};
        for (uint32_t i = 0; i < 6; i++) {
            uint32_t patterns = 2 + random_below(&random, 2) * random_below(&random, 6);
            Burst burst = random_seed_burst(part.chip, &random, patterns, random_below(&random, 2));
            add_seed_patterns(&part, &burst, &wanted);
            PUSH(bursts, burst);
            if (i % 2) {
                burst = burst_split(part.chip, &part.mode, &bursts.at[bursts.count - 1], 1);
                PUSH(bursts, burst);
            }
        }
        free(run_bursts(&part, bursts.at, bursts.count, &seen).program.at);
        expect_care_bits(&wanted, &seen);
        bursts_free(&bursts);
        patterns_free(&wanted);
        patterns_free(&seen);
        part_free(&part);
    }
}

static uint32_t bits_beyond_seeds(const Part *part, uint32_t spread) {
    Random random = {3};
    Bursts bursts = {0};
    PUSH(bursts, random_seed_burst(part->chip, &random, 10000, false));
    while (bursts.count < 200)
        PUSH(bursts,
             random_seed_burst(part->chip, &random, 40 + random_below(&random, spread), false));
    Bytes program = program_pack(part->chip, &part->mode, bursts.at, bursts.count);
    free(program.at);
    bursts_free(&bursts);
    return 8 * program.count - 200 * prpg_seed_bits(part->chip);
}

TEST(pattern_counts_cost_little) {
    Part part = part_new(30, (ChipOptions){.no_feed = true});
    REQUIRE(bits_beyond_seeds(&part, 1) < 80);
    REQUIRE(bits_beyond_seeds(&part, 16) < 80 + 200 * 5);
    part_free(&part);
}

TEST(counts_beyond_one_command_are_cut_up) {
    Part part = part_new(30, (ChipOptions){.chains = 1});
    Random random = {4};
    Burst bursts[2] = {random_seed_burst(part.chip, &random, (1 << 24) + 5, false),
                       random_seed_burst(part.chip, &random, 1, true)};
    bursts[1].passed_over[0] = 1000;
    Bytes program = program_pack(part.chip, &part.mode, bursts, 2);
    Indices commands = program_commands(part.chip, &part.mode, &program);
    uint64_t patterns = 0, idle = 0;
    for (uint32_t i = 0; i < commands.count; i++) {
        uint32_t op = LBIST_GET(COMMAND_OP, commands.at[i]);
        patterns += op == LBIST_OP_RUN ? LBIST_GET(COMMAND_DATA, commands.at[i]) : 0;
        idle += op == LBIST_OP_SHIFT ? LBIST_GET(COMMAND_CLOCKS, commands.at[i]) : 0;
    }
    assert_int_equal(patterns, (1 << 24) + 6);
    assert_int_equal(idle, 1000 * part.chip->length);
    free(commands.at);
    free(program.at);
    burst_free(&bursts[1]);
    part_free(&part);
}

TEST(the_stated_overheads_add_up_to_the_image) {
    Part part = part_new(30, (ChipOptions){.misr_bits = 41, .units = 3});
    Random random = {6};
    Burst burst = random_seed_burst(part.chip, &random, 3, false);
    ImageInterval wanted = run_bursts(&part, &burst, 1, NULL);
    ImageContents contents = {.chain_test = wanted, .intervals = &wanted, .interval_count = 1};
    Bytes bytes;
    Error error;
    struct lbist_image image;
    REQUIRE_OK(image_assemble(part.chip, &contents, &bytes, &error), error);
    assert_int_equal(bytes.count, image_fixed_bytes(part.chip, false) +
                                      2 * (image_interval_bytes(part.chip) + wanted.program.count));
    REQUIRE_OK(image_verify(&(Input){"image", (char *)bytes.at, bytes.count}, &image, &error),
               error);
    struct lbist_interval got;
    struct lbist_program program;
    lbist_image_interval(&image, lbist_image_next(&image, LBIST_RECORD_INTERVAL, 0), &got,
                         &program);
    assert_int_equal((uint64_t)got.signature[1] << 32 | got.signature[0], wanted.signature);
    assert_int_equal(got.trace, wanted.trace);
    for (uint32_t unit = 0, record = 0; unit < 3; unit++) {
        record = lbist_image_next(&image, LBIST_RECORD_REPAIR, record);
        assert_int_equal(lbist_image_repair(&image, record, 0), LBIST_PUT(SWITCH_ON, 1) | unit);
        for (uint32_t word = 0; word < LBIST_SPARE_TAPS_WORDS; word++)
            assert_int_equal(lbist_image_repair(&image, record, 1 + word),
                             (uint32_t)(part.chip->feedback[unit].word[word / 2] >> word % 2 * 32));
    }
    free(bytes.at);
    free(wanted.program.at);
    part_free(&part);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crc_is_zlibs),
        cmocka_unit_test(every_bit_flip_and_truncation_is_refused),
        cmocka_unit_test(bit_flips_behind_a_right_crc_are_decoded_safely),
        cmocka_unit_test(a_record_that_grows_after_the_check_is_not_followed_out_of_the_image),
        cmocka_unit_test(only_optional_records_may_be_unknown),
        cmocka_unit_test(seed_bursts_give_their_patterns_whole_or_split),
        cmocka_unit_test(pattern_counts_cost_little),
        cmocka_unit_test(counts_beyond_one_command_are_cut_up),
        cmocka_unit_test(the_stated_overheads_add_up_to_the_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
