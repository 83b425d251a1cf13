/* chip.ini, for the circuit of the build folder that is kept as a fixture. */
#include <string.h>

#include "chip/ini/ini.h"
#include "chip/prpg/prpg.h"
#include "design/design.h"
#include "design/scan/store.h"

/* What is accepted must be safe to use. */
static void use_chip(const Chip *chip, const Circuit *circuit) {
    free(chip_shift_sources(chip, circuit->cells.count));
    PrpgState state = prpg_from_seed(chip, &(Seed){{{1}}, 1});
    prpg_advance(chip, &state, 300);
    Seed seed = prpg_to_seed(chip, &state);
    if (memcmp(prpg_from_seed(chip, &seed).bits.word, state.bits.word, sizeof state.bits) != 0)
        abort();
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        prpg_scan_in(chip, &state, 5, chain);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Circuit *circuit;
    Error error;
    if (!circuit &&
        !(circuit = design_load("vectors/formats/folder-1/design.lbd", TEST_RULES_1, &error)))
        abort();
    char *text = strndup((const char *)data, size);
    Chip *chip = chip_parse(&(Input){"chip.ini", text, strlen(text)}, circuit, &error);
    if (chip)
        use_chip(chip, circuit);
    chip_free(chip);
    free(text);
    return 0;
}
