#!/bin/sh
# Usage: registers_page.sh hal/registers.def
# Prints the register page of the manual.
set -eu

cat <<'TEXT'
# Registers

<!-- Made from hal/registers.def by `make docs/registers.md`. Edit that file, not this one. -->

Registers are 32 bits wide and take whole, aligned words only. Each resets to 0 unless it says
otherwise. Bits that no field names read 0 and should be written as 0.
[The test hardware](hardware.md) says what the commands do, and which accesses are refused.

In C, `hal/registers.h` gives these names as `LBIST_REG_MODE`, `LBIST_PUT(MODE_EXTRA, n)` and
`LBIST_OP_RUN`.

TEXT

awk -F '"' '
    { split($1, part, /[(,] */) }
    /^REGISTER\(/ {
        registers = registers sprintf("| %s | `%s` | %s | %s | %s |\n", part[3], part[2], part[4], $2, $4)
    }
    /^FIELD\(/ {
        if (part[2] != owner)
            fields = fields sprintf("\n## %s\n\n| Bits | Field | Meaning |\n|--:|---|---|\n", part[2])
        owner = part[2]
        bits = part[5] == 1 ? part[4] : (part[4] + part[5] - 1) ":" part[4]
        fields = fields sprintf("| %s | `%s` | %s |\n", bits, part[3], $2)
    }
    /^CONSTANT\(/ { constants = constants sprintf("| `%s` | %s | %s |\n", part[2], part[3], $2) }
    END {
        printf "| Offset | Register | Words | Access | Meaning |\n|---|---|--:|---|---|\n%s%s", registers, fields
        printf "\n## Constants\n\n| Name | Value | Meaning |\n|---|--:|---|\n%s", constants
    }' "$1"
