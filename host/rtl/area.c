#include "rtl/area.h"

#include <string.h>

#include "base/bits.h"
#include "base/input.h"
#include "base/progress.h"
#include "chip/choose/choose.h"
#include "rtl/controller.h"
#include "rtl/tool.h"

/* Yosys has a transistor count for plain flip-flops only, so the report starts with the numbers
   of flip-flops and of latches, and then counts the transistors of the rest. Newer versions leave a
   $scopeinfo cell for each flattened instance. It is no hardware, but has no count either, which
   would mark the sum as incomplete. Yosys 0.23 lacks `flatten -noscopeinfo`. */
#define SYNTHESIS                                                                                  \
    "synth -flatten -noabc; dffunmap; abc -g cmos; opt_clean; delete t:$scopeinfo; "               \
    "tee -o area.txt select -count t:$_DFF_*; tee -a area.txt select -count t:$_DLATCH_*; "        \
    "delete t:$_DFF_* t:$_DLATCH_*; tee -a area.txt stat -tech cmos"

static const double INVERTER_TRANSISTORS = 2, FLOP_TRANSISTORS = 16;

static bool read_area(const char *workshop, double *area, Error *error) {
    static const char label[] = "Estimated number of transistors:";
    char *path = string_format("%s/area.txt", workshop), *end = NULL;
    Input report;
    bool ok = input_read_text(path, &report, error);
    if (ok) {
        const char *line = strstr(report.bytes, label);
        /* A flip-flop is two latches. */
        double flops = strtod(report.bytes, NULL) + strtod(strchrnul(report.bytes, '\n'), NULL) / 2;
        double logic = line ? strtod(line + strlen(label), &end) : 0;
        *area = (flops * FLOP_TRANSISTORS + logic) / INVERTER_TRANSISTORS;
        if (!end || *end != '\n')
            ok = FAIL(error, "yosys gave no complete count of transistors");
        free(report.bytes);
    }
    free(path);
    return ok;
}

/* `top` is a module's name, with any -chparam options after it. */
static bool measure(const Chip *chip, const char *top, double *area, Error *error) {
    Sources sources = {0};
    controller_add(&sources, chip);
    controller_add_file(&sources, chip, "lbist_all_lfsrs.v", NULL, NULL);
    char *workshop = workshop_open(&sources, error);
    sources_free(&sources);
    if (!workshop)
        return false;
    char *script = string_format("read_verilog -defer *.v; hierarchy -top %s; " SYNTHESIS, top);
    bool ok = workshop_run(workshop, (const char *[]){"yosys", "-q", "-p", script, NULL}, error) &&
              read_area(workshop, area, error);
    free(script);
    workshop_close(workshop);
    return ok;
}

bool area_of_controller(const Chip *chip, double *area, Error *error) {
    return measure(chip, "lbist_tester", area, error);
}

bool area_of_prpg(const Chip *chip, Areas *areas, Error *error) {
    *areas = (Areas){0};
    char *checker = string_format("lbist_checker -chparam BITS %u -chparam DEGREE %u "
                                  "-chparam CODE %u",
                                  chip->unit_bits, highest_one(chip->code), chip->code);
    char *selector = string_format("lbist_switch -chparam UNITS %u -chparam UNIT_BITS %u",
                                   chip->units, chip->unit_bits);
    bool ok = measure(chip, "lbist_all_lfsrs", &areas->lfsr, error) &&
              (chip->code == 1 || measure(chip, checker, &areas->checker, error)) &&
              (!chip->spare || measure(chip, selector, &areas->selector, error));
    areas->lfsr /= chip->units + chip->spare;
    free(checker);
    free(selector);
    return ok;
}

bool area_of_spares(const Circuit *circuit, uint32_t bits, SpareDesign designs[MAX_UNITS],
                    uint32_t *count, Error *error) {
    *count = spares_list(bits, DEFAULT_DEFECT_RATE, designs);
    Progress progress = {.label = "Synthesizing"};
    bool ok = true;
    for (uint32_t i = 0; ok && i < *count; i++) {
        progress_update(&progress, i, *count);
        ChipOptions options = {.prpg_bits = bits, .units = designs[i].units};
        Chip *chip = chip_design(circuit, &options, error);
        Areas areas;
        ok = chip && area_of_prpg(chip, &areas, error);
        if (ok)
            designs[i] = spares_evaluate(bits, options.units, areas, DEFAULT_DEFECT_RATE);
        chip_free(chip);
    }
    progress_end(&progress);
    return ok;
}
