/* The tree has the shape that docs/architecture.md gives it. */
#include "base/names.h"
#include "tests/support/support.h"

/* Splits a command's output in place. */
static Strings lines_of(Result result) {
    Strings lines = {0};
    char *rest = (char *)result.out;
    for (char *line; (line = strtok_r(rest, "\n", &rest));)
        PUSH(lines, line);
    assert_true(lines.count > 0);
    return lines;
}

static Strings listed_rooms(void) {
    return lines_of(shell("sed -n 's#^| `\\(hal\\|firmware\\|host/[a-z/]*\\)` .*#\\1#p' "
                          "docs/architecture.md"));
}

/* Its row in the table. Only the folders of the host have rooms. */
static uint32_t rank_of(const Strings *rooms, const char *path) {
    bool on_host = strncmp(path, "host/", 5) == 0;
    size_t length = (size_t)((on_host ? strrchr(path, '/') : strchr(path, '/')) - path);
    for (uint32_t i = 0; i < rooms->count; i++)
        if (strncmp(rooms->at[i], path, length) == 0 && !rooms->at[i][length])
            return i;
    fail_msg("docs/architecture.md lists no room for %s", path);
    return NONE;
}

TEST(a_room_uses_only_those_above_it) {
    Strings rooms = listed_rooms();
    Strings uses =
        lines_of(shell("grep -r '^#include \"[a-z]*/' hal firmware host --include=*.[ch] "
                       "| sed 's/#include \"//; s/\".*//; /:\\(hal\\|firmware\\)\\//!"
                       "s#:#:host/#'"));
    for (uint32_t i = 0; i < uses.count; i++) {
        char *used = strchr(uses.at[i], ':');
        *used++ = '\0';
        if (rank_of(&rooms, used) > rank_of(&rooms, uses.at[i]))
            fail_msg("%s includes %s", uses.at[i], used);
    }
    free(uses.at);
    free(rooms.at);
}

TEST(the_table_and_the_tests_follow_the_tree) {
    Strings rooms = listed_rooms();
    for (uint32_t i = 0; i < rooms.count; i++)
        expect_status(0, shell("find %s -maxdepth 1 -type f | grep .", rooms.at[i]));
    Result strays = shell("cd tests && for room in $(dirname */*/test_*.c); do "
                          "test -d ../host/$room || echo $room; done");
    assert_string_equal(strays.out, "");
    free(rooms.at);
}

/* clang-format puts the name of every type where one of these three patterns finds it. */
TEST(no_two_headers_give_one_name_to_a_type) {
    Strings types = lines_of(
        shell("for file in $(find host -name '*.h'); do sed -n "
              "-e 's/^} \\([A-Z][A-Za-z0-9]*\\);.*/\\1/p' "
              "-e 's/^typedef [^;]* \\**\\([A-Z][A-Za-z0-9]*\\);.*/\\1/p' "
              "-e 's/^typedef [A-Za-z0-9_]* \\([A-Z][a-z][A-Za-z0-9]*\\)(.*/\\1/p' $file; done"));
    NameTable table = {0};
    for (uint32_t i = 0; i < types.count; i++)
        if (names_add(&table, types.at[i], i) != i)
            fail_msg("two headers define %s", types.at[i]);
    const char *const one_of_each[] = {"Chip", "Literal", "Observer"};
    for (size_t i = 0; i < COUNT_OF(one_of_each); i++)
        assert_int_not_equal(names_find(&table, one_of_each[i], strlen(one_of_each[i])), NONE);
    names_free(&table);
    free(types.at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_room_uses_only_those_above_it),
        cmocka_unit_test(the_table_and_the_tests_follow_the_tree),
        cmocka_unit_test(no_two_headers_give_one_name_to_a_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
