#!/usr/bin/env bats

load helpers

four() { printf '%s %s\n' 0 0 1 2 3 3 4 0; }

@test "the default is a clamped uniform cubic on [0, 1]" {
    seq 5 | spline-make | members degree knots coefficients |
        gives 3 '0 0 0 0 0.5 1 1 1 1' '1 2 3 4 5'
}

@test "few points lower the default degree, but not a given one" {
    seq 3 | spline-make | members degree | gives 2
    seq 3 | spline-make --knot-vector 1,1,1,2,2,2 | members degree | gives 2
    echo 7 | spline-make | bspline-eval -n 2 | gives '0 7' '1 7'
    seq 3 | refuses 1 'degree 3 needs at least 4 control points, not 3' spline-make -k 3
}

@test "a Bezier curve has the degree that its points give" {
    four | spline-make --bezier | bspline-eval --at 0.6 | gives '0.6 2.448 1.872'
    seq 64 | spline-make --bezier | bspline-eval --at 0.5 | gives '0.5 32.5'
    seq 65 | refuses 1 'limit of 63' spline-make --bezier
}

@test "a chain shares its end points" {
    seq 7 | spline-make --bezier -k 3 | members knots | gives '0 0 0 0 0.5 0.5 0.5 1 1 1 1'
    seq 5 | spline-make --bezier -k 2 --range 0,9 --knots 1 | members knots | gives '0 0 0 1 1 9 9 9'
    seq 6 | refuses 1 '4 or 7, but not 6' spline-make --bezier -k 3
}

@test "weights give an exact circle" {
    w=0.7071067811865476
    printf '%s %s %s\n' 1 0 1 1 1 $w 0 1 1 -1 1 $w -1 0 1 -1 -1 $w 0 -1 1 1 -1 $w 1 0 1 |
        spline-make --bezier -k 2 -w 3 | bspline-eval -n 500 |
        awk '{ d = $2 * $2 + $3 * $3 - 1; print d * d < 1e-29 }' | sort -u | gives 1
    printf '0 1\n1 0\n' | refuses 1 'stdin:2: .*must be positive' spline-make -w 2
}

@test "a closed spline repeats its first points, and their weights" {
    printf '%s %s\n' 1 5 2 6 3 7 4 8 | spline-make --closed -k 2 -w 2 |
        members periodic knots coefficients weights |
        gives true '-0.5 -0.25 0 0.25 0.5 0.75 1 1.25 1.5' '1 2 3 4 1 2' '5 6 7 8 5 6'
    seq 2 | spline-make --closed | members coefficients | gives '1 2 1 2 1'
    seq 2 | spline-make --closed -k 1 --knots 0.25 | members knots | gives '-0.75 0 0.25 1 1.25'
    seq 2 | refuses 2 'period' spline-make --closed -k 1 --knot-vector 0,1,2,3,5
}

@test "a net may be closed along some axes" {
    seq 6 | spline-make --grid 2,3 -k 1 --closed=2 | members periodic coefficients |
        gives 'false true' '1 2 3 1 4 5 6 4'
    seq 4 | spline-make --grid 2,2 -k 1 --closed | members coefficients | gives '1 2 1 3 4 3 1 2 1'
    seq 8 | spline-make --grid 2,2,2 | bspline-eval --at 1,0,0.5 | gives '1 0 0.5 5.5'
    seq 5 | refuses 1 'grid has 6 control points, but the table 5' spline-make --grid 2,3
    seq 5 | refuses 2 'axis 2' spline-make --closed=2
}

@test "any knots, in the right number" {
    echo 6 | spline-make --knot-vector 0,1,2,3,4 | bspline-eval --at 1,2 | gives '1 1' '2 4'
    seq 6 | spline-make --knots 3,3 --range 2,5 | members knots | gives '2 2 2 2 3 3 5 5 5 5'
    four | refuses 1 'take 0 interior knots, not 1' spline-make --knots 0.5
    four | refuses 1 'take 8 knots, not 7' spline-make --knot-vector 1,2,3,4,5,6,7
    four | refuses 1 'take 1 interval, not 2' spline-make --intervals 2
    four | refuses 2 'never decrease' spline-make --knot-vector 3,2,1,0
    four | refuses 2 'together' spline-make --bezier --closed
}

@test "names, labels and times reach the document" {
    printf 'part,x,y\na,0,0\na,1,1\n' | spline-make --group part --range 2020-01-01,2020-01-02 |
        members names label time | gives 't x y' a true
}
