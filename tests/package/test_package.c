#include "tests/support/support.h"

#include <stdio.h>

#include "cli/command.h"

/* The tests' own make has built all that these need. */
#define MAKE "MAKEFLAGS= make -s INSTALL_PACKAGES=no "

static const char small_bench[] =
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(d)\nr = DFF(q)\nd = XOR(a, r)\ny = NAND(b, q)\n";

TEST(the_command_reference_is_fresh) {
    Result diff = shell("diff docs/commands.md build/package/lbist.markdown");
    if (diff.status)
        fail_msg("docs/commands.md is stale; run `make reference`.\n%s", diff.out);
}

/* One line for each key in a command's table: "key" or, if it may be missing, "?key". */
static const char *documented_keys(const char *command) {
    return shell("awk -F' [|] ' '/^## / { own = $0 == \"## %s\"; keys = 0 } "
                 "keys && /^[|] `/ { gsub(/[|` ]/, \"\", $1); n = split($1, names, \",\"); "
                 "for (i = 1; i <= n; i++) printf \"\\n%%s%%s\\n\", $2 ~ /^With / ? \"?\" : \"\", "
                 "names[i] } own && /^[|] JSON key/ { keys = 1 }' build/package/lbist.markdown",
                 command)
        .out;
}

static void expect_documented(const char *command, json_t *result) {
    char *keys = string_copy(documented_keys(command)), line[100], *rest = NULL;
    const char *key;
    json_t *value;
    json_object_foreach (result, key, value) {
        snprintf(line, sizeof line, "\n?%s\n", key);
        bool optional = strstr(keys, line);
        snprintf(line, sizeof line, "\n%s\n", key);
        if (!optional && !strstr(keys, line))
            fail_msg("host/package/describe/results.c lacks the key '%s' of %s", key, command);
    }
    for (key = strtok_r(keys, "\n", &rest); key; key = strtok_r(NULL, "\n", &rest))
        if (*key != '?' && !json_object_get(result, key))
            fail_msg("%s no longer gives the documented key '%s'", command, key);
    free(keys);
}

TEST(every_command_gives_the_documented_keys) {
    static const char *const calls[][2] = {
        {"build", "small.bench -o out --thermal --faults stuck-at,loc --random 50"},
        {"run", "out --native --inject stuck:y=0 --log run.log"},
        {"diagnose", "out run.log"},
        {"export", "out --patterns all.pat --fault-list faults.csv"},
        {"inspect", "out/image.lbi"},
        {"campaign", "out --into logic"},
        {"rtl", "out"},
        {"report", "out"},
        {"atpg", "small.bench -o loc.stil --faults loc"},
        {"grade", "small.bench loc.stil --faults loc"},
        {"relax", "small.bench loc.stil -o relaxed.pat"},
        {"thermal", "small.bench loc.stil -o even.pat"},
        {"spares", "--bits 64 --defect-rate 0.001"},
    };
    scratch_file("small.bench", small_bench);
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        Result result = shell("lbist=$PWD/build/lbist; cd %s && \"$lbist\" %s %s --json",
                              scratch("."), calls[i][0], calls[i][1]);
        if (!result.json)
            fail_msg("%s: %s", calls[i][0], result.err);
        expect_documented(calls[i][0], result.json);
    }
    REQUIRE(commands[COUNT_OF(calls) - 1] && !commands[COUNT_OF(calls)]);
}

static const char *completions(const char *words) {
    return expect_status(0, shell("bash -c '. build/package/lbist.bash; COMP_WORDS=(lbist %s); "
                                  "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _lbist; "
                                  "echo \"${COMPREPLY[*]}\"'",
                                  words))
        .out;
}

TEST(bash_completes_commands_options_and_choices) {
    assert_string_equal(completions("the"), "thermal\n");
    assert_string_equal(completions("build x --two"), "--two-pass\n");
    assert_string_equal(completions("build x --top-up s"), "seeds streams\n");
    assert_string_equal(completions("build x --faults = lo"), "loc los\n");
    assert_string_equal(completions("run --two"), "\n");
    assert_string_equal(completions("build --chip --t"), "\n");
}

TEST(the_man_page_formats_without_a_warning) {
    if (shell("command -v groff").status)
        skip();
    Result page = expect_status(0, shell("groff -man -ww -Tascii -P-cbou build/package/lbist.man"));
    assert_string_equal(page.err, "");
    REQUIRE_TEXT(page.out, "lbist build NETLIST -o DIR [OPTION...]");
    REQUIRE_TEXT(page.out, "--toggle-energy FJ");
}

static void expect_working_install(const char *root) {
    Result run =
        shell("cd \"$(mktemp -d -p %s)\" && cp '%s/share/lbist/vectors/example.bench' . && "
              "PATH='%s/bin':$PATH && lbist build example.bench -o out --random 64 "
              "--top-up none && lbist run out",
              scratch("."), root, root);
    REQUIRE_TEXT(expect_status(0, run).out, "pass");
}

/* The installed header with the built library, and the installed sources by their Make fragment. */
static void expect_usable_firmware(const char *root) {
    const char *source =
        scratch_file("app.c", "#include <lbist.h>\n"
                              "void *_start(void) { return (void *)lbist_step; }\n");
    const char *compile = "arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -nostartfiles";
    expect_status(0, shell("%s -I'%s/include/lbist' %s -L'%s/lib/lbist/cortex-m3' -llbist -o %s",
                           compile, root, source, root, scratch("app.elf")));
    expect_status(0, shell("cd '%s/share/lbist' && echo 'app: ; %s $(LBIST_CPPFLAGS) "
                           "$(LBIST_SOURCES) %s -o %s' | " MAKE "-f firmware/sources.mk -f -",
                           root, compile, source, scratch("app.elf")));
}

TEST(install_stages_a_working_product_and_uninstall_takes_only_that) {
    const char *stage = scratch("a stage"), *root = scratch("a stage/opt/x");
    expect_status(0, shell("mkdir -p '%s/bin' && touch '%s/bin/other'", root, root));
    for (int again = 0; again < 2; again++)
        expect_status(0, shell(MAKE "install DESTDIR='%s' PREFIX=/opt/x", stage));
    expect_working_install(root);
    expect_usable_firmware(root);
    expect_status(0, shell(MAKE "uninstall DESTDIR='%s' PREFIX=/opt/x", stage));
    assert_string_equal(shell("cd '%s' && find . -type f -o -name '*lbist*'", root).out,
                        "./bin/other\n");
    REQUIRE_TEXT(expect_status(2, shell(MAKE "uninstall DESTDIR='%s'", stage)).err, "put nothing");
}

TEST(the_debian_package_unpacks_to_a_working_product) {
    if (shell("command -v dpkg-shlibdeps").status)
        skip();
    expect_status(0, shell(MAKE "deb"));
    const char *deb = "build/lbist_" LBIST_VERSION "_*.deb";
    const char *depends = expect_status(0, shell("dpkg-deb -f %s Depends", deb)).out;
    REQUIRE_TEXT(depends, "libjansson4");
    REQUIRE_TEXT(depends, "qemu-system-arm");
    expect_status(0, shell("dpkg-deb -R %s %s && cd %s && md5sum --quiet -c DEBIAN/md5sums", deb,
                           scratch("deb"), scratch("deb")));
    expect_working_install(scratch("deb/usr"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_command_reference_is_fresh),
        cmocka_unit_test(every_command_gives_the_documented_keys),
        cmocka_unit_test(bash_completes_commands_options_and_choices),
        cmocka_unit_test(the_man_page_formats_without_a_warning),
        cmocka_unit_test(install_stages_a_working_product_and_uninstall_takes_only_that),
        cmocka_unit_test(the_debian_package_unpacks_to_a_working_product),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
