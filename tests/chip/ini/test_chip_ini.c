#include "chip/choose/choose.h"
#include "chip/ini/ini.h"
#include "chip/prpg/polynomial.h"
#include "tests/support/chips.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

static const char bench[] = "INPUT(a)\nINPUT(b)\nOUTPUT(q)\nq = DFF(d)\nd = AND(a, b, q)\n";

static const char edited[] = "[chip]\n"
                             "version = 1\n"
                             "[generator]\n"
                             "units = 2\n"
                             "unit_bits = 12\n"
                             "spare = yes\n"
                             "inverter = no\n"
                             "code = x + 1\n"
                             "feedback = x^12 + x^11 + x^3 + x^2 + x + 1\n"
                             "feedback = x^12 + x^11 + x^10 + x^9 + x + 1\n"
                             "[misr]\n"
                             "feedback = x^8 + x^4 + x^3 + x^2 + 1\n"
                             "[chain 0]\n"
                             "bundle = 0\n"
                             "taps = 0.1 1.2\n"
                             "misr_inputs = 0 1 5\n"
                             "cells = a q\n"
                             "cells = out:q\n"
                             "[chain 1]\n"
                             "bundle = 1\n"
                             "taps = 1.11\n"
                             "misr_inputs = 7\n"
                             "cells = b\n";

/* Parses the text above with its first `old` replaced. */
static Chip *parse_changed(const Circuit *circuit, const char *old, const char *new, Error *error) {
    const char *at = strstr(edited, old);
    REQUIRE(at);
    char *text = string_format("%.*s%s%s", (int)(at - edited), edited, new, at + strlen(old));
    Chip *chip = chip_parse(&(Input){"chip.ini", text, strlen(text)}, circuit, error);
    free(text);
    return chip;
}

static uint64_t identity_with(const Circuit *circuit, const char *old, const char *new) {
    Error error;
    Chip *chip = parse_changed(circuit, old, new, &error);
    REQUIRE_OK(chip, error);
    uint64_t identity = chip->identity;
    chip_free(chip);
    return identity;
}

static void check_round_trip(const Circuit *circuit, ChipOptions options) {
    Error error;
    Chip *chip = chip_for(circuit, options);
    REQUIRE_OK(chip_write(chip, circuit, scratch("chip.ini"), &error), error);
    Chip *again = chip_read(scratch("chip.ini"), circuit, &error);
    REQUIRE_OK(again, error);
    assert_int_equal(again->identity, chip->identity);
    assert_int_equal(again->bundle_count, chip->bundle_count);
    chip_free(again);
    chip_free(chip);
}

TEST(a_written_chip_reads_back_the_same) {
    Circuit *circuit = circuit_with_flops(1, 300);
    check_round_trip(circuit, (ChipOptions){0});
    check_round_trip(circuit,
                     (ChipOptions){.chains = 1, .prpg_bits = 256, .plain = true, .misr_bits = 64});
    check_round_trip(circuit,
                     (ChipOptions){.chains = 37, .bundles = 16, .units = 30, .inverter = true});
    circuit_free(circuit);
}

TEST(odd_and_long_names_survive) {
    char long_name[1000] = {0};
    memset(long_name, 'n', sizeof long_name - 1);
    const char *names[] = {"out:q", "a b\t;#", "%41%", "[x]=\xe9\n", long_name, "%00"};
    Circuit *circuit = circuit_with_flops(2, 10);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        circuit->cells.at[i].name = names[i];
    check_round_trip(circuit, (ChipOptions){0});
    circuit_free(circuit);
}

TEST(spelling_leaves_the_identity_and_hardware_changes_it) {
    static const char *const same[][2] = {
        {"units = 2\n", "\t UNITS:2 ; two\n\n# caf\xe9\n"},
        {"[chain 1]", "[Chain 1]"},
        {"spare = yes", "spare=YES"},
        {"x + 1\n", "1+X^1\n"},
        {"0.1 1.2", "1.2\t0.1"},
        {"a q\ncells = out:q", "%61 q OUT:q"},
    };
    static const char *const different[][2] = {
        {"spare = yes", "spare = no"},
        {"inverter = no", "inverter = yes"},
        {"bundle = 1", "bundle = 0"},
        {"1.11", "1.10"},
        {"0 1 5", "0 1 6"},
        {"a q", "q a"},
        {"x^4 + x^3 + x^2", "x^5 + x^3 + x^2"},
    };
    Circuit *circuit = circuit_from_bench(bench);
    uint64_t identity = identity_with(circuit, "", "");
    for (size_t i = 0; i < COUNT_OF(same); i++)
        assert_int_equal(identity_with(circuit, same[i][0], same[i][1]), identity);
    for (size_t i = 0; i < COUNT_OF(different); i++)
        assert_int_not_equal(identity_with(circuit, different[i][0], different[i][1]), identity);
    circuit_free(circuit);
}

TEST(a_hamming_code_gets_feedback_of_its_own) {
    Circuit *circuit = circuit_from_bench(bench);
    Error error;
    Chip *chip = parse_changed(circuit,
                               "x + 1\nfeedback = x^12 + x^11 + x^3 + x^2 + x + 1\n"
                               "feedback = x^12 + x^11 + x^10 + x^9 + x + 1\n",
                               "x^4 + x + 1\n", &error);
    REQUIRE_OK(chip, error);
    assert_int_equal(prpg_free_bits(chip), 16);
    for (uint32_t slot = 0; slot < chip->units; slot++) {
        Polynomial quotient;
        REQUIRE(polynomial_over_code(&(Polynomial){chip->feedback[slot], 12}, 0x13, &quotient));
        assert_true(polynomial_is_primitive(&quotient));
    }
    chip_free(chip);
    circuit_free(circuit);
}

TEST(each_mistake_is_named_with_its_line) {
    static const char *const cases[][3] = {
        {"version = 1", "version = 3\nnovelty = 3", ":2: version 3 needs a newer lbist"},
        {"version = 1", "version = 2", ":2: [chip] lacks test_rules"},
        {"version = 1", "version = 2\ntest_rules = 3", ":3: test_rules 3 needs a newer lbist"},
        {"version = 1", "version = 1\ntest_rules = 2", ":3: unknown key 'test_rules' in [chip]"},
        {"version = 1", "version = 1\nfeed = yes", ":3: unknown key 'feed' in [chip]"},
        {"version = 1", "version = 2\ntest_rules = 2\nfeed = yes", ":4: a feed needs a guard"},
        {"version = 1", "version = 2\ntest_rules = 2\nguard = yes\nfeed = yes\nqueue = 4",
         ":5: a feed needs the full queue"},
        {"version = 1\n[generator]\nunits = 2\nunit_bits = 12\nspare = yes\ninverter = no\ncode = "
         "x + 1\nfeedback = x^12 + x^11 + x^3 + x^2 + x + 1\nfeedback = x^12 + x^11 + x^10 + x^9 + "
         "x + 1",
         "version = 2\ntest_rules = 2\nguard = yes\nfeed = yes\n[generator]\nunits = 2\nunit_bits "
         "= 32\nspare = yes\ninverter = no\ncode = x + 1",
         ":5: with a feed, SLOT * 32 + BIT of each tap must be a multiple of 2, and chain 0 has "
         "0.1"},
        {"version = 1\n", "", "[chip] lacks version"},
        {"units = 2", "units 2", ":4: expected [section] or key = value"},
        {"units = 2", "units = 99999999999", ":4: units must be a number from 1 to 30"},
        {"units = 2", "units = 2\nunits = 2", ":5: units was already set in line 4"},
        {"units = 2", "units = 3", ":10: 2 feedback lines for 3 units"},
        {"units = 2", "units = 1", ":10: more feedback lines"},
        {"unit_bits = 12", "unit_bits = 129", ":5: unit_bits must be a number from 4 to 128"},
        {"spare = yes", "spare = maybe", ":6: spare must be yes or no"},
        {"code = x + 1", "code = 1", ":6: a spare needs checkers"},
        {"code = x + 1", "code = x^4 + x + 1", ":9: feedback must be a multiple of the code"},
        {"code = x + 1", "code = x", ":8: code must be a sum"},
        {"code = x + 1", "code = x + x + 1", ":8: code must be a sum"},
        {"code = x + 1", "code = x^11 + 1", ":8: code must have a degree from 0 to 10"},
        {"x^12 + x^11 + x^3", "x^13 + x^11 + x^3", ":9: feedback must have degree 12"},
        {"x^8 + x^4", "x^65 + x^4", ":12: feedback must have a degree from 8 to 64"},
        {"[misr]", "speed = 3\n[misr]", ":11: unknown key 'speed' in [generator]"},
        {"[chain 0]", "[other]\nkey = 1\n[chain 0]", ":14: unknown key 'key' in [other]"},
        {"bundle = 0", "bundle = 1", ":14: bundles must start at 0"},
        {"bundle = 1", "bundle = 2", ":20: bundles must start at 0"},
        {"[chain 1]", "[chain 2]", "[chain 1] lacks bundle"},
        {"0.1 1.2", "0.1 0.1", ":15: taps must be"},
        {"0.1 1.2", "0.12", ":15: taps must be"},
        {"0.1 1.2", "", ":15: taps must be"},
        {"0 1 5", "0 8", ":16: misr_inputs must be different bits from 0 to 7"},
        {"a q", "a z", ":17: the design has no input or flip-flop 'z'"},
        {"cells = b", "cells = b a", ":23: 'a' was already listed in line 17"},
        {"cells = out:q\n", "", "no chain holds 'out:q'"},
        {"cells = b", "cells =", "[chain 1] lacks cells"},
    };
    Circuit *circuit = circuit_from_bench(bench);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(parse_changed(circuit, cases[i][0], cases[i][1], &error));
        REQUIRE_TEXT(error.message, cases[i][2]);
    }
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_written_chip_reads_back_the_same),
        cmocka_unit_test(odd_and_long_names_survive),
        cmocka_unit_test(spelling_leaves_the_identity_and_hardware_changes_it),
        cmocka_unit_test(a_hamming_code_gets_feedback_of_its_own),
        cmocka_unit_test(each_mistake_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
