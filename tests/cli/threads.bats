#!/usr/bin/env bats
# Work on several threads, and what long work shows on a terminal.

load helpers

@test "the number of threads changes no byte" {
    local count
    awk -v OFMT=%.17g 'BEGIN { for (i = 0; i < 60000; i++) print i + sin(i) / 3, sin(i / 99) }' >rows
    for count in 1 2 5; do
        export SPLINEUTILS_THREADS=$count
        {
            spline-interp rows | tee s.json | bspline-eval -n 60000 --print value,curvature
            bspline-eval --at-file rows s.json
            spline-calc --multiply s.json --restrict 9,59000 s.json
            spline-calc --elevate 1 s.json | knot-remove --tolerance 1e-6
            spline-quasi --intervals 20000 s.json
            spline-lsq --intervals 200 rows
            awk 'NR <= 3000 { print $1, $2 + sin(NR * NR) / 9 }' rows | tee noisy | spline-lsq
            spline-lsq --noise correlated --adaptive noisy
            spline-lsq --rms 0.01 <(cat rows rows)
            spline-lsq --intervals 200 --range -1,60000 rows
            awk '{ print $1 % 97, $1 % 89, $2 }' rows | surface-fit --intervals 8
        } | cksum >>sums
    done
    sort -u sums | wc -l | gives 1
}

# Runs a command on one thread and on several, which must give the same output, messages and status.
alike_on_threads() {
    local count status
    for count in 1 2 5; do
        status=0
        SPLINEUTILS_THREADS=$count "$@" >"out$count" 2>"err$count" || status=$?
        echo "$status" >>"err$count"
        cmp out1 "out$count"
        cmp err1 "err$count"
    done
    [ -s out1 ]
}

@test "many small data sets come out as if one followed another" {
    # Among 700 keys, some have a repeated x, a far x, or a hole.
    awk -v OFS=, 'BEGIN {
        print "key,t,a,b"
        for (k = 0; k < 700; k++)
            for (i = 0; i < 12 + k % 30; i++)
                print "k" k, k % 97 == 50 && i == 5 ? 4 : k % 41 == 7 && i == 11 + k % 30 ? 1e13 : i,
                    sin(i + k), k % 53 == 3 && i == 2 ? "" : i * i
    }' >keyed.csv
    alike_on_threads spline-interp --group key keyed.csv
    wc -l <out1 | gives 693
    grep -c 'both have x' err1 | gives 7
    cp out1 curves.json
    alike_on_threads spline-interp --group key --range 0,38 keyed.csv
    [ "$(grep -c 'outside the range' err1)" -gt 40 ]
    alike_on_threads spline-interp --group key --each keyed.csv
    alike_on_threads spline-lsq --group key --range 11,38 --residuals --csv keyed.csv
    grep -qv warning <(sed '$d' err1) # some groups fail, and so their neighbours are done twice
    alike_on_threads spline-lsq --group key --each keyed.csv
    alike_on_threads spline-lsq --group key --range 0,38 --intervals 3 keyed.csv
    alike_on_threads spline-resample --group key --csv keyed.csv
    alike_on_threads spline-resample --group key -n 40 --label keyed.csv
    awk -F, 'NR > 1 { if ($1 != key) print ""; key = $1; print $2, $3 }' keyed.csv >blocks
    alike_on_threads spline-interp --blocks blocks
    cp out1 bare.json

    # Headers change, a document is bad, and those without a label are numbered.
    { head -300 curves.json && echo '{"degree":' && cat bare.json && tail -50 curves.json; } >mixed.json
    alike_on_threads bspline-eval -n 40 --label --csv mixed.json
    [ "$(grep -c '^label' out1)" -eq 3 ]
    alike_on_threads bspline-eval --at 3,20 --label mixed.json
    alike_on_threads bspline-eval --range 5,5.1 -n 50 --digits 2 --header mixed.json
    [ "$(grep -c 'distinct positions' err1)" -eq 1 ]
    head -9 bare.json >few.json
    alike_on_threads bspline-eval -n 70000 few.json
}

@test "documents that have come are answered while the next is awaited" {
    local line='{"degree":1,"knots":[0,0,1,1],"coefficients":[0,2]}'
    mkfifo feed
    SPLINEUTILS_THREADS=2 bspline-eval --at 0.5 --csv <feed >answers 3>&- &
    exec 4>feed
    printf '%s\n%s\n%s\n%s\n{"degree":1,"kno' "$line" "$line" "$line" "$line" >&4
    for _ in $(seq 300); do [ "$(grep -c '^0.5,1' answers)" -lt 4 ] || break; sleep 0.1; done
    grep -c '^0.5,1' answers | gives 4
    exec 4>&-
    wait $! || true
}

@test "a terminal is told of waiting for it and of long work, and a file of neither" {
    echo '{"degree":1,"knots":[0,0,1,1],"coefficients":[0,1]}' >s.json
    script -qec 'spline-interp' /dev/null </dev/null >said || true
    grep -q 'reading from the terminal' said

    : >said
    script -qfec 'echo $$ >pid; exec bspline-eval -n 1e15 s.json >/dev/null' /dev/null </dev/null >>said 3>&- &
    bspline-eval -n 1e15 s.json >/dev/null 2>silent 3>&- &
    for _ in $(seq 600); do grep -q working said && break || sleep 0.1; done
    kill $! "$(cat pid)"
    grep -q 'bspline-eval: working, [0-9]* s' said
    [ ! -s silent ]
}
