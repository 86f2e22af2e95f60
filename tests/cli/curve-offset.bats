#!/usr/bin/env bats

load helpers

polygon() {
    printf '%s %s\n' "$@" | spline-make -k 1
}

circle() {
    local w=0.7071067811865476
    spline_of 2 0,0,0,1,1,2,2,3,3,4,4,4 '[1,0],[1,1],[0,1],[-1,1],[-1,0],[-1,-1],[0,-1],[1,-1],[1,0]' \
        "\"weights\":[1,$w,1,$w,1,$w,1,$w,1]"
}

# at_distance D TOLERANCE CURVE: the curves on standard input are that far from it.
at_distance() {
    bspline-eval -n 500 --values-only | grep . | spline-solve --closest - "$3" |
        awk -v d="$1" -v e="$2" '$4 < d - e || $4 > d + e { print; bad = 1 } END { exit bad || !NR }'
}

@test "a square grows round corners, shrinks to a square, and then vanishes" {
    polygon 0 0 1 0 1 1 0 1 0 0 >square
    curve-offset --distance -0.5 square | spline-info --get area | gives -t 1e-6 3.7853981633974483
    curve-offset --distance 0.25 square | members degree coefficients |
        gives 1 '0.25 0.25 0.75 0.25 0.75 0.75 0.25 0.75 0.25 0.25'
    curve-offset --distance 0.5 square >nothing
    curve-offset --distance 7 square >>nothing
    [ ! -s nothing ]
}

@test "a circle takes few knots, and vanishes at its radius" {
    circle >disc
    curve-offset --distance 0.5 disc >inner
    at_distance 0.5 2e-6 disc <inner
    [ "$(spline-info --get size inner)" -le 22 ]
    spline-info --get continuity inner | gives 1
    curve-offset --distance 0.999 --tolerance 1e-10 disc | at_distance 0.999 1e-10 disc
    curve-offset --distance 1 disc >nothing
    curve-offset --distance 1.001 disc >>nothing
    [ ! -s nothing ]
}

@test "the knots do not depend on how many the curve has" {
    circle | knot-insert --refine 500 | curve-offset --distance -1 >outer
    [ "$(spline-info --get size outer)" -le 28 ]
}

@test "a neck parts the offset only if it is too narrow" {
    polygon 0 0 4 0 4 1.5 6 1.5 6 0 10 0 10 4 6 4 6 2.5 4 2.5 4 4 0 4 0 0 >dumbbell
    for distance in 0.4999999 0.5 0.5000001; do
        curve-offset --distance $distance dumbbell | spline-info --get area | wc -l
    done | gives 1 1 2
}

@test "a cusp is rounded on its outer side alone" {
    printf '0 0\n1 1\n0 1\n1 0\n' | spline-make --bezier >cusp
    curve-offset --distance 0.1 cusp >around
    at_distance 0.1 1e-6 cusp <around
    spline-info --get bounds around | cut -f 4 | gives -t 1e-6 0.85
    curve-offset --distance -0.1 cusp >under
    at_distance 0.1 1e-6 cusp <under
    spline-info --get bounds under | awk '{ print $4 < 0.5 }' | gives 1
}

@test "a line that turns straight back is rounded on either side" {
    polygon 0 0 2 0 0 0 >slot
    curve-offset --distance 1 slot | spline-info --get area | gives -t 1e-5 -7.141592653589793
    curve-offset --distance -1 slot | spline-info --get area | gives -t 1e-5 7.141592653589793
}

@test "open ends and jumps get no caps, but keep the offset away" {
    spline_of 1 0,0,1,1,2,2 '[0,0],[4,0],[2,1.6],[2,5]' | curve-offset --distance 1 |
        members coefficients | gives '0 1 1.2 1' '2.8 1 4 1' '1 1.6 1 5'
    spline_of 1 0,0,1,1,2,2 '[0,0],[4,0],[2,1.6],[2,1.6]' | curve-offset --distance 1 |
        members coefficients | gives '0 1 1.2 1' '2.8 1 4 1'
}

@test "a function stands for its graph, and its label and names are kept" {
    spline_of 1 0,0,3,3 0,4 '"label":"ramp","names":["east","north"]' >ramp
    curve-offset --distance 5 ramp | members label names coefficients |
        gives ramp 't east north' '-4 3 -1 7'
    curve-offset --distance 0 ramp | members coefficients | gives '0 0 3 4'
}

@test "units and origins do not matter" {
    circle | spline-calc --scale 1e-200 | curve-offset --distance -1e-200 | spline-calc --scale 1e200 |
        spline-info --get area | gives -t 2e-6 12.566370614359172
    circle | spline-calc --translate 5e5,5e6 | curve-offset --distance 0.5 |
        spline-info --get area | gives -t 1e-5 0.7853981633974483
}

@test "what cannot be offset is refused" {
    circle >disc
    refuses 2 'distance' curve-offset disc
    refuses 2 'tolerance' curve-offset --distance 1 --tolerance 0 disc
    refuses 1 'lost in the rounding.*--tolerance' curve-offset --distance 1 --tolerance 1e-15 disc
    polygon 1 1 1 1 >point
    refuses 1 'no length' curve-offset --distance 1 point
    spline_of 0 0,1,2 '[0,0],[1,1]' >steps
    refuses 1 'no length' curve-offset --distance 1 steps
    spline_of 1 0,0,1,1 '[0,0,0],[1,1,1]' >space
    refuses 1 'plane curves' curve-offset --distance 1 space
}

@test "the arc round a cusp stays joined to a branch that bends away from it" {
    spline_of 4 0,0,0,0,0,0.16,0.16,0.16,0.68,0.68,0.68,0.8,0.8,1.08,1.08,1.08,1.08,1.08 \
        '[0,0],[1,1],[1,0],[1,1],[1,1],[-1,-1],[-1,0],[-1,0],[1,-1],[1,0],[-1,0],[-1,1],[0,0]' >cusp
    for distance in 0.26 0.27 0.28 0.29 0.3 0.31; do
        curve-offset --distance "-$distance" --tolerance 1e-6 cusp | wc -l | gives 1
    done
}
