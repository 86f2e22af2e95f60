#!/usr/bin/env bats

load helpers

# grid XS YS EXPRESSION: rows of x, y and the expression, with x running fastest and y falling.
grid() {
    awk -v OFMT=%.17g -v xs="$1" -v ys="$2" "BEGIN {
        n = split(xs, X); m = split(ys, Y)
        for (j = m; j > 0; j--) for (i = 1; i <= n; i++) { x = X[i]; y = Y[j]; print x, y, $3 }
    }"
}

# scatter N EXPRESSION: the same for N points spread over the unit square.
scatter() {
    awk -v OFMT=%.17g -v n="$1" "BEGIN {
        for (i = 1; i <= n; i++) { x = i * 0.7548776662 % 1; y = i * 0.5698402910 % 1; print x, y, $2 }
    }"
}

# same_fit A B: two documents have the same coefficients and report, up to rounding.
same_fit() {
    local query='(.coefficients | flatten[]), .fit.points, .fit.rss, .fit.rms, .fit.df' wanted
    mapfile -t wanted < <(jq "$query" "$2")
    jq "$query" "$1" | gives -t 1e-9 "${wanted[@]}"
}

@test "an uneven grid in any order reproduces polynomials" {
    grid '0 1 2 3.5' '0 0.5 2' 'x^3 * y^2' | surface-fit >doc
    members degree <doc | gives '3 2'
    bspline-eval --at 1.5,1.5 doc | gives '1.5 1.5 7.59375'
    jq -e 'has("fit") | not' doc
}

@test "the volcano, interpolated and by least squares" {
    surface-fit --matrix "$DATA/volcano.txt" | bspline-eval --at 20.25,30.5,86,60 |
        gives -t 1e-11 '20.25 30.5 188.12720021199158' '86 60 94'
    surface-fit --matrix --intervals 8,6 "$DATA/volcano.txt" | bspline-eval --at 20.25,30.5 |
        gives -t 1e-10 '20.25 30.5 179.41281920263438'
}

@test "a matrix lies over its range, which may be a time" {
    printf '1 2 3\n4 5 6\n' >matrix
    surface-fit --matrix --range 10,20 --range -1,1 matrix | bspline-eval --at 15,1 | gives '15 1 4.5'
    surface-fit --matrix --range 2020-01-01,2020-01-03 --range 0,2 matrix |
        bspline-eval --values-only --at 2020-01-02,0 | gives 2.5
    echo 1 2 3 | refuses 1 '1 x 3' surface-fit --matrix
}

@test "names, times and groups reach the document" {
    {
        echo site,day,depth,heat
        printf '%s\n' {a,b},2020-01-0{1,2},{0,5},7
    } | surface-fit --group site | jq -c '[.label, .names, .time]' |
        gives '["a",["day","depth","heat"],[true,false]]' '["b",["day","depth","heat"],[true,false]]'
}

@test "eight parameters" {
    printf '%s\n' {0,1},{0,1},{0,1},{0,1},{0,1},{0,1},{0,1},{0,1} |
        awk -F, '{ print $0 "," $1 * $8 + $4 }' | surface-fit --vars 8 |
        bspline-eval --values-only --at 0.5,0,0,0.25,0,0,0,0.5 | gives 0.5
    refuses 1 'limit of 8' surface-fit --vars 9
}

@test "each method along an axis is that of spline-interp" {
    grid '0 1 2.5 3 5' '0 1 2 4' '(x > 2) * (1 + y) + x / 9' >rows
    for method in spline linear step bessel catmull-rom cardinal pchip akima makima steffen polynomial; do
        value=$(awk '$2 == 2 { print $1, $3 }' rows | spline-interp -m $method | bspline-eval --at 1.7 --values-only)
        surface-fit -m $method,spline rows | bspline-eval --at 1.7,2 --values-only | gives "$value"
    done
}

@test "so it is on a grid that takes several strips" {
    grid "$(seq -s ' ' 40)" "$(seq -s ' ' 600)" 'y < 600 ? sin(x * y) : sin(x)' >rows
    for how in '-m spline' '-m pchip' '--ends natural' '--ends periodic'; do
        read -r option word <<<"$how"
        value=$(awk '$1 == 39 { print $2, $3 }' rows | spline-interp "$option" "$word" | bspline-eval --at 1.7 --values-only)
        [ "$option" = -m ] && both=(-m "linear,$word") || both=(--ends not-a-knot --ends "$word")
        surface-fit "${both[@]}" rows | bspline-eval --at 39,1.7 --values-only | gives "$value"
    done
}

@test "tension and a lone degree go to the axes that use them" {
    grid '0 1 2 3' '0 1 2 3' 'x + y' >rows
    surface-fit -m cardinal,linear --tension 0.25 rows | bspline-eval -d 1,0 --at 1,1 | gives '1 1 0.75'
    surface-fit -m linear,spline -k 2 rows | members degree | gives '1 2'
}

@test "end conditions hold along whole edges" {
    grid '0 1 2 3' '0 1 2 4' 'sin(x * y), x' | surface-fit --ends slope=2:3,natural --ends second=5 >doc
    bspline-eval -d 1,0 --at 0,1.3 doc | gives '0 1.3 2 3'
    bspline-eval -d 0,2 --at 0.7,4 doc | gives '0.7 4 5 5'
}

@test "a sphere closes, though its poles are all rounding" {
    grid '0 1 2 3 4' '0 1 2 3 4 5 6' 'sin(x * atan2(1, 1)) * sin(y * atan2(0, -1) / 3) + (x == 4) * y * 1e-17' >rows
    surface-fit --ends not-a-knot --ends periodic rows | jq -c .periodic | gives '[false,true]'
    grid '0 1 2' '0 1 2' 'y' | refuses 1 'axis 2: periodic.* 0 .* 2 ' surface-fit --ends periodic
}

@test "least squares on one axis, interpolation on the other" {
    grid '0 1 2' '0 1 2 3' '(x == 1) * 3 * y^3' | surface-fit -m lsq,spline -k 1,3 --intervals 1 >doc
    bspline-eval --at 0.3,1.5 doc | gives '0.3 1.5 3.375'
    jq -r '.fit | "\(.points) \(.rss)"' doc | gives '12 4764'
}

@test "a pinned axis keeps its first and last line" {
    grid '0 1 2 3' '0 1' 'x^2 + y' >rows
    surface-fit -k 1 --intervals 1 --ends pinned --ends not-a-knot rows | members coefficients |
        gives '0 1 9 10'
    sed 1p rows | refuses 1 'each point once' surface-fit -k 1 --intervals 1 --ends pinned
}

@test "weights give the same fit on a grid as on the same points twice" {
    for weight in '(1 + x) * (2 + y)' '1 + x + y'; do
        grid '0 1 2 3 4' '0 1 2 4' "sin(x * y), $weight" >rows
        surface-fit -w 4 -k 2 --intervals 2,1 rows >once
        cat rows rows | surface-fit -w 4 -k 2 --intervals 2,1 |
            jq '.fit.points /= 2 | .fit.rss /= 2' >twice
        same_fit once twice
    done
    refuses 1 'product' surface-fit -w 4 -m lsq,spline -k 2 --intervals 1 rows
}

@test "scattered heights, by least squares and under a huge penalty" {
    surface-fit -k 2 --intervals 2 "$DATA/topo.tsv" | bspline-eval --at 3,3 |
        gives -t 1e-10 '3 3 818.7009259557373'
    surface-fit --intervals 6 --smooth 1e20 "$DATA/topo.tsv" >doc
    bspline-eval --at 1,5 doc | gives '1 5 785.8463907019129'
    jq .fit.df doc | gives -t 1e-7 3
}

@test "the default smooths noise away, and its lambda gives the fit again" {
    scatter 30 'sin(3 * x) * y + 0.05 * sin(i * i)' >rows
    surface-fit rows >doc
    bspline-eval --at 0.5,0.5 doc | gives -t 0.03 '0.5 0.5 0.4987'
    surface-fit --smooth "$(jq .fit.lambda doc)" rows | cmp - <(sed 's/,"criterion":"[a-z]*"//' doc)
}

@test "without knots, a lambda of 0 gives the smoothest surface through the points" {
    surface-fit --smooth 0 "$DATA/topo.tsv" >doc
    jq .fit.rms doc | gives -t 1e-9 0
    surface-fit --smooth 1e-9 "$DATA/topo.tsv" | bspline-eval --at 3,3 >near
    bspline-eval --at 3,3 doc | gives -t 1e-6 "$(cat near)"
    printf '0 0 1\n1 1 2\n2 2 0\n3 3 1\n' | refuses 1 'one line' surface-fit --smooth 0
}

@test "cross-validation is not misled by axes in different units" {
    awk 'NR > 1 { print $1 * 1000, $2, $3 }' "$DATA/topo.tsv" |
        surface-fit --intervals 20,2 --smooth gcv | jq -e '.fit.gcv > 100'
}

@test "a year in seconds beside a depth in metres can be smoothed" {
    scatter 30 'x + y * y + 0.01 * sin(i * i)' | awk '{ print int($1 * 3e7), $2 * 100, $3 }' |
        surface-fit | bspline-eval --values-only --at 1.5e7,50 | gives -t 0.02 0.75
}

@test "a full grid and a volume can be smoothed" {
    grid '0 1 2 3' '0 1 2 3' 'x + (x + y) % 2' | surface-fit --smooth 1e15 | bspline-eval --at 1,1 |
        gives '1 1 1.5'
    scatter 60 'i / 60, x - y + i / 30' | surface-fit --vars 3 -k 2 --intervals 2 --smooth gcv |
        bspline-eval --values-only --at 0.5,0.25,0.5 | gives 1.25
}

@test "holes, repeats and weights of 0 turn interpolation into smoothing, with a warning" {
    grid '0 1 2 3' '0 1 2 3' 'x + 2 * y, 1' >rows
    sed 7d rows >hole
    sed 7p rows >repeat
    sed '7s/6 1$/99 0/' rows >unweighted
    for flaw in 'hole:1 hole at \(2, 2\)' 'repeat::8: .*line 7' 'unweighted::7: .*weight of 0'; do
        surface-fit -w 4 "${flaw%%:*}" 2>said | bspline-eval --at 2,2 | gives '2 2 6'
        grep -Eq "${flaw#*:}" said
    done
    refuses 1 'interpolation .*need' surface-fit -w 4 -m spline repeat
    for flaw in hole unweighted; do
        surface-fit -w 4 -m linear "$flaw" 2>said | bspline-eval --at 2,2 | gives '2 2 6'
        grep -q 'hole.*filling smoothly' said
    done
}

@test "a hole leaves the detail of a large grid alone, and -m every value" {
    awk -v OFMT=%.17g 'BEGIN { for (i = 0; i < 60; i++) for (j = 0; j < 60; j++)
        if (i != 9 || j != 9) print i, j, sin(i) * cos(0.9 * j) }' >rows
    worst() {
        bspline-eval --at-file rows | paste - rows |
            awk -v most="$1" '($3 - $6) ^ 2 > most ^ 2 { bad = 1 } END { exit bad || NR != 3599 }'
    }
    surface-fit rows 2>said | worst 0.05
    grep -q -- '-m spline' said
    surface-fit -m spline rows 2>said | worst 1e-13
}

@test "holes on a periodic seam take the values of the other side" {
    printf 'NA 2 7\n4 1 3\n0 5 5\n9 2 NA\n' |
        surface-fit --matrix --ends periodic,periodic --ends not-a-knot,not-a-knot 2>said |
        bspline-eval --at 0,0,3,2 | gives '0 0 9' '3 2 7'
}

@test "detailed ground gets the same bytes on any number of threads, and again from its lambda" {
    awk 'BEGIN { for (i = s = 1; i <= 6000; i++) {
        x = (s = s * 16807 % 2147483647) / 2147483647; y = (s = s * 16807 % 2147483647) / 2147483647
        print x, y, sin(110 * x) * cos(90 * y) + (s % 1000 - 500) / 50000 } }' >rows
    SPLINEUTILS_THREADS=1 surface-fit rows >one
    SPLINEUTILS_THREADS=3 surface-fit rows | cmp - one
    [ "$(spline-info --get rms one | awk '{ print $1 < 0.02 }')" = 1 ]
    surface-fit --smooth "$(spline-info --get lambda one)" rows | bspline-eval --at 0.3,0.4 |
        gives "$(bspline-eval --at 0.3,0.4 one)"
}

@test "a matrix keeps its domain when its rim is missing" {
    printf '0 1 2\n1 2 3\n2 3 4\nNA NA NA\n' | surface-fit --matrix 2>said | bspline-eval --at 3,2 |
        gives '3 2 5'
    grep -q ':4: warning: the matrix has 3 holes' said
}

@test "rows outside the range are left out" {
    grid '0 1 2' '0 1 2' 'x == 2 ? 99 : x + y' >rows
    for knots in '' '-k 1 --intervals 1'; do
        # shellcheck disable=SC2086
        surface-fit $knots --range 0,1 --range 0,2 rows 2>said | bspline-eval --at 0.5,2 | gives '0.5 2 2.5'
        grep -q 'left out 3 rows' said
    done
    surface-fit --range 5,6 rows 2>said && false
    grep -q 'no point in the domain' said
}

@test "residuals come in the order of the input" {
    printf 'a b c\n1 1 4\n0 0 0\n0 1 0\n1 0 0\n' | surface-fit -k 0 --intervals 1 --residuals --header |
        gives 'a b c fitted_c residual_c' '1 1 4 1 3' '0 0 0 1 -1' '0 1 0 1 -1' '1 0 0 1 -1'
    printf '0 0\n0 4\n' | surface-fit --matrix -k 0 --intervals 1 --residuals |
        gives '0 0 0 1 -1' '0 1 0 1 -1' '1 0 0 1 -1' '1 1 4 1 3'
}

@test "an undetermined fit names the region and the ways out" {
    scatter 400 x | awk '$1 < 0.7 || $2 < 0.7' >rows
    refuses 1 'no points in \[0.75, 1\] x \[0.75, 1\].*--smooth.*--intervals' \
        surface-fit --intervals 4 --range 0,1 rows
    grid '0 1 2' '0 1 2 3' x | refuses 1 'axis 1: .*--smooth' surface-fit --intervals 1
    refuses 1 'undetermined by 52 points.*--smooth' surface-fit --intervals 200 "$DATA/topo.tsv"
    printf '0 0 1\n1 1 2\n2 2 0\n3 3 1\n' | refuses 1 'one line' surface-fit
}

@test "a streamed grid gets the fit of a held one, on any number of threads" {
    grid "$(seq -s ' ' 0 399)" "$(seq -s ' ' 0 399)" '(x * x + 3 * y) % 7' >rows
    surface-fit -k 1,2 --intervals 24 rows >held
    surface-fit -k 1,2 --intervals 24 --range 0,399 rows >streamed
    same_fit streamed held
    SPLINEUTILS_THREADS=1 surface-fit -k 1,2 --intervals 24 --range 0,399 rows | cmp - streamed
}

@test "smoothing does not depend on the number of threads" {
    scatter 300 'sin(i)' >rows
    SPLINEUTILS_THREADS=1 surface-fit --intervals 24 --smooth 0.01 rows >one
    SPLINEUTILS_THREADS=4 surface-fit --intervals 24 --smooth 0.01 rows | cmp - one
}

@test "summaries merge to the fit of all rows, in any order and in stages" {
    scatter 300 'sin(3 * x) + y * cos(i), x, 1 + i % 3' >rows
    space=(-w 5 -k '3,2' --intervals '4,3' --range '0,1' --ends not-a-knot --ends periodic)
    head -20 rows | surface-fit "${space[@]}" --partial >a
    sed -n 21,200p rows | surface-fit "${space[@]}" --partial >b
    tail -100 rows | surface-fit "${space[@]}" --partial >c
    surface-fit "${space[@]}" --partial </dev/null >empty
    for smooth in 0 0.01; do
        surface-fit "${space[@]}" --smooth $smooth rows >whole
        surface-fit --merge --smooth $smooth c empty a b >merged
        same_fit merged whole
        surface-fit --merge --partial b a | surface-fit --merge --smooth $smooth - c >staged
        same_fit staged whole
    done
    [ "$(jq '.partial.factor | flatten | length' a)" = "$(jq '.partial.factor | flatten | length' b)" ]
    refuses 1 'undetermined.*summarise again' surface-fit --merge a
}

@test "GNU parallel shares out a file" {
    scatter 3000 'x * y + cos(i)' >rows
    parallel --will-cite --pipepart -a rows --block 40k surface-fit --intervals 3 --range 0,1 --partial |
        surface-fit --merge >merged
    surface-fit --intervals 3 --range 0,1 rows >whole
    same_fit merged whole
}

@test "summaries that are damaged, or of another space, are refused" {
    scatter 50 x >rows
    surface-fit --intervals 1 --range 0,1 --partial rows >one
    surface-fit --intervals 1,2 --range 0,1 --partial rows >other
    refuses 1 'another space.*axis 2' surface-fit --merge one other
    jq -c '.partial.factor[0][0] *= 2' one | refuses 1 'damaged' surface-fit --merge
    spline-lsq --intervals 1 --range 0,1 --partial rows | refuses 1 'spline-lsq' surface-fit --merge
    refuses 1 '2 parameters' surface-fit --merge --vars 3 one
}

@test "a summary of version 1 can still be read" {
    surface-fit --merge "$DATA/version-1/surface-summary.json" >merged
    surface-fit -k 2,1 --intervals 1,2 --range 0,7 "$DATA/topo.tsv" >whole
    same_fit merged whole
}

@test "an interpolant that rounding spoils gets a warning" {
    grid "$(seq -s ' ' 50)" '0 1' 'x % 2' | surface-fit -m polynomial 2>&1 >doc | grep -q 'lower degree'
}

@test "limits are named" {
    refuses 1 'limit' surface-fit --intervals 1e5 "$DATA/topo.tsv"
    scatter 9 'i, 1' | refuses 1 'limit of 4096' surface-fit --vars 3 -k 20 --intervals 1
}

@test "the highest degree serves where there are many intervals" {
    # This is close to what counts as undetermined.
    scatter 2000 '1 + 2 * x + 3 * y' |
        surface-fit -k 63,2 --intervals 200,1 --range 0,1 --smooth 1e-3 |
        bspline-eval --at 0.5,0.5 --digits 9 | gives '0.5 0.5 3.5'
}

@test "bad usage" {
    refuses 2 'once for each axis' surface-fit --ends natural,natural
    refuses 2 'method' surface-fit -m hermite
    refuses 2 'method' surface-fit -m lsq,lsq,lsq
    refuses 2 'axis 1: .*--intervals' surface-fit -m lsq,spline
    refuses 2 'lsq' surface-fit -m spline --intervals 3
    refuses 2 'lsq' surface-fit -m pchip --smooth 1
    refuses 2 'least squares takes' surface-fit --intervals 3 --ends natural
    refuses 2 'pinned' surface-fit -m spline --ends pinned
    refuses 2 'range' surface-fit --partial --intervals 3
    refuses 2 'last --merge' surface-fit --partial --intervals 3 --range 0,1 --smooth 1
    refuses 2 'intervals' surface-fit --merge --intervals 3
    refuses 2 'cardinal' surface-fit --tension 1
    refuses 2 'gcv' surface-fit --smooth -1
    refuses 2 'degree 1' surface-fit -k 0 --smooth gcv
    refuses 2 'vars' surface-fit --matrix --vars 3
    refuses 2 'weights' surface-fit --matrix -w 1
    refuses 2 'residuals' surface-fit --csv
}

@test "a fit that is hopeless or out of proportion is refused before it starts" {
    cloud() {
        awk -v vars="$1" 'BEGIN {
            for (s = i = 1; i <= 100; i++) {
                for (j = t = 0; j < vars; j++) {
                    s = s * 16807 % 2147483647
                    t += s / 2147483647
                    printf "%.6f ", s / 2147483647
                }
                print t
            }
        }' >"cloud$1"
    }
    cloud 2 && cloud 3 && cloud 6
    refuses 1 'limit of .* 100 points and 4096 coefficients; lower the degree$' surface-fit --vars 6 cloud6
    surface-fit --vars 6 -k 1 --intervals 1 cloud6 | bspline-eval --at 0.5,0.5,0.5,0.5,0.5,0.5 --values-only |
        gives -t 1e-5 3
    refuses 1 'operations.*fewer knots, or give lambda' surface-fit --vars 3 --intervals 17 --smooth gcv cloud3
    refuses 1 'add up to 80, past the limit of 63' surface-fit -k 40 cloud2
    refuses 1 'add up to 54, past the limit of 53' surface-fit -k 27 --intervals 9 --range 0,1 cloud2
}

@test "a matrix that is read as a table gets a warning" {
    printf '%s 1 2 3 4 5\n' '0 0' '0 1' '1 0' '1 1' >wide
    surface-fit wide 2>said | spline-info --get dimension | gives 5
    grep -q 'warning: each row is read as x, y and 5 values.*--matrix' said
    surface-fit --vars 2 wide 2>said | spline-info --get dimension | gives 5
    [ ! -s said ]
}
