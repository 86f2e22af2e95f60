#!/usr/bin/env bats

load helpers

IDLE='{"degree":3,"knots":[0,0,0,0,1,4,4,4,4],"coefficients":[0,2,5,-2,4]}'
NEEDED='{"degree":3,"knots":[0,0,0,0,1,4,4,4,4],"coefficients":[0,2,6,-2,4]}'

# within E FILE FILE OPTION...: the splines differ by at most E at the samples.
within() {
    spline-calc --subtract "$2" "$3" | bspline-eval --values-only "${@:4}" |
        awk -v most="$1" 'NF { rows++; if ($1 > most || -$1 > most) bad = 1 } END { exit bad || !rows }'
}

@test "an inserted knot goes, and a needed one stays" {
    knot-remove <<<"$IDLE" | members knots coefficients | gives -t 0 '0 0 0 0 4 4 4 4' '0 8 -4 4'
    knot-remove <<<"$NEEDED" | members coefficients | gives -t 0 '0 2 6 -2 4'
    knot-remove <<<"${IDLE/5/5.00000000001}" | members knots | gives '0 0 0 0 1 4 4 4 4'
}

@test "a cubic that was interpolated is one piece, with the very same ends" {
    awk -v OFMT=%.17g 'BEGIN { for (i = 0; i <= 1000; i++) { x = 3 * i / 1000; print x, x * (x - 1) * (x - 2) } }' |
        spline-interp | knot-remove >cubic.json
    members coefficients <cubic.json | gives '0 2 -5 6'
    jq -e '.coefficients[0] == 0 and .coefficients[3] == 6' cubic.json
}

@test "--at removes just the knots named" {
    knot-insert --at 2,2,3 <<<"$IDLE" | knot-remove --at 2,1 | members knots | gives '0 0 0 0 2 3 4 4 4 4'
    knot-remove --at 1 --tolerance 1 <<<"$NEEDED" | members knots | gives '0 0 0 0 4 4 4 4'
}

@test "--at says why it fails" {
    refuses 1 'without the knot 1 .*--tolerance' knot-remove --at 1 <<<"$NEEDED"
    refuses 1 'more than 0.01' knot-remove --at 1 --tolerance 0.01 <<<"$NEEDED"
    refuses 1 'nearest are 1 and 4' knot-remove --at 2.5 --tolerance 1 <<<"$IDLE"
    refuses 1 'only 1 time' knot-remove --at 1,1 <<<"$IDLE"
    refuses 1 'domain is \[0, 4\]' knot-remove --at 4 <<<"$IDLE"
    refuses 1 'no axis 2' knot-remove --axis 2 <<<"$IDLE"
    refuses 2 'not negative' knot-remove --tolerance -1
}

@test "copies of a periodic seam go, all but one" {
    printf '0 0\n1 0\n1 1\n0 2\n' | spline-make --closed >loop.json
    knot-insert --at 0 --times 2 loop.json | knot-remove --at 0,1 | members knots |
        gives "$(members knots <loop.json)"
    refuses 1 'cannot go' knot-remove --at 0 loop.json
}

@test "a series shrinks within the tolerance, and keeps its members" {
    spline-interp "$DATA/co2.csv" >co2.json
    knot-remove --tolerance 0.5 co2.json >small.json
    jq -e '(.coefficients | length) < 190 and .time and .names == ["month", "co2_ppm"]' small.json
    within 0.5 co2.json small.json -n 20001
}

@test "a rough surface shrinks on both axes, or on the one named" {
    surface-fit --matrix "$DATA/volcano.txt" >hill.json
    knot-remove --tolerance 5 hill.json >small.json
    jq -e '[.coefficients[][]] | length < 500' small.json
    within 5 hill.json small.json -n 260,180
    knot-remove --tolerance 2 --axis 2 hill.json >small.json
    jq -e '.coefficients | length == 87 and (.[0] | length) < 50' small.json
    within 2 hill.json small.json -n 260,180
}

@test "the fit outlasts exact removal only" {
    spline-lsq --intervals 3 "$DATA/mercury.csv" | knot-insert --refine 2 >fit.json
    knot-remove fit.json | jq -e '.fit.points == 19'
    knot-remove --tolerance 1 fit.json | jq -e '.fit == null'
}

@test "a tolerance below rounding changes nothing" {
    knot-remove --tolerance 1e-300 <<<"$NEEDED" | members coefficients | gives -t 0 '0 2 6 -2 4'
}
