#!/bin/sh
# Usage: size.sh CPU FOLDER [FLASH_LIMIT STATE_LIMIT STACK_LIMIT]
# Links the library in FOLDER by itself, within the limits, and prints a row of a Markdown table.
# The row is named LABEL, or else CPU.
set -eu

cpu=$1 folder=$2
cross=${CROSS-arm-none-eabi-}
none=1000000

# The deepest path through GCC's call graph. Hooks and the port's functions are the caller's, and
# what comes from libgcc (division, on Armv6-M) is given an allowance.
graph=$(cat "$folder/library.ci" "$folder/hal/driver.ci")
stack=$(printf '%s\n' "$graph" | awk -F '"' '
    /^node/ && match($4, /[0-9]+ bytes \(static\)/) { own[$2] = substr($4, RSTART) + 0 }
    /^node/ && /bytes \(dynamic/ { problem = $2 " has a frame of variable size" }
    /^edge/ { callees[$2] = callees[$2] " " $4 }
    function depth(name,    list, count, i, deepest, below) {
        if (!(name in own))
            return name == "__indirect_call" ? 0 : 24
        if (name in known)
            return known[name]
        if (entered[name]++) {
            problem = name " is recursive"
            return 0
        }
        count = split(callees[name], list, " ")
        for (i = 1; i <= count; i++)
            if ((below = depth(list[i])) > deepest)
                deepest = below
        return known[name] = own[name] + deepest
    }
    END {
        for (name in own)
            if (depth(name) > worst)
                worst = depth(name)
        if (problem || !worst) {
            print "size.sh: " (problem ? problem : "no call graph") >"/dev/stderr"
            exit 1
        }
        print worst
    }')

state=$(echo 'const unsigned size = sizeof(struct lbist);' |
    "${cross}gcc" -mcpu="$cpu" -mthumb -I. -include firmware/lbist.h -xc -S -o - - |
    awk '$1 == ".word" { print $2 }')

"${cross}gcc" -mcpu="$cpu" -mthumb -nostartfiles --specs=nano.specs -T ld/budget.ld \
    -Wl,--defsym=lbist_state_bytes="$state",--defsym=lbist_stack_bytes="$stack" \
    -Wl,--defsym=lbist_flash_limit="${3-$none}",--defsym=lbist_state_limit="${4-$none}" \
    -Wl,--defsym=lbist_stack_limit="${5-$none}" \
    -Wl,--whole-archive "$folder/liblbist.a" -Wl,--no-whole-archive -o "$folder/alone.elf"

"${cross}size" "$folder/alone.elf" | awk -v label="${LABEL-$cpu}" -v state="$state" -v stack="$stack" '
    NR == 2 { printf "| %s | %d | %d | %d | %d |\n", label, $1, $2 + $3, state, stack }'
