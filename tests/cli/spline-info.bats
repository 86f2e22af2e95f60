#!/usr/bin/env bats

load helpers

chebyshev() {
    spline_of 3 0,0,0,0,1,1,1,1 -1,5,-5,1
}

# z = x^2 + y^2 - xy on [-1, 1] x [-1, 1]
bowl() {
    echo '{"degree":[2,2],"knots":[[-1,-1,-1,1,1,1],[-1,-1,-1,1,1,1]],
           "coefficients":[[1,0,3],[0,-2,0],[3,0,1]]}'
}

@test "every key of a function" {
    spline_of 2 0,0,0,1,1,1 0,0,1 | spline-info |
        gives 'degree 2' 'domain 0 1' 'size 3' 'dimension 1' 'continuity inf' 'bounds 0 1' \
            'control_bounds 0 1' 'integral 0.3333333333333333' 'length 1.4789428575445975' \
            'energy 4' 'sign_changes 0' 'monotone increasing' 'convex convex' \
            'polygon_distance 0.25' 'condition 3'
}

@test "every key of a surface" {
    bowl | spline-info |
        gives 'degree 2 2' 'domain -1 1 -1 1' 'size 3 3' 'dimension 1' 'continuity inf inf' \
            'bounds 0 3' 'control_bounds -2 3' 'integral 2.6666666666666665' 'energy 40' \
            'polygon_distance 2' 'condition 9'
}

@test "a rational quarter circle" {
    spline_of 2 0,0,0,1,1,1 '[2,0],[2,2],[0,2]' '"weights":[1,0.7071067811865476,1]' >arc
    spline-info --get length arc | gives 3.141592653589793
    spline-info --get bounds arc | gives '0 2 0 2'
    spline-info --get monotone arc | gives 'decreasing increasing'
    spline-info --control-points arc | gives '0 2 0 1' '0.5 2 2 0.7071067811865476' '1 0 2 1'
}

@test "a lone B-spline is described as it is stored" {
    spline_of 3 0,1,2,3,4 1 >bump
    for key in size continuity integral bounds condition; do spline-info --get $key bump; done |
        gives 1 2 1 '0 0.6666666666666666' 1.5
    spline-info --gram 0 bump | gives '1 1 0.4793650793650794'
}

@test "corners and jumps count for the shape" {
    spline_of 1 0,0,1,2,2 1,0,1 | spline-info --get convex | gives convex
    spline_of 1 0,0,1,1,2,2 0,1,2,3 | spline-info --get convex | gives no
    spline_of 1 0,0,1,1,2,2 0,1,0,1 | spline-info --get monotone | gives no
    spline_of 0 0,1,2 2,1 | spline-info --get monotone | gives decreasing
    spline_of 0 0,1,2 1,1 | spline-info --get monotone | gives constant
}

@test "a convex fit over many orders of magnitude is convex" {
    spline-lsq --intervals 15 --shape convex "$DATA/mercury.csv" | spline-info --get convex |
        gives convex
}

@test "a periodic spline" {
    spline_of 1 -1,0,1,2,3 1,-1,1 '"periodic":true' >wave
    for key in continuity sign_changes integral; do spline-info --get $key wave; done | gives 0 2 0
}

@test "JSON" {
    bowl | spline-info --json --digits 3 | jq -c '.domain, .integral, .continuity, .length' |
        gives '[[-1,1],[-1,1]]' 2.67 '["inf","inf"]' null
    spline_of 0 0,86400 1 '"time":true,"label":"a"' | spline-info --json | jq -r '.label, .domain[]' |
        gives a 1970-01-01T00:00:00Z 1970-01-02T00:00:00Z
}

@test "the keys of a fit" {
    printf '0 0\n1 1\n2 0\n' | spline-lsq -k 0 --intervals 1 --covariance >mean
    for key in points rss covariance; do spline-info --get $key mean; done |
        gives 3 0.6666666666666666 0.1111111111111111
    spline-info mean | grep -q '^rms'
}

@test "several documents" {
    { chebyshev && bowl; } | spline-info --get degree --label | gives '1 3' '2 2 2'
}

@test "tables" {
    spline_of 2 -1,-1,-1,0,1,1,1 1,-2,2,-1 >zigzag
    spline-info --control-points zigzag | gives '-1 1' '-0.5 -2' '0.5 2' '1 -1'
    spline-info --knots zigzag | gives -1 -1 -1 0 1 1 1
    spline-info --hull zigzag | gives '-1 1' '-0.5 -2' '1 -1' '0.5 2'
    spline_of 1 0,0,1,2,2 '[0,0],[1,1],[2,2]' | spline-info --hull | gives '0 0' '2 2'
    spline_of 1 0,0,2,2 0,1 | spline-info --gram 1 | gives '1 1 0.5' '1 2 -0.5' '2 1 -0.5' '2 2 0.5'
    bowl | spline-info --control-points | sed -n '2p;6p' | gives '-1 0 0' '0 0 -2'
}

@test "a key past the range of a double is left out with a warning" {
    spline_of 2 0,0,0,1,1,1 0,1e200,0 >tall
    spline-info tall >facts 2>warning
    grep -q 'warning: no energy' warning
    grep '^bounds\|^energy' facts | gives 'bounds 0 5e199'
    refuses 1 'no energy' spline-info --get energy tall
}

@test "refusals" {
    bowl >surface
    refuses 1 'no length: .*2 parameters' spline-info --get length surface
    refuses 1 'no rss: .*spline-lsq' spline-info --get rss surface
    refuses 1 'plane curves' spline-info --hull surface
    refuses 1 '2 parameters' spline-info --gram 0 surface
    refuses 2 'degree.*condition' spline-info --get colour surface
    refuses 2 'knots.*hull' spline-info --knots --hull surface
    refuses 2 'csv' spline-info --csv surface
}

@test "heavy weights hide no length and no energy" {
    spline_of 2 0,0,0,1,1,1 '[0,0],[3,4],[6,0]' '"weights":[1,1e20,1]' >roof
    spline-info --get length roof 2>&1 | gives 10
    spline-info --get bounds roof 2>&1 | grep 'may be overlooked'
    spline_of 1 0,0,1,1 0,1 '"weights":[1e10,1]' | spline-info --get energy | gives 7.9999999992e29
}

@test "a key that would take long is left out, unless it is asked for" {
    seq 256 | awk '{ print sin($1), 1.25 + 0.75 * sin($1 * $1) }' |
        spline-make --grid 2,2,2,2,2,2,2,2 -w 2 | spline-info --json 2>said |
        jq -e '.bounds and .polygon_distance and .integral == null and .energy == null'
    grep -c 'warning: no .*limit.*--get' said | gives 2

    # 2 u / (1 + u) in each of four parameters, multiplied.
    seq 0 15 | awk '{ w = 1; for (i = $1; i > 0; i = int(i / 2)) w *= 1 + i % 2; print $1 == 15, w }' |
        spline-make --grid 2,2,2,2 -w 2 | spline-info --get integral |
        gives "$(awk -v OFMT=%.17g 'BEGIN { print (2 - 2 * log(2)) ^ 4 }')"
}

@test "the area and centroid inside a closed curve" {
    local w=0.7071067811865476
    spline_of 2 0,0,0,1,1,2,2,3,3,3 '[5,0],[5,2],[3,2],[1,2],[1,0],[3,0],[5,0]' \
        "\"weights\":[1,$w,1,$w,1,1,1]" >half-disc
    spline-info --get area half-disc | gives 6.283185307179586
    spline-info --get centroid half-disc | gives '3 0.8488263631567752'
    spline-calc --reverse half-disc | spline-info --get area | gives -6.283185307179586
    printf '0 0\n3 0\n0 3\n0 0\n' | spline-make -k 1 | spline-calc --translate 1e9,1e9 >far
    spline-info --get area far | gives 4.5
    spline-info --get centroid far | gives -t 1e-15 '1000000001 1000000001'
    spline_of 2 -2,-1,0,1,2,3,4,5,6 '[0,0],[1,0],[1,1],[0,1],[0,0],[1,0]' '"periodic":true' |
        spline-info --get area | gives 0.8333333333333333
    [[ $(spline-info half-disc) != *area* ]]
}

@test "the area and centroid of a surface, a graph and a fold" {
    local w=0.7071067811865476
    spline_of '[2,1]' '[0,0,0,1,1,1],[0,0,1,1]' \
        '[[1,0,0],[0,0,1]],[[1,1,0],[0,0,1]],[[0,1,0],[0,0,1]]' \
        "\"weights\":[[1,1],[$w,$w],[1,1]]" >cone
    spline-info --get area cone | gives 1.1107207345395915
    spline-info --get centroid cone | gives '0.4244131815783876 0.4244131815783876 0.3333333333333333'
    spline_of '[1,1]' '[0,0,4,4],[0,0,2,2]' '[0,0],[3,3]' >ramp
    spline-info --get area ramp | gives 10
    spline-info --get centroid ramp | gives '2 1 1.5'
    # x = (u - 0.01)^2 turns back just inside the edge.
    spline_of '[2,1]' '[0,0,0,1,1,1],[0,0,1,1]' \
        '[[0.0001,0],[0.0001,1]],[[-0.0099,0],[-0.0099,1]],[[0.9801,0],[0.9801,1]]' |
        spline-info --get area | gives -t 1e-9 0.9802
}

@test "what has no area or no centroid is refused" {
    printf '0 0\n1 0\n1 1\n' | spline-make -k 1 >open
    refuses 1 'not closed: its ends are 1.41 apart' spline-info --get area open
    spline_of 1 0,0,1,1,2,2 '[0,0],[1,0],[1,1],[0,0]' >broken
    refuses 1 'jumps by 1 at 1' spline-info --get area broken
    spline_of 1 0,0,1,1 0,1 >line
    refuses 1 'closed plane curves and for surfaces.*--get integral' spline-info --get area line
    printf '0 0\n1 1\n1 0\n0 1\n0 0\n' | spline-make -k 1 >eight
    spline-info --get area eight | gives 0
    refuses 1 'adds up to 0' spline-info --get centroid eight
}
