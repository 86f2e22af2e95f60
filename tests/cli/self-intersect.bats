#!/usr/bin/env bats
# spline-solve --self-intersect

load helpers

# meetings OPTION X Y...: of the curve with these control points.
meetings() {
    printf '%s %s\n' "${@:2}" | spline-make "$1" | spline-solve --self-intersect
}

@test "loops and crossings are found once, the lesser parameter first" {
    meetings --bezier 0 0 3 2 -1 2 2 0 | gives '0.17267316464601146 0.8273268353539885 1 0.8571428571428571'
    meetings --bezier 0 0 1.0001 1 -0.0001 1 1 0 | gives -t 1e-6 '0.493877 0.506123 0.5 0.749888'
    meetings --closed 1 1 1 -1 -1 1 -1 -1 | gives '0.125 0.625 0 0'
    meetings -k1 0 0 4 0 4 2 2 0 0 2 | gives '0.125 0.75 2 0'
    meetings -k1 0 0 1 1 1 -1 -1 1 -1 -1 0 0 | gives '0 0.5 0 0'
}

@test "cusps, seams and rests are no meetings" {
    {
        meetings --bezier 0 0 1 1 0 1 1 0
        meetings --bezier 0 0 1 1 -1 1 0 0
        meetings --closed 1 1 1 -1 -1 -1 -1 1
        meetings -k1 0 0 1 0 1 0 1 0 1 1 0 0 0 0
        meetings -k3 0 0 1 1 1 1 1 1 1 1 2 0 3 3
    } >found 2>&1
    [ ! -s found ]
}

@test "a retraced stretch gives its ends, and a warning" {
    meetings -k1 0 0 2 0 0 0 2>said | gives '0 1 0 0' '0.5 0.5 2 0'
    grep -q 'retraces 1 stretch' said
}

@test "a star polygon has all its crossings" {
    awk -v OFMT=%.17g 'BEGIN { for (i = 0; i <= 101; i++) { a = i * 20 * atan2(0, -1) / 101; print cos(a), sin(a) } }' |
        spline-make -k 1 | spline-solve --self-intersect | wc -l | gives 909
}

@test "a long rest does not hide a crossing before it" {
    spline_of 1 0,0,1,2,3,9,10,10 '[0,0],[1,1],[1,0],[0,1],[0,1],[-1,1]' |
        spline-solve --self-intersect | gives '0.5 2.5 0.5 0.5'
}

@test "other splines and other searches are refused" {
    spline_of 1 0,0,1,1 '[0,0,0],[1,1,1]' >space
    refuses 1 'plane curves' spline-solve --self-intersect space
    refuses 2 'extrema' spline-solve --self-intersect --extrema space
}
