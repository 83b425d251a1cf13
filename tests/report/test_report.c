#include <unistd.h>

#include "report/html.h"
#include "report/report.h"
#include "tests/plan/folder/edits.h"

static void expect_html(const char *text, const char *expected) {
    char *html;
    size_t size;
    FILE *out = open_memstream(&html, &size);
    put_text(out, text);
    fclose(out);
    assert_string_equal(html, expected);
    free(html);
}

TEST(any_bytes_become_text) {
    expect_html("a<b>&\"'", "a&#60;b&#62;&#38;&#34;&#39;");
    expect_html("caf\xc3\xa9 \xe2\x82\xac \xf0\x9f\x99\x82",
                "caf\xc3\xa9 \xe2\x82\xac \xf0\x9f\x99\x82");
    expect_html("caf\xe9<", "caf\\xe9&#60;"); /* Latin-1 must not swallow what follows. */
    expect_html("\xc0\xbc\x01\xf0", "\\xc0\\xbc\\x01\\xf0"); /* Overlong, control, cut short. */
    expect_html("\xed\xa0\x80", "\\xed\\xa0\\x80");
}

TEST(numbers_are_grouped_and_shares_rounded_down) {
    assert_string_equal(grouped(999).text, "999");
    assert_string_equal(grouped(1234567).text, "1,234,567");
    assert_string_equal(grouped(UINT64_MAX).text, "18,446,744,073,709,551,615");
    assert_string_equal(percentage(999999, 1000000).text, "99.99%");
    assert_string_equal(percentage(7, 7).text, "100.00%");
}

/* The first gate is always 0 and the second always 1, so each has a redundant fault. */
static const char netlist[] = "module top(a, b, y, z);\n"
                              "  input a, b; output y, z;\n"
                              "  wire n, \\<script>alert(1)</script> , \\=1+1 ;\n"
                              "  not inverter(n, a);\n"
                              "  and never(\\<script>alert(1)</script> , a, n);\n"
                              "  or always_on(\\=1+1 , a, n);\n"
                              "  xor mix(y, \\<script>alert(1)</script> , b);\n"
                              "  inner core(\\=1+1 , b, z);\n"
                              "endmodule\n"
                              "module inner(p, q, r);\n"
                              "  input p, q; output r;\n"
                              "  and pass(r, p, q);\n"
                              "endmodule\n";

static Result build(const char *folder, const char *options) {
    return expect_status(0, LBIST("build '%s' -o '%s' --random 40 --json %s",
                                  scratch_file("names.v", netlist), scratch(folder), options));
}

static const char *report_of(const char *folder) {
    Result result = expect_status(0, LBIST("report '%s' --json", scratch(folder)));
    return file_text(json_text(result.json, "report"));
}

static int64_t occurrences(const char *text, const char *part) {
    int64_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(the_page_states_the_build_and_keeps_names_as_text) {
    json_t *built = build("plain", "--faults stuck-at,loc").json;
    const char *page = report_of("plain");
    REQUIRE_TEXT(page, "stuck:&#60;script&#62;alert(1)&#60;/script&#62;=0");
    REQUIRE_TEXT(page, "stuck:=1+1=1");
    REQUIRE_TEXT(page, "<summary><code>core</code>");
    assert_int_equal(occurrences(page, "<script"), 1);
    assert_int_equal(occurrences(page, "redundant   proved       s"),
                     json_int(built, "netlist.stuck-at.redundant") +
                         json_int(built, "netlist.loc.redundant"));
    REQUIRE_TEXT(page, "6 on a port that test mode cuts off");
    REQUIRE_TEXT(page, "Check the block&#39;s connections in use");
    assert_int_equal(occurrences(page, "coverage against cycles</figcaption>"), 2);
    assert_int_equal(occurrences(page, "coverage against time</figcaption>"), 2);
    REQUIRE_TEXT(page, "Random patterns alone</li>");
    REQUIRE_TEXT(page, "Launch, by interval");
    json_t *image = expect_status(0, LBIST("inspect '%s' --json", scratch("plain"))).json;
    REQUIRE_TEXT(page, json_text(image, "crc"));
    REQUIRE_TEXT(page, json_text(json_array_get(json_at(image, "interval_list"), 0), "signature"));
    REQUIRE_TEXT(page, json_text(json_array_get(json_at(image, "repairs"), 0), "taps"));
    REQUIRE(!strstr(page, "://") && !strstr(page, " src="));
    REQUIRE(!strstr(page, "nan") && !strstr(page, "id=\"temperature\""));
    assert_string_equal(report_of("plain"), page);
}

TEST(a_default_build_gets_the_choice_between_bytes_and_cycles) {
    expect_status(0, LBIST_FAST("build vectors/example.bench -o '%s'", scratch("chosen")));
    const char *page = report_of("chosen");
    assert_int_equal(occurrences(page, "bytes against cycles</figcaption>"), 1);
    assert_int_equal(occurrences(page, "<td>chosen</td>"), 1);
    REQUIRE(occurrences(page, "<td>made</td>") + occurrences(page, "<td>estimated</td>") >= 2);
}

TEST(a_thermal_build_gets_its_curve_and_maps) {
    build("thermal", "--faults loc --thermal");
    const char *page = report_of("thermal");
    REQUIRE_TEXT(page, "Die temperature");
    REQUIRE_TEXT(page, "on an estimated placement");
    REQUIRE(occurrences(page, "</title></rect>") >= 64);
}

TEST(a_folder_with_another_or_a_damaged_image_is_refused) {
    const char *mixed = scratch("mixed");
    build("mixed", "");
    build("other", "--faults los");
    expect_status(0, shell("cp '%s/image.lbi' '%s'", scratch("other"), mixed));
    REQUIRE_TEXT(expect_status(2, LBIST("report '%s'", mixed)).err, "not the image");
    expect_status(0, shell("truncate -s -1 '%s/image.lbi'", mixed));
    REQUIRE_TEXT(expect_status(2, LBIST("report '%s'", mixed)).err, "truncated");
    REQUIRE(access(scratch("mixed/report.html"), F_OK));
}

/* Every point of a line chart lies within its picture's width, and none above its top. */
static void check_charts(const char *page) {
    REQUIRE(!strstr(page, "nan") && !strstr(page, "inf"));
    for (char *at = (char *)page; (at = strstr(at, "points=\""));) {
        for (at += strlen("points=\""); *at != '"'; at++) {
            double x = strtod(at, &at), y = strtod(at + 1, &at);
            REQUIRE(x >= 0 && x <= 440 && y >= 0);
        }
    }
}

static void try_extremes(Edits *edits, const char *name, const json_t *value) {
    static const char *const extremes[] = {
        "0", "-1", "-400", "4294967295", "9223372036854775807", "1e99", "-1e99", "1e308", "5e-324"};
    for (size_t i = 0; json_is_number(value) && i < COUNT_OF(extremes); i++) {
        Error error;
        Folder *folder = open_edited(edits, name, extremes[i], &error);
        const char *path = scratch("extreme.html");
        if (folder && report_write(folder, edits->context, path, &error)) {
            Input page;
            REQUIRE_OK(input_read_binary(path, &page, &error), error);
            check_charts(strstr(page.bytes, "<body>"));
            free(page.bytes);
            edits->counted++;
        } else if (folder) {
            REQUIRE_TEXT(error.message, "not the image that build.json describes");
        }
        folder_free(folder);
    }
}

TEST(any_number_that_the_reader_takes_can_be_drawn) {
    Edits edits = edits_of("vectors/formats/thermal-1");
    edits.context = pool_new(1);
    for_each_value(&edits, try_extremes);
    REQUIRE(edits.counted > 200);
    pool_free(edits.context);
    json_decref(edits.original);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bytes_become_text),
        cmocka_unit_test(numbers_are_grouped_and_shares_rounded_down),
        cmocka_unit_test(the_page_states_the_build_and_keeps_names_as_text),
        cmocka_unit_test(a_default_build_gets_the_choice_between_bytes_and_cycles),
        cmocka_unit_test(a_thermal_build_gets_its_curve_and_maps),
        cmocka_unit_test(a_folder_with_another_or_a_damaged_image_is_refused),
        cmocka_unit_test(any_number_that_the_reader_takes_can_be_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
