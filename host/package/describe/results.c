/* What the manuals say beyond the option tables. A test holds the keys against real results. */
#include "package/describe/describe.h"

const char product_summary[] =
    "lbist turns a gate-level netlist into test hardware and a small image of seeds, streams, "
    "repair tables and signatures. Bare-metal Arm firmware runs that image on the chip in the "
    "field. `lbist run` runs the same firmware under QEMU against a model of the chip.";

const char usage_notes[] =
    "An option's value follows it as the next word or after `=`, and `--` ends the options. With "
    "`--json`, standard output is one object. Progress and warnings go to standard error.";

const Entry exit_statuses[] = {
    {"", "0", "Done; for `run`, the verdict `pass` or `pass-repaired`"},
    {"", "1", "The verdict `logic-fault`"},
    {"", "2", "Bad usage or input; nothing was written"},
    {"", "3",
     "No judgement of the circuit: `tester-fault`, `timeout`, `bad-image`, `wrong-chip` or "
     "`incomplete`"},
    {0},
};

/* The meaning of keys that are not always there starts with "With". */
const Entry result_keys[] = {
    {"build ", "lbist", "The version that made the build"},
    {"build ", "test_rules", "The version of the test rules, which a `chip.ini` fixes for good"},
    {"build ", "chip",
     "The hardware: `identity`, `cells`, `chains`, `chain_length`, `bundles`, `generator_bits`, "
     "`units`, `checkers`, `spare`, `inverter`, `misr_bits`"},
    {"atpg grade ", "model", "The fault model"},
    {"atpg build grade ", "faults",
     "`total`, which is the sum of `detected`, `redundant`, `unreachable`, `aborted` and "
     "`skipped`"},
    {"build ", "models",
     "The same and more for each fault model; see [the build folder](build-folder.md)"},
    {"build ", "pins_apart", "Clock, reset and scan pins, which carry no counted fault"},
    {"atpg build grade inspect relax thermal ", "patterns", "How many patterns"},
    {"atpg ", "care_bits", "The bits in them that are not X"},
    {"build ", "random, seeds, streams, vectors",
     "`patterns` and stored `bits` of each way; also `seeds.count` and `streams.care_bits`"},
    {"build inspect ", "intervals, cycles, image_bytes, revision", "Of the image"},
    {"build ", "flush_cycles, longest_interval_cycles",
     "What a slice of the firmware must allow for"},
    {"build ", "shift_limit, shift_toggles",
     "Bundles that shift at once; `peak` and `mean` of the cells that toggle in a shift clock"},
    {"build ", "launch_wsa, launch_limit",
     "With transition faults: `peak` and `mean` launch switching, and the limit if one was set"},
    {"build ", "thermal", "With `--thermal`: see [even temperature](thermal.md)"},
    {"campaign ", "injected, runs", "Faults injected, and runs of the firmware"},
    {"campaign ", "false_passes, false_logic_faults",
     "Runs that passed a bad circuit, or condemned a good one"},
    {"campaign ", "late, misplaced",
     "Runs that failed after the interval that the build names, or blamed the wrong part"},
    {"campaign ", "repaired, verdicts", "Runs that ended in `pass-repaired`, and in each verdict"},
    {"diagnose ", "suspects", "Faults, best first, equivalent ones all listed"},
    {"diagnose ", "culprit", "`circuit`, `chain`, `tester`, `none` or `unknown`"},
    {"diagnose ", "classes, unlisted, explained, checks",
     "The ranking and its evidence; see [diagnosis](diagnosis.md)"},
    {"diagnose ", "verdict, replaced_unit", "From the log"},
    {"export ", "patterns", "With `--patterns`: how many were written for each fault model"},
    {"export ", "faults", "With `--fault-list`: its rows"},
    {"grade ", "peak_wsa", "With transition faults: the most launch switching of a pattern"},
    {"grade ", "responses",
     "With expected responses in the file: bits `compared` and `mismatched`"},
    {"inspect ", "version, crc", "The image's format and checksum"},
    {"inspect ", "chip, hardware",
     "The identity of the chip that it is for, and what it states of that hardware"},
    {"inspect ", "flush, interval_list, repairs, thermal",
     "Its records; see [the image format](image-format.md)"},
    {"relax ", "peak_wsa, detected", "Each `before` and `after`"},
    {"relax ", "clock_gates, gated_flops", "What was found in the netlist"},
    {"relax ", "left_alone", "Patterns that are clocked in another way, and stay as they are"},
    {"relax ", "stages",
     "For each: `name`, and the `peak` and `mean` of `wsa`, `toggling_flops` and `open_gates`"},
    {"report ", "report", "The path of the page"},
    {"rtl ", "top, files", "The top module, and the files written"},
    {"rtl ", "area", "With `--area`: what Yosys measured"},
    {"run ", "verdict, cause, findings", "As on [the safety page](safety.md)"},
    {"run ", "failed_interval, replaced_unit", "Both count from 0; null where there is none"},
    {"run ", "matched, failed, failure",
     "Intervals that matched and failed, and the record of a failure"},
    {"run ", "attempt, resets, history", "From the journal"},
    {"run ", "chip, image, cycles, intervals, checks",
     "What ran, with each signature; see [running](run.md)"},
    {"run ", "temperature", "With a `--thermal` build: see [even temperature](thermal.md)"},
    {"spares ", "bits, defect_rate", "As given"},
    {"spares ", "designs",
     "For each unit count: `units`, `area`, `reliability`, `unit_bits`, `period`, `lfsr_area`, "
     "`checker_area`, `switch_area`, `reliability_without_spare`"},
    {"spares ", "recommended", "The unit count to choose"},
    {"thermal ", "placement", "`def` or `estimated`"},
    {"thermal ", "power_spread, power, across_die_kelvin",
     "Each for the fills `random`, `min_transition` and `balanced`, which is the one written; "
     "power in mW"},
    {"thermal ", "estimate_error",
     "Of the two tables against simulation, as a share of the power with random fill"},
    {"thermal ", "target_celsius, band_kelvin", "The band's middle and half its width"},
    {"thermal ", "swing_kelvin, cycles",
     "The farthest from the target, and the length with pauses; each `before` and `after` "
     "reordering"},
    {"thermal ", "in_band, pieces, pauses",
     "Whether the band holds, the pieces of the new order, and each pause's `cycles` and the "
     "pattern that it comes `before`"},
    {0},
};
