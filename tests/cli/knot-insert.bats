#!/usr/bin/env bats

load helpers

example() { echo '{"degree":2,"knots":[-1,-1,-1,0,1,1,1],"coefficients":[1,-2,2,-1]}'; }
plane() { echo '{"degree":[1,1],"knots":[[0,0,1,1],[0,0,2,2]],"coefficients":[[1,2],[3,4]]}'; }

@test "Example 4.8, by both algorithms and as a matrix" {
    local algorithm
    for algorithm in oslo boehm; do
        example | knot-insert --algorithm $algorithm --at 0.5,-0.5 | members knots coefficients |
            gives '-1 -1 -1 -0.5 0 0.5 1 1 1' '1 -0.5 -1 1 0.5 -1'
    done
    example | knot-insert --refine 2 --matrix | sed -n 4,5p | gives '3 2 0.75' '3 3 0.25'
}

@test "--at takes the first axis and --refine all, unless one is named" {
    plane | knot-insert --at 0.5 | members knots | gives '0 0 0.5 1 1 0 0 2 2'
    plane | knot-insert --refine 2 | members knots | gives '0 0 0.5 1 1 0 0 1 2 2'
    plane | knot-insert --refine 2 --axis 2 | members coefficients | gives '1 1.5 2 3 3.5 4'
    plane | refuses 1 'no axis 3' knot-insert --refine 2 --axis 3
}

@test "a periodic spline stays periodic, unless clamped" {
    echo '{"degree":1,"knots":[-1,0,1,2,3],"coefficients":[0,4,0],"periodic":true}' >s.json
    knot-insert --at 3.5 s.json | members knots coefficients periodic |
        gives '-0.5 0 1 1.5 2 3' '0 4 2 0' true
    knot-insert --clamp s.json | jq -c '[.knots, .periodic]' | gives '[[0,0,1,2,2],null]'
}

@test "the rest of a document is kept" {
    example | jq -c '. + {names: ["a", "b"], note: {by: 1}}' | knot-insert --bezier |
        jq -c '[.names, .note]' | gives '[["a","b"],{"by":1}]'
}

@test "refusals" {
    example | refuses 1 'knot 0 occurs 4 times' knot-insert --at 0 --times 3
    example | refuses 1 'knot 2 is outside' knot-insert --at 2
    example | refuses 1 'limit' knot-insert --refine 2e9
    refuses 2 'which knots' knot-insert
    refuses 2 'needs --matrix' knot-insert --clamp --csv
}

@test "--refine takes a number for each axis" {
    spline_of '[1,1]' '[0,0,1,1],[0,0,3,3]' '[1,2],[3,4]' >s.json
    knot-insert --refine 2,3 s.json | members knots | gives "0 0 0.5 1 1 0 0 1 2 3 3"
    refuses 1 refine knot-insert --refine 2,3,4 s.json
}

@test "weights that would take the control points to 0 are refused" {
    spline_of 1 0,0,1,1 1e-300,2e-300 '"weights":[1e-300,1e-300]' >s.json
    refuses 1 'weight 1e-300 .* too small' knot-insert --refine 2 s.json
}

@test "many knots in one interval cost no digits" {
    spline_of 3 0,0,0,0,1,1,1,1 0.3,0.9,-0.4,0.7 >cubic.json
    knot-insert --refine 50000 cubic.json | spline-calc --subtract cubic.json |
        spline-info --get control_bounds | gives -t 2e-15 '0 0'
}
