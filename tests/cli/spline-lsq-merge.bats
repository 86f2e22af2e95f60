#!/usr/bin/env bats

load helpers

SPACE=(--range '2.4,57.6' --knots '10,15,20,25,30,40')

share() {
    spline-lsq "${SPACE[@]}" --partial "$@"
}

numbers() {
    jq -r '[.coefficients, .fit.points, .fit.rss, .fit.df] | flatten | @tsv'
}

@test "shares merge to the whole fit, in any order and in stages" {
    split -n r/3 "$DATA/motorcycle.tsv" part
    share partac partab >later
    share partaa >first
    for options in --smooth=0 --smooth=3 --df=6 --ends=pinned --shape=convex; do
        wanted=$(spline-lsq "${SPACE[@]}" $options "$DATA/motorcycle.tsv" | numbers)
        spline-lsq --merge $options later first | numbers | gives -t 1e-9 "$wanted"
        spline-lsq --merge --partial later | cat first - | spline-lsq --merge $options | numbers |
            gives -t 1e-9 "$wanted"
    done
    spline-lsq --merge later first | jq -e '(.names | length) == 2 and .label == null'
}

@test "GNU parallel shares a file, with blocks outside the range or without rows" {
    awk 'BEGIN {
        print "x y"
        for (i = 0; i < 6000; i++) print i / 100, sin(i / 500) + i % 7 / 10
        for (i = 0; i < 3000; i++) print "# no rows here"
    }' >data
    HOME=$PWD parallel --will-cite --pipepart -a data --block 12k \
        spline-lsq --range 0,40 --intervals 20 --partial 2>said | tee shares |
        spline-lsq --merge --smooth gcv >merged
    jq -se 'length > 8 and (map(select(.partial.points == 0)) | length) > 3' shares
    numbers <merged |
        gives -t 1e-7 "$(spline-lsq --range 0,40 --intervals 20 --smooth gcv data 2>said | numbers)"
}

@test "shares without rows merge, but are no fit" {
    { share </dev/null && echo x y | share && echo 5 NA | share && echo 99 1 | share; } >empty
    spline-lsq --merge --partial empty | jq .partial.points | gives 0
    refuses 1 'no data' spline-lsq --merge empty
}

@test "x that repeats across shares determines no more than it did" {
    for y in 1 2 6; do
        printf "%s $y\n" 0.1 0.3 0.7 | spline-lsq --range 0,1 --intervals 3 --partial
    done >shares
    refuses 1 'undetermined.*--smooth' spline-lsq --merge shares
    spline-lsq --merge --smooth 1e-25 shares | bspline-eval --at 0,1 | gives '0 3' '1 3'
}

@test "groups are merged key by key, and periods stay" {
    for rows in 'a 0 1\nb 1 5\n' 'b 2 7\n' '' 'a 3 2\n'; do
        printf %b "$rows" | spline-lsq --group 1 -k 0 --period 1 --intervals 1 --partial
    done | spline-lsq --merge | members label periodic coefficients | gives a true 1.5 b true 6
}

@test "other spaces and other input are refused, and nothing is fitted" {
    share "$DATA/motorcycle.tsv" >good
    share -k 2 "$DATA/motorcycle.tsv" | refuses 1 'stdin:1: .*degree is 2, not 3' spline-lsq --merge good -
    spline-lsq --range 2.4,57.6 --knots 10,15,20,25,30,41 --partial </dev/null |
        refuses 1 'knot 10 is 41, not 40' spline-lsq --merge good -
    share --ends periodic </dev/null | refuses 1 'periodic' spline-lsq --merge good -
    echo 5 1 2 | share | refuses 1 '2 value columns, not 1' spline-lsq --merge good -
    spline-lsq --merge good | refuses 1 'finished spline' spline-lsq --merge
    refuses 1 'with --partial' spline-lsq --merge "$DATA/motorcycle.tsv"
    refuses 1 'surface-fit' spline-lsq --merge "$DATA/version-1/surface-summary.json"
    refuses 1 'spline-lsq --merge' bspline-eval good
}

@test "damage is noticed, but another layout is none" {
    share "$DATA/motorcycle.tsv" >good
    jq -S . good | spline-lsq --merge | cmp - <(spline-lsq --merge good)
    for change in '.partial.factor[2][4] += 1e-9' '.partial.points += 1' '.knots[5] = 16' \
        'del(.partial.factor[0])' 'del(.partial.check)' '.partial.sites = []' '.partial = 1' \
        '.partial.weight = -1' '.partial.ends[0][0] = 70' '.time = true'; do
        jq -c "$change" good | refuses 1 damaged spline-lsq --merge
    done
    head -c 400 good | refuses 1 . spline-lsq --merge
    jq -c '.version = 2' good | refuses 1 version spline-lsq --merge
}

@test "a summary of version 1 is still read" {
    spline-lsq --merge "$DATA/version-1/curve-summary.json" >fit
    bspline-eval --at 2020-01-02T12:00Z --header fit |
        gives 'day level' '2020-01-02T12:00:00Z 1.25'
    jq .fit.rss fit | gives 1.5
}
