#!/bin/sh
# Usage: misra.sh SOURCE...
# Holds the findings of cppcheck's MISRA C:2012 addon to the deviations in docs/analysis.md.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The addon's rules for a whole program need a build folder. With one -D, cppcheck looks at the
# full library alone, and not at each mix of options.
cppcheck --quiet --std=c11 --platform=arm32-wchar_t4 --addon=misra --enable=style \
    --cppcheck-build-dir="$work" -I. -DLBIST_WITH_STREAMS=1 \
    --template='{id} {file} {line}' --output-file="$work/findings" "$@"

sort -u "$work/findings" | awk '
    NR == FNR {
        if (split($0, cell, / *\| */) < 6 || cell[2] !~ /^[0-9]+\.[0-9]+$/)
            next
        gsub(/[`()]/, "", cell[3])
        split(cell[3], place, " ")
        allowed[cell[2] " " place[1]] = place[2]
        next
    }
    {
        rule = $1
        sub(/^misra-c2012-/, "", rule)
        key = (rule " " $2) in allowed ? rule " " $2 : rule " anywhere"
        if (key in allowed) {
            found[key]++
            recorded++
        } else {
            print $2 ":" $3 ": " rule " has no deviation"
            wrong++
        }
    }
    END {
        for (key in allowed) {
            deviations++
            if (!found[key] || (allowed[key] != "" && allowed[key] != found[key])) {
                print "docs/analysis.md: the deviation " key " matches " found[key] + 0 " lines"
                wrong++
            }
        }
        print "misra: " recorded + 0 " findings under " deviations + 0 " deviations, " \
            wrong + 0 " problems"
        exit wrong > 0
    }' docs/analysis.md -
