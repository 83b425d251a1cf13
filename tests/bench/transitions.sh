#!/bin/sh
# Seeds for transition faults against those of JP 6391336 B2.
. tests/bench/common.sh
section "Seeds for transition faults"

hardware="--plain --generator 100 --chains 5 --top-up seeds"
echo "\`$hardware --expand 1\`, after 10,000 random patterns."
echo
row Circuit Model Coverage Published Redundant Unreachable Aborted Skipped Seeds Seconds MiB Verdict
echo "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|"
while read -r name published; do
    for model in loc los; do
        # shellcheck disable=SC2086 # The options are several words.
        measure build "$(bench_file "$name")" -o "$work/out" $hardware --expand 1 --faults $model
        row "$name" $model \
            "$(calculate %.2f%% "100 * $(result faults.detected) / $(result faults.total)")" \
            "$published" "$(result faults.redundant)" "$(result faults.unreachable)" \
            "$(result faults.aborted)" "$(result faults.skipped)" "$(result seeds.count)" \
            "$(seconds)" "$(mebibytes)" "$(verdict "$work/out")"
        published=
    done
done <<ROWS
b14 77.9%
b15
b17 69.4%
b21 88.3%
b22 89.6%
ROWS

echo
echo "b21, launch on capture, \`--random 0 --expand 128\`: the seeds that reach each coverage, at the"
echo "first point of the curve in build.json that does."
echo
# shellcheck disable=SC2086
measure build "$(bench_file b21)" -o "$work/out" $hardware --faults loc --random 0 --expand 128
row Coverage Seeds Published
echo "|--:|--:|--:|"
for goal in 85:130 86:193 87:337; do
    row "${goal%:*}%" "$(awk -F'[":, ]+' -v wanted="$((${goal%:*} * $(result faults.total)))" '
        /^  "/ { part = $2 }
        part == "curves" && $2 == "patterns" { patterns = $3 }
        part == "curves" && $2 == "detected" && 100 * $3 >= wanted {
            print int((patterns + 127) / 128)
            exit
        }' "$work/out/build.json")" "${goal#*:}"
done
