/* A script, a program or a chip's top level that was written for the first release still works. */
#include <stdio.h>

#include "cli/command.h"
#include "tests/release/release.h"

static const Option *option_in(const Option *options, const char *name) {
    while (options->name && strcmp(options->name, name) != 0)
        options++;
    return options->name ? options : NULL;
}

static const Command *command_named(const char *name) {
    for (const Command *const *command = commands; *command; command++)
        if (!strcmp((*command)->name, name))
            return *command;
    test_failed("the released command", name, __FILE__, __LINE__);
}

static const Option *option_named(const Command *command, const char *name) {
    const Option *option = option_in(common_options, name);
    for (const OptionGroup *group = command->groups; !option && group && group->options; group++)
        option = option_in(group->options, name);
    if (!option)
        test_failed(name, command->name, __FILE__, __LINE__);
    return option;
}

static bool has_choice(const Option *option, const char *choice) {
    char *all = string_format("|%s|", option->value), *one = string_format("|%s|", choice);
    bool found = strstr(all, one);
    free(all);
    free(one);
    return found;
}

/* Whether the option takes every value that one of that kind took. */
static bool takes_as_much(const Option *option, const char *kind, char *values) {
    static const struct {
        const char *name;
        uint32_t kinds;
    } wider[] = {{"flag", 1 << OPTION_FLAG},
                 {"whole", 1 << OPTION_U32 | 1 << OPTION_U64 | 1 << OPTION_REAL},
                 {"real", 1 << OPTION_REAL},
                 {"choice", 1 << OPTION_CHOICE | 1 << OPTION_CHOICES},
                 {"choices", 1 << OPTION_CHOICES},
                 {"text", 1 << OPTION_TEXT | 1 << OPTION_TEXTS},
                 {"texts", 1 << OPTION_TEXTS}};
    bool takes = false;
    for (size_t i = 0; i < COUNT_OF(wider); i++)
        takes |= !strcmp(kind, wider[i].name) && wider[i].kinds >> option->kind & 1;
    if (!strcmp(kind, "whole") || !strcmp(kind, "real"))
        return takes && option->least <= strtod(values, &values) &&
               option->most >= strtod(values, NULL);
    while (takes && !strncmp(kind, "choice", strlen("choice")) && values)
        takes = has_choice(option, strsep(&values, "|"));
    return takes;
}

static void check_flag(char *const *columns) {
    const Option *option = option_named(command_named(columns[0]), columns[1]);
    if (!takes_as_much(option, columns[2], columns[3]) ||
        (option->required && strcmp(columns[4], "required") != 0))
        fail_msg("%s %s no longer takes all that it took", columns[0], columns[1]);
}

TEST(every_flag_takes_what_it_took) {
    assert_int_equal(for_each_row(RELEASE "/flags.tsv", check_flag), 188);
}

/* What was null may have a value by now, and a number may happen to be whole. */
static bool has_type(const json_t *value, const char *type) {
    static const char *const names[] = {
        [JSON_OBJECT] = "object",   [JSON_ARRAY] = "array", [JSON_STRING] = "string",
        [JSON_INTEGER] = "integer", [JSON_REAL] = "number", [JSON_TRUE] = "boolean",
        [JSON_FALSE] = "boolean",   [JSON_NULL] = "null"};
    return !strcmp(type, names[json_typeof(value)]) || !strcmp(type, "null") ||
           (!strcmp(type, "number") && json_is_integer(value));
}

/* A list with nothing in it has lost no key. */
static bool has_key(const json_t *value, const char *path, const char *type) {
    if (!value || !*path)
        return value && has_type(value, type);
    size_t length = strcspn(path, ".");
    const char *rest = path + length + (path[length] == '.');
    if (*path != '*')
        return has_key(json_object_getn(value, path, length), rest, type);
    bool found = json_is_array(value) && !json_array_size(value);
    for (size_t i = 0; !found && i < json_array_size(value); i++)
        found = has_key(json_array_get(value, i), rest, type);
    return found;
}

TEST(every_result_has_the_keys_that_it_had) {
    const char *folder = release_copy("bench");
    char *rest = (char *)file_text(RELEASE "/results.txt"), *command = "";
    json_t *result = NULL;
    uint32_t keys = 0;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (*line == '$') {
            int status = (int)strtol(line + 1, &command, 10);
            result =
                expect_status(status, shell("PATH=$PWD/build:$PATH; cd %s;%s", folder, command))
                    .json;
        } else if (*line && *line != '#') {
            const char *path = strsep(&line, " ");
            if (!has_key(result, path, line))
                fail_msg("%s no longer gives the %s %s", command, line, path);
            keys++;
        }
    }
    assert_int_equal(keys, 769);
}

TEST(the_header_and_the_register_map_have_what_they_had) {
    expect_status(
        0, shell("arm-none-eabi-gcc -std=c11 -I. -Ifirmware -fsyntax-only " RELEASE "/api.c"));
}

static const char *list_ports(const char *folder, const char *name) {
    const char *list = scratch(name);
    expect_status(0, shell("cd %s/rtl && yosys -q -p 'read_verilog -lib lbist_top.v; "
                           "write_verilog -blackboxes -noattr top.txt' && "
                           "grep -E '^ *(input|output|inout) ' top.txt >%s",
                           folder, list));
    return list;
}

TEST(the_top_module_has_the_ports_that_it_had) {
    const char *copy = release_copy("verilog"), *folder = scratch("verilog/folder");
    expect_status(0, shell("tar -xzf %s/rtl.tar.gz -C %s", copy, copy));
    expect_status(0, LBIST("rtl %s", folder));
    const char *then = list_ports(copy, "then"), *now = list_ports(folder, "now");
    REQUIRE_TEXT(file_text(then), "input [11:0] lbist_paddr;");
    assert_string_equal(shell("grep -Fxvf %s %s", now, then).out, "");
    REQUIRE_TEXT(file_text(scratch("verilog/folder/rtl/lbist_top.v")), " LBIST_SAFE_OUTPUTS =");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_flag_takes_what_it_took),
        cmocka_unit_test(every_result_has_the_keys_that_it_had),
        cmocka_unit_test(the_header_and_the_register_map_have_what_they_had),
        cmocka_unit_test(the_top_module_has_the_ports_that_it_had),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
