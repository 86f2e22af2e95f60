#!/usr/bin/env bats

load helpers

LINE='"degree":1,"knots":[0,0,1,1],"coefficients":[0,2]'

@test "the samples of version 1 evaluate, and pass through unchanged" {
    bspline-eval --at 0.5 "$DATA/version-1/function.json" | gives '0.5 0.5'
    bspline-eval --at 2020-01-01T12:00Z --header "$DATA/version-1/fitted.json" |
        gives 'day température' '2020-01-01T12:00:00Z 1.75'
    bspline-eval --at 4 "$DATA/version-1/closed-curve.json" | gives '4 -0.333333333333333 1'
    knot-insert --clamp "$DATA/version-1/function.json" | cmp - "$DATA/version-1/function.json"
}

@test "any layout and encoding gives the same result" {
    jq -S . "$DATA/version-1/fitted.json" | sed 's/$/\r/' >pretty
    bspline-eval --label --header "$DATA/version-1/fitted.json" >wanted
    for encoding in UTF-8 UTF-16 UTF-16BE UTF-16LE; do
        iconv -f UTF-8 -t $encoding pretty | bspline-eval --label --header | cmp - wanted
    done
    iconv -f UTF-8 -t WINDOWS-1252 pretty | refuses 1 'not UTF-8' bspline-eval
}

@test "every number keeps its bits, and unknown members their digits" {
    numbers='[-0.0,5e-324,0.30000000000000004,1.7976931348623157e+308]'
    document='{"version":1,"degree":0,"knots":[0,1,2,3,4],"coefficients":'$numbers
    document+=',"id":[18446744073709551617,1.10]}'
    [ "$(knot-insert --clamp <<<"$document")" = "$document" ]
}

@test "a message names the file, the line and the fault" {
    printf '{\n"degree":1,\n"knots":[0,0,1,1],\n"coefficients":[0,\nNaN]}\n' >bad.json
    refuses 1 "^bspline-eval: bad.json:5: .*coefficients.*'NaN'" bspline-eval bad.json
    printf '{%s,\n"degree":2}' "$LINE" | refuses 1 'stdin:2: .*twice' knot-insert --clamp
    printf '0 1\n1 2\n' | refuses 1 'stdin:1: .*spline-interp' bspline-eval
    echo "{\"version\":2,$LINE}" | refuses 1 'version 2' bspline-eval
    refuses 1 empty bspline-eval /dev/null
    refuses 1 directory bspline-eval .
}

@test "a bad document does not lose the others" {
    printf '%s\n' "{$LINE}" '{"degree":1,"knots":[0,' "{$LINE}" '{"degree":1}' "{$LINE}" >stream
    run --separate-stderr -1 bspline-eval --at 1 stream
    gives '1 2' '1 2' '1 2' <<<"$output"
    # shellcheck disable=SC2154 # set by run
    [ "$(cut -d: -f3 <<<"$stderr" | xargs)" = '3 4' ]
}

@test "a document is answered while the next is still on its way" {
    mkfifo questions answers
    bspline-eval --at 1 <questions >answers 3>&- &
    exec 5>questions 6<answers
    printf '{%s}\n{"degree":' "$LINE" >&5
    read -r -t 60 -u 6 answer
    echo '0,"knots":[0,1],"coefficients":[7]}' >&5
    exec 5>&-
    { echo "$answer" && cat <&6; } | gives '1 2' '1 7'
    wait $!
}

@test "many small documents go through one process" {
    awk -v line="{$LINE}" 'BEGIN { for (i = 0; i < 20000; i++) print line }' |
        knot-insert --at 0.5 | bspline-eval --at 1 --csv --label | tail -n 1 | gives '20000,1,2'
}

@test "a large document is the same on any number of threads" {
    awk 'BEGIN { for (i = 0; i < 30000; i++) print i + sin(i) / 3, sin(i / 7), cos(i) }' >table
    SPLINEUTILS_THREADS=1 spline-interp table >one
    SPLINEUTILS_THREADS=7 spline-interp table | SPLINEUTILS_THREADS=3 knot-insert --clamp | cmp - one
    jq -c '[(.knots | length), (.coefficients | length, (map(length) | unique))]' one |
        gives '[30004,30000,[2]]'
}

@test "a failed write of a document is an error" {
    for parts in 2 50000; do
        echo "{$LINE}" | refuses 1 'No space' bash -c "knot-insert --refine $parts >/dev/full"
    done
}

@test "a message about a time gives its date" {
    printf '2020-01-01,1\n2020-01-02,3\n2020-01-03,2\n' >rows
    spline-interp rows >timed.json
    refuses 1 '\(2021-01-01T00:00:00Z\).*\(2020-01-03T00:00:00Z\)' \
        knot-insert --at 2021-01-01 timed.json
    refuses 1 '\(2020-01-03T00:00:00Z\)' spline-interp --period 10 rows
    refuses 2 'has 2020-01-01T00:00:00Z after' spline-lsq --knots 2020-01-02,2020-01-01 rows
}

@test "a short rational spline is refused for what it is" {
    spline_of 2 0,1,2,3 5 '"weights":[2]' >short.json
    refuses 1 '0/0 at an unclamped end' spline-convert --to bezier short.json
    bspline-eval --at 1,2 short.json | gives '1 5' '2 5'
    spline-calc --restrict 1,2 --scale 2 short.json | bspline-eval -n 2 | gives '1 10' '2 10'
    refuses 1 '0/0 at an unclamped end' spline-calc --restrict 0,2 short.json
}
