#!/bin/sh
# Usage: trace_instructions.sh LBIST ELF RESULT FLAGS...
# Runs an example application, saves the JSON in RESULT, and prints how many instructions QEMU's own
# execution trace shows between the two marks. No timer has a part in this count.
set -eu
lbist=$1 program=$2 result=$3
shift 3
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

cat >"$folder/qemu-system-arm" <<END
#!/bin/sh
exec "$(command -v qemu-system-arm)" "\$@" -singlestep -d exec,nochain -D "$folder/trace"
END
chmod +x "$folder/qemu-system-arm"
PATH=$folder:$PATH "$lbist" run "$@" --firmware "$program" --json >"$result" </dev/null

# A function counts or not by its source file. One of libc or libgcc goes with its caller. QEMU
# traces an instruction again when it has to start it again, perhaps after an interrupt.
arm-none-eabi-nm -n -l --defined-only "$program" | awk '
    NR == FNR {
        if ($2 !~ /^[tTW]$/) next
        starts[++count] = "x" $1
        if ($3 == "board_mark") kinds[count] = "mark"
        else if ($3 ~ /^print_/ || $4 ~ /examples\/log\.c:/) kinds[count] = "free"
        else if ($4 ~ /firmware\/[a-z_\/]*\.[ch]:|hal\/[a-z]*\.[ch]:|qemu\/board\.c:/) kinds[count] = "counts"
        else if ($4 ~ /hal\/[a-z0-9-]*\/[a-z]*\.c:/) kinds[count] = "free"
        next
    }
    $1 == "Trace" {
        split($4, fields, "/")
        pc = "x" fields[2]
        if (!(pc in kind_at)) {
            for (i = count; i > 1 && starts[i] > pc; i--) continue
            kind_at[pc] = kinds[i]
        }
        if (kind_at[pc] == "free" && kind == "mark") marks++
        if (kind_at[pc] != "") kind = kind_at[pc]
        instructions += counted = marks == 1 && kind != "free"
    }
    /^Stopped execution|^cpu_io_recompile/ { instructions -= counted; counted = 0 }
    END { print instructions + 0 }' - "$folder/trace"
