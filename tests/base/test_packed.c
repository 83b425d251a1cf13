#include "base/packed.h"
#include "tests/support/support.h"

static const PackedFormat format = {.magic = "MAGIC", .version = 2, .name = "a sample"};

/* The numbers 0, 127, 128, 624485 and 2^64 - 1, and "hi". The CRC is that of gzip's trailer. */
static const char sample[] = "MAGIC\x02\x00\x7f\x80\x01\xe5\x8e\x26"
                             "\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01hi"
                             "\xf2\x18\x85\xc2";
static const uint64_t numbers[] = {0, 127, 128, 624485, UINT64_MAX};
enum { SAMPLE_BYTES = sizeof sample - 1 };

static bool open_bytes(PackedReader *reader, const void *bytes, size_t size, Error *error) {
    return packed_open(reader, &(Input){"file", (char *)bytes, size}, &format, error);
}

static PackedReader reader_of(const char *text) {
    return (PackedReader){.at = (const uint8_t *)text, .end = (const uint8_t *)strchr(text, 0)};
}

TEST(the_writer_gives_the_known_bytes) {
    Bytes bytes = packed_begin(&format);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        packed_put(&bytes, numbers[i]);
    packed_put_bytes(&bytes, "hi", 2);
    packed_end(&bytes);
    assert_int_equal(bytes.count, SAMPLE_BYTES);
    assert_memory_equal(bytes.at, sample, SAMPLE_BYTES);
    free(bytes.at);
}

TEST(the_reader_takes_the_known_bytes) {
    PackedReader reader;
    Error error;
    REQUIRE_OK(open_bytes(&reader, sample, SAMPLE_BYTES, &error), error);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        assert_int_equal(packed_take(&reader, 0, UINT64_MAX), numbers[i]);
    assert_false(packed_is_complete(&reader));
    assert_memory_equal(packed_take_bytes(&reader, 2), "hi", 2);
    assert_true(packed_is_complete(&reader));
    assert_null(packed_take_bytes(&reader, 1));
    assert_false(packed_is_complete(&reader));
}

TEST(every_cut_and_every_flipped_bit_is_refused) {
    PackedReader reader;
    Error error;
    for (size_t bit = 0; bit < 8 * (size_t)SAMPLE_BYTES; bit++) {
        size_t at = bit / 8;
        uint8_t *bytes = duplicate(sample, SAMPLE_BYTES, 1);
        assert_false(open_bytes(&reader, bytes, at, &error));
        bytes[at] ^= (uint8_t)(1 << bit % 8);
        assert_false(open_bytes(&reader, bytes, SAMPLE_BYTES, &error));
        if (at != strlen(format.magic))
            REQUIRE_TEXT(error.message, at < strlen(format.magic)
                                            ? "file: not a sample"
                                            : "file: is damaged: its CRC is wrong");
        free(bytes);
    }
}

TEST(earlier_versions_open_and_later_ones_are_named) {
    static const char *const messages[] = {"it has no version", NULL, NULL,
                                           "format version 3, which needs a newer lbist"};
    for (uint32_t version = 0; version < COUNT_OF(messages); version++) {
        Bytes bytes = packed_begin(&(PackedFormat){.magic = format.magic, .version = version});
        packed_end(&bytes);
        PackedReader reader;
        Error error;
        assert_int_equal(open_bytes(&reader, bytes.at, bytes.count, &error), !messages[version]);
        if (messages[version])
            REQUIRE_TEXT(error.message, messages[version]);
        free(bytes.at);
    }
}

TEST(a_bad_number_is_damage_for_good) {
    static const char *const bad[] = {
        "", "\x85", "\x02\x05", "\x0a\x05",
        /* 5 with bit 64 set, and with more digits than 64 bits have. */
        "\x85\x80\x80\x80\x80\x80\x80\x80\x80\x02", "\x85\x80\x80\x80\x80\x80\x80\x80\x80\x80\x01"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        PackedReader reader = reader_of(bad[i]);
        assert_int_equal(packed_take(&reader, 3, 9), 3);
        assert_true(reader.damaged);
        assert_int_equal(packed_take(&reader, 4, 9), 4);
    }
    PackedReader reader = reader_of("\x03\x09");
    assert_int_equal(packed_take(&reader, 3, 9), 3);
    assert_int_equal(packed_take(&reader, 3, 9), 9);
    assert_true(packed_is_complete(&reader));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_writer_gives_the_known_bytes),
        cmocka_unit_test(the_reader_takes_the_known_bytes),
        cmocka_unit_test(every_cut_and_every_flipped_bit_is_refused),
        cmocka_unit_test(earlier_versions_open_and_later_ones_are_named),
        cmocka_unit_test(a_bad_number_is_damage_for_good),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
