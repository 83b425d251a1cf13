#include <unistd.h>

#include "base/input.h"
#include "base/output.h"
#include "tests/support/programs.h"
#include "tests/support/support.h"

#define FIXTURE "vectors/formats/image-1.lbi"

static Input fixture(void) {
    Input input;
    Error error;
    REQUIRE_OK(input_read_binary(FIXTURE, &input, &error), error);
    return input;
}

static const char *write_image(const Input *input, size_t size) {
    Error error;
    REQUIRE_OK(output_write_file(scratch("changed.lbi"), input->bytes, size, &error), error);
    return scratch("changed.lbi");
}

/* The words of a listing's indented lines. */
#define COMMAND_WORDS "grep -E '^ {10}[0-9a-f]{8}'"

TEST(a_version_1_image_gives_the_commands_that_it_always_gave) {
    Result now = expect_status(0, LBIST("inspect " FIXTURE " --commands | " COMMAND_WORDS));
    Result then = expect_status(0, shell(COMMAND_WORDS " vectors/formats/image-1.txt"));
    assert_string_equal(now.out, then.out);
    json_t *listing = expect_status(0, LBIST("inspect " FIXTURE " --json")).json;
    assert_int_equal(json_int(listing, "revision"), 7);
    assert_int_equal(json_int(listing, "intervals"), 3);
    assert_int_equal(json_int(listing, "patterns"), 9 + 17 + 9);
    assert_int_equal(json_int(listing, "hardware.chains"), 11);
    assert_int_equal(json_int(listing, "thermal.max_rest_cycles"), 70000);
    REQUIRE(json_number_value(json_at(listing, "thermal.target_celsius")) == -5);
    REQUIRE_TEXT(file_text("vectors/formats/image-1.txt"), json_text(listing, "flush.signature"));
}

TEST(a_version_2_image_gives_the_words_that_it_always_gave) {
    Result now =
        expect_status(0, LBIST("inspect vectors/formats/image-2.lbi --commands | " COMMAND_WORDS));
    Result then = expect_status(0, shell(COMMAND_WORDS " vectors/formats/image-2.txt"));
    assert_string_equal(now.out, then.out);
    REQUIRE_TEXT(now.out, "e0000000");
}

TEST(that_image_runs_on_the_chip_that_its_file_states) {
    expect_status(0, LBIST("build vectors/example.bench --chip vectors/formats/chip-2.ini -o %s "
                           "--random 8 --top-up none",
                           scratch("chip")));
    expect_status(0, LBIST("run %s --native --image vectors/formats/image-2.lbi", scratch("chip")));
}

static void expect_refusal(const char *path, const char *cause) {
    Result result = expect_status(2, LBIST("inspect '%s' -o '%s'", path, scratch("never.bin")));
    REQUIRE_TEXT(result.err, path);
    REQUIRE_TEXT(result.err, cause);
    assert_string_equal(result.out, "");
    REQUIRE(access(scratch("never.bin"), F_OK));
}

TEST(a_bad_image_is_refused_with_the_cause) {
    Input input = fixture();
    uint8_t *bytes = (uint8_t *)input.bytes;
    expect_refusal(scratch("missing.lbi"), "No such file");
    expect_refusal("LICENSE", "not an lbist image");
    expect_refusal(write_image(&input, 0), "empty");
    expect_refusal(write_image(&input, 10), "too few");
    expect_refusal(write_image(&input, input.size - 1), "truncated");
    bytes[LBIST_AT_LENGTH]++;
    expect_refusal(write_image(&input, input.size), "its CRC is");
    mend_image_crc(bytes, (uint32_t)input.size);
    expect_refusal(write_image(&input, input.size), "does not take the");
    bytes[LBIST_AT_UNITS] = 0;
    mend_image_crc(bytes, (uint32_t)input.size);
    expect_refusal(write_image(&input, input.size), "hardware");
    bytes[LBIST_AT_VERSION] = 3;
    expect_refusal(write_image(&input, input.size), "version 3");
    free(bytes);
}

TEST(binary_output_drops_the_rest_of_a_flash_dump) {
    const char *dump = scratch("dump.bin"), *out = scratch("out.bin");
    expect_status(0, shell("cat " FIXTURE " LICENSE >'%s'", dump));
    REQUIRE_TEXT(expect_status(0, LBIST("inspect '%s' -o '%s'", dump, out)).err, "ignoring");
    expect_status(0, shell("cmp " FIXTURE " '%s'", out));
}

TEST(binutils_read_the_intel_hex_back) {
    const char *hex = scratch("image.hex"), *back = scratch("back.bin");
    /* Unaligned, and across a 64 KiB boundary. */
    expect_status(0, LBIST("inspect " FIXTURE " -o '%s' --address 0x0800ff03", hex));
    expect_status(
        0, shell("objcopy -I ihex -O binary '%s' '%s' && cmp " FIXTURE " '%s'", hex, back, back));
    REQUIRE_TEXT(expect_status(0, shell("objdump -h '%s'", hex)).out, "0800ff03");
}

TEST(the_c_array_compiles_to_the_image) {
    const char *array = scratch("array.c"), *program = scratch("print");
    const char *printer =
        scratch_file("print.c", "#include <stdio.h>\n#include \"array.c\"\n"
                                "int main(void) { fwrite(mine, 1, mine_size, stdout); }\n");
    expect_status(0, LBIST("inspect " FIXTURE " -o '%s' --symbol mine", array));
    expect_status(0, shell("cc -Wall -Werror '%s' -o '%s' && '%s' | cmp - " FIXTURE, printer,
                           program, program));
}

TEST(unclear_output_options_are_refused) {
    static const char *const cases[][3] = {
        {"a.hex", "", "needs --address"},
        {"a.hex", "--address 08000000", "32-bit number"},
        {"a.hex", "--address 0x100000000", "32-bit number"},
        {"a.hex", "--address 0xffffff00", "end of the address space"},
        {"a.bin", "--address 0", "Intel HEX only"},
        {"a.c", "--symbol 'a;b'", "C identifier"},
        {"a.txt", "", "add --format"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *path = scratch(cases[i][0]);
        Result result = LBIST("inspect " FIXTURE " -o '%s' %s", path, cases[i][1]);
        REQUIRE_TEXT(expect_status(2, result).err, cases[i][2]);
        REQUIRE(access(path, F_OK));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_version_1_image_gives_the_commands_that_it_always_gave),
        cmocka_unit_test(a_version_2_image_gives_the_words_that_it_always_gave),
        cmocka_unit_test(that_image_runs_on_the_chip_that_its_file_states),
        cmocka_unit_test(a_bad_image_is_refused_with_the_cause),
        cmocka_unit_test(binary_output_drops_the_rest_of_a_flash_dump),
        cmocka_unit_test(binutils_read_the_intel_hex_back),
        cmocka_unit_test(the_c_array_compiles_to_the_image),
        cmocka_unit_test(unclear_output_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
