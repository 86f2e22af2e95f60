#!/usr/bin/env bats

load helpers

@test "the three methods and an exponent" {
    printf '0 0\n3 4\n3 8\n' >points
    curve-param points | gives '0 0 0' '5 3 4' '9 3 8'
    curve-param -m uniform points | gives '0 0 0' '1 3 4' '2 3 8'
    curve-param -m centripetal points | gives '0 0 0' '2.23606797749979 3 4' '4.23606797749979 3 8'
    curve-param --exponent 2 points | gives '0 0 0' '25 3 4' '41 3 8'
}

@test "one column is a coordinate" {
    printf '1\n4\n2\n' | curve-param | gives '0 1' '3 4' '5 2'
}

@test "a normalised parameter ends at 1 at any scale" {
    for e in 0 300 -300; do
        printf '%s\n' 0 "1e$e" "4e$e" | curve-param --normalize --exponent 2 | cut -f1 | gives 0 0.1 1
    done
}

@test "a parameter that a double cannot hold is refused" {
    printf '0\n1e300\n' | refuses 1 'limits of a double' curve-param --exponent 2
    printf '0\n1e-300\n' | refuses 1 'limits of a double' curve-param --exponent 2
}

@test "a closed curve ends on its first point, once and exactly" {
    for last in '' '0 0' '1e-16 -2e-16'; do
        printf '0 0\n4 0\n4 3\n%s\n' "$last" | curve-param --closed |
            gives -t 0 '0 0 0' '4 4 0' '7 4 3' '12 0 0'
    done
}

@test "a repeated point goes with a warning, unless the steps are uniform" {
    printf '0 0\n3 4\n3 4\n3 4\n6 0\n' >points
    curve-param points 2>said | gives '0 0 0' '5 3 4' '10 6 0'
    grep -q 'points:3: warning: left out 2 points' said
    curve-param -m uniform points 2>said | cut -f1 | gives 0 1 2 3 4
    [ ! -s said ]
}

@test "a step too small to raise the parameter counts as a repeat" {
    printf '1e9 0\n0 0\n0 1e-20\n0 1\n' | curve-param 2>said | cut -f1 | gives 0 1e9 1000000001
    grep -q ':3: warning' said
}

@test "one point cannot be closed or normalised" {
    echo 1 2 | curve-param | gives '0 1 2'
    echo 1 2 | refuses 1 'one distinct point' curve-param --closed
    printf '1 2\n1 2\n' | refuses 1 'one distinct point' curve-param --normalize
}

@test "names and groups are kept" {
    printf 'id,east,north\na,0,0\nb,1,1\na,3,4\nb,1,2\n' | curve-param --group id --label --csv |
        gives label,t,east,north a,0,0,0 a,5,3,4 b,0,1,1 b,1,1,2
}

@test "a net's parameters are means over its lines" {
    printf '0 0\n1 0\n4 0\n0 9\n3 9\n6 9\n' | curve-param --grid 2,3 | cut -f1,2 |
        gives '0 0' '0 0.375' '0 1' '1 0' '1 0.375' '1 1'
}

@test "a line that collapses does not count" {
    printf '0 0\n0 0\n0 0\n0 9\n1 9\n4 9\n' | curve-param --grid 2,3 | cut -f2 |
        gives 0 0.25 1 0 0.25 1
}

@test "a net of the wrong size, or with a row twice, is refused" {
    printf '0 0\n1 0\n0 1\n1 1\n0 1\n1 1\n' >net
    refuses 1 '6 points.*2 x 2' curve-param --grid 2,2 net
    refuses 1 'net:5: row 3 .*uniform' curve-param --grid 3,2 net
    curve-param --grid 3,2 -m uniform net | cut -f1 | gives 0 0 0.5 0.5 1 1
}

@test "bad usage" {
    refuses 2 'exponent' curve-param --exponent -1
    refuses 2 'exponent' curve-param --exponent 1 -m chord
    refuses 2 'closed' curve-param --grid 2,2 --closed
    refuses 2 'two counts' curve-param --grid 4
    refuses 2 'at least 2' curve-param --grid 1,4
}
