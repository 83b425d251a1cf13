#!/bin/sh
# The default build: its size, its length, its time, and how that grows with the design.
. tests/bench/common.sh
section "Default builds"

# Arguments: a label, the peer's seconds, the netlist, options for build.
build_row() {
    label=$1 peer=$2
    shift 2
    measure build "$@" -o "$work/out"
    row "$label" "$(result faults.total)" "$(result faults.detected)" "$(result faults.redundant)" \
        "$(result image_bytes)" "$(result cycles)" "$(seconds)" "$peer" "$(mebibytes)" \
        "$(verdict "$work/out")"
}

row Circuit Faults Detected Redundant "Image bytes" Cycles Seconds "Atalanta's seconds" MiB Verdict
echo "|---|--:|--:|--:|--:|--:|--:|--:|--:|---|"
for peer in c7552:1.1 s15850:0.3 s38417:1.7 b14:2.7 b15:33 b17:44 b21:10 b22:26; do
    build_row "${peer%:*}" "$(atalanta_seconds "${peer%:*}" "${peer#*:}")" "$(bench_file "${peer%:*}")"
done
build_row b18_opt "over 180" "$(bench_file b18_opt)"
build_row "b21, \`--generator 24\`" "" "$(bench_file b21)" --generator 24
for copy in 0 1 2 3 4 5 6 7 8 9; do
    sed -E "/^#/d; s/([A-Za-z0-9_]+) *([,)=])/\1_copy$copy\2/g" "$(bench_file b15)"
done >"$work/ten.bench"
build_row "10 copies of b15" "" "$work/ten.bench"

count=0 short=
for netlist in "$CIRCUITS"/*/*.bench; do
    measure build "$netlist" -o "$work/out" 2>/dev/null
    count=$((count + 1))
    left=$(($(result faults.total) - $(result faults.detected) - $(result faults.redundant)))
    [ "$left $(verdict "$work/out")" = "0 pass" ] || short="$short ${netlist##*/}"
done
echo
echo "Of all $count \`.bench\` files, these leave a testable fault or do not pass under QEMU:${short:- none}."
