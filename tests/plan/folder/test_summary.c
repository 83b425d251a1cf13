#include "tests/plan/folder/edits.h"

#define THERMAL "vectors/formats/thermal-1"

/* A build that has every key. */
static const char *full_build(void) {
    static const char *folder;
    if (folder)
        return folder;
    folder = scratch("full");
    const char *netlist = scratch_file(
        "tiny.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(q)\nq = DFF(d)\nd = NAND(a, b, q)\n");
    expect_status(0, LBIST("build %s -o %s --faults stuck-at,loc --random 4 --expand 1 "
                           "--launch-limit 1000 --thermal --grid 2",
                           netlist, folder));
    return folder;
}

static void expect_refusal(const Edits *edits, const char *name, const char *text,
                           const char *cause) {
    Error error;
    if (open_edited(edits, name, text, &error))
        fail_msg("opens with %s %s", name, text ? text : "removed");
    REQUIRE_TEXT(error.message, "edited/build.json: ");
    REQUIRE_TEXT(error.message, cause);
}

/* The manual names them in one paragraph. */
static bool is_optional(const char *name) {
    static char *paragraph;
    if (!paragraph)
        paragraph =
            (char *)shell("sed -n '/^Only .* may be absent/,/^$/p' docs/build-folder.md").out;
    char *quoted = string_format("`%s`", strrchr(name, '.') ? strrchr(name, '.') + 1 : name);
    bool optional = strstr(paragraph, quoted);
    free(quoted);
    return optional;
}

static void try_without(Edits *edits, const char *name, const json_t *value) {
    (void)value;
    if (name[strlen(name) - 1] == ']')
        return;
    if (is_optional(name)) {
        Error error;
        Folder *folder = open_edited(edits, name, NULL, &error);
        REQUIRE_OK(folder, error);
        assert_int_equal(folder->summary.test_rules,
                         strcmp(name, "test_rules") ? NEWEST_TEST_RULES : 1);
        folder_free(folder);
        return;
    }
    char *cause = string_format(": %s is missing", name);
    expect_refusal(edits, name, NULL, strcmp(name, "format") ? cause : "its format is not");
    free(cause);
    edits->counted++;
}

TEST(a_missing_key_is_named_unless_it_is_optional) {
    Edits edits = edits_of(full_build());
    for_each_value(&edits, try_without);
    REQUIRE(edits.counted > 150);
    json_decref(edits.original);
}

static void try_other_types(Edits *edits, const char *name, const json_t *value) {
    const struct {
        const char *text;
        bool fits;
    } others[] = {{"null", false},
                  {"true", json_is_boolean(value)},
                  {"1", json_is_number(value)},
                  {"1.5", json_is_real(value)},
                  {"\"1\"", json_is_string(value)},
                  {"[]", json_is_array(value)},
                  {"{}", json_is_object(value)}};
    char *cause = string_format(": %s must be", name);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (!others[i].fits)
            expect_refusal(edits, name, others[i].text,
                           strcmp(name, "format") ? cause : "its format is not");
    if (json_is_number(value))
        expect_refusal(edits, name, json_is_real(value) ? "-1e300" : "-1", cause);
    if (json_is_real(value))
        expect_refusal(edits, name, "1e300", cause);
    free(cause);
    edits->counted++;
}

TEST(a_value_of_another_type_or_far_out_of_range_is_named) {
    Edits edits = edits_of(full_build());
    for_each_value(&edits, try_other_types);
    REQUIRE(edits.counted > 150);
    json_decref(edits.original);
}

TEST(values_that_contradict_others_are_named) {
    static const char *const cases[][3] = {
        {"thermal.grid", "3", "thermal.maps.test.milliwatts must be a list of 9, not a list of 4"},
        {"thermal.maps.warm_up.celsius[3]", NULL, "celsius must be a list of 4, not a list of 3"},
        {"thermal.model.grid", "3", "thermal.model.grid must be the whole number 2, not 3"},
        {"thermal.model.cells", "\"11000101\"", "model.cells places 4, but the design has 5"},
        {"thermal.model.cells", "\"110001011\"", "cells must be pairs of digits from 0 to 1"},
        {"thermal.model.cells", "\"1100010112\"", "cells must be pairs of digits from 0 to 1"},
        {"thermal.model.layers", "[1, 2, 3, 4, 5, 6, 7]", "layers must be a list of 1 to 6"},
        {"thermal.curve", "[]", "thermal.curve must be a list of 1 to"},
        {"thermal.curve[2][0]", "7033", "thermal.curve[2][0] must be a whole number from 7034 to"},
        {"thermal.curve[1][2]", NULL, "thermal.curve[1] must be a list of 3, not a list of 2"},
        {"interval_table[0].phase", "\"late\"", "must be one of random, top-up, not \"late\""},
        {"interval_table[0].signature", "\"4c6d6f3\"", "must be a string of 8 hexadecimal digits"},
        {"interval_table[0].signature", "\"4c6d6f3fx\"", "must be a string of 8 hexadecimal"},
        {"curves.loc[0].detected", "27", "detected must be a whole number from 0 to 26, not 27"},
        {"models.loc.faults.total", "27", "faults.total is 27, but the design has 26"},
        {"launch_wsa.mean", "9.5", "launch_wsa.mean must be a number from 0 to 9, not 9.5"},
        {"shift_limit", "2", "shift_limit must be the whole number 1, not 2"},
        {"revision", "4294967296", "revision must be a whole number from 0 to 4294967295"},
    };
    Edits edits = edits_of(THERMAL);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_refusal(&edits, cases[i][0], cases[i][1], cases[i][2]);
    json_decref(edits.original);
}

static void try_one_more_key(Edits *edits, const char *name, const json_t *value) {
    if (!json_is_object(value))
        return;
    Error error;
    char *added = string_format("%s.later", name);
    Folder *folder = open_edited(edits, added, "[{}]", &error);
    REQUIRE_OK(folder, error);
    folder_free(folder);
    free(added);
    edits->counted++;
}

TEST(unknown_keys_and_whole_numbers_for_reals_are_taken) {
    Edits edits = edits_of(THERMAL);
    try_one_more_key(&edits, "", edits.original);
    for_each_value(&edits, try_one_more_key);
    REQUIRE(edits.counted > 20);
    Error error;
    Folder *folder = open_edited(&edits, "thermal.band_kelvin", "4", &error);
    REQUIRE_OK(folder, error);
    REQUIRE(folder->summary.thermal.band == 4);
    folder_free(folder);
    json_decref(edits.original);
}

static void expect_rewritten(const char *path, const char *expected) {
    Error error;
    Folder *folder = folder_open(path, &error);
    REQUIRE_OK(folder, error);
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    summary_write(&folder->summary, out);
    fclose(out);
    assert_string_equal(text, expected);
    free(text);
    folder_free(folder);
}

TEST(what_was_read_is_written_as_the_same_bytes) {
    static const char *const released[] = {THERMAL, "vectors/formats/folder-1",
                                           "vectors/formats/release-1/bench/folder",
                                           "vectors/formats/release-1/verilog/folder"};
    expect_rewritten(full_build(), shell("cat %s/build.json", full_build()).out);
    for (size_t i = 0; i < COUNT_OF(released); i++)
        expect_rewritten(
            released[i],
            shell("sed '/\"lbist\":/a\\  \"test_rules\": 1,' %s/build.json", released[i]).out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_missing_key_is_named_unless_it_is_optional),
        cmocka_unit_test(a_value_of_another_type_or_far_out_of_range_is_named),
        cmocka_unit_test(values_that_contradict_others_are_named),
        cmocka_unit_test(unknown_keys_and_whole_numbers_for_reals_are_taken),
        cmocka_unit_test(what_was_read_is_written_as_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
