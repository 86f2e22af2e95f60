#!/usr/bin/env bats
# The README, the pages, --help and the completion say what the commands do.

load helpers
load manual

run_examples() {
    local folder=$BATS_TEST_TMPDIR/${1##*/} script failed=0
    mkdir -p "$folder/examples" "$folder/tests"
    cp -r "$DATA"/* "$folder"
    ln -s "$DATA" "$folder/tests/data"
    split_examples "$1" "$folder/examples"
    for script in "$folder"/examples/*.sh; do
        [ -e "$script" ] || continue
        (cd "$folder" && bash "$script" 2>&1 </dev/null || true) | diff -b "${script%.sh}.out" - && continue
        echo "in $1: $(cat "$script")"
        failed=1
    done
    return "$failed"
}

@test "every example in the README and the pages gives the output shown" {
    local file failed=0
    for file in "$ROOT/README.md" "$ROOT"/man/*.[1-8]; do
        run_examples "$file" || failed=1
    done
    [ "$failed" -eq 0 ]
    [ "$(find . -name '*.sh' | wc -l)" -gt 30 ]
}

@test "the cookbook's results hold when they are checked in another way" {
    run_examples "$ROOT/man/splineutils.7"
    cd splineutils.7

    # The days add up to their months.
    awk '{ sum[substr($1, 1, 7)] += $2 } END { for (month in sum) print month, sum[month] }' days |
        sort | gives -t 1e-6 '2024-01 620' '2024-02 435' '2024-03 310'

    # A Gaussian of height 5 and deviation 2 has the area 10 sqrt(2 pi).
    spline-calc --restrict 24,36 net.json | spline-info --get integral | gives -t 0.02 25.07

    # The inverse undoes the calibration.
    bspline-eval --at 0.5,5,9.5 --values-only cal.json |
        bspline-eval --at-file - --values-only inverse.json | gives -t 1e-7 0.5 5 9.5

    # The fence keeps its distance from the contour.
    bspline-eval -n 500 --values-only fence.json | spline-solve --closest - contour.json |
        awk '$4 > 9.99 && $4 < 10.01 { near++ } END { print near }' | gives 500

    # The C function compiles without a warning, and keeps the tolerance on every row.
    cat >rows.c <<'END'
#include <stdio.h>
double celsius(double x);
int main(void)
{
    for (int count = 100; count <= 4000; count++)
        printf("%.17g\n", celsius(count));
    return 0;
}
END
    cc -std=c99 -Wall -Wextra -Werror rows.c celsius.c
    ./a.out | paste - ntc.txt | awk '($1 - $3)^2 <= 0.05^2 { near++ } END { print near }' | gives 3901
}

@test "every command has a page, with all its options and no others" {
    local command failed=0
    for command in "$BUILT"/bin/*; do
        diff <(options_in_help "$command") <(options_in_page "$ROOT/man/${command##*/}.1") && continue
        echo "in ${command##*/}: < is only in --help, > only in the page"
        failed=1
    done
    [ "$failed" -eq 0 ]
}

@test "help ends in an example, and a letter means one thing in all commands" {
    local command
    for command in "$BUILT"/bin/*; do
        "$command" --help | tail -n 1 | grep -q "${command##*/}"
        "$command" --version | grep -q '^[a-z-]* (splineutils) [0-9]'
        refuses 2 'unknown option' "$command" --no-such-option
        "$command" --help | sed -En 's/^  (-.), (--[a-z-]+).*/\1 \2/p' >>letters
    done
    [ -z "$(sort -u letters | cut -d ' ' -f 1 | uniq -d)" ]
}

@test "the library's page has every public function, and its examples run" {
    local name program libraries
    grep -oE '\bspl_[a-z_]+\(' "$ROOT/lib/splineutils.h" | tr -d '(' | while read -r name; do
        grep -qw "$name" "$ROOT/man/splineutils.3" || { echo "$name is missing" && false; }
    done
    [ -z "${SANITIZED-}" ] || return 0
    split_programs "$ROOT/man/splineutils.3" .
    read -ra libraries < <(pkg-config --libs libcjson)
    for program in ./*.c; do
        cc -Wall -Wextra -Werror -I"$ROOT/lib" "$program" "$BUILT/libsplineutils.a" "${libraries[@]}" -lm -pthread
        ./a.out >got
        head -n "$(wc -l <"${program%.c}.out")" got | diff - "${program%.c}.out"
    done
    [ -s 5.out ]
}

@test "completion offers options and their words" {
    "$ROOT/cmd/completion.sh" "$BUILT"/bin/* >completion
    offers() {
        bash -c '. ./completion; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_${1//-/_}"
            echo "${COMPREPLY[*]}"' - "$@"
    }
    offers bspline-eval --at | gives '--at --at-file'
    offers bspline-eval --print value,t | gives 'value,tangent value,torsion'
    offers curve-param -m cen | gives centripetal
}
