#!/usr/bin/env bats
# --share, and what --merge makes of its marks.

load helpers

LINE=(-k 1 --range '0,9' --intervals 1 --partial)

# grouped I/N: a share of three groups, whose rows lie on the lines x, 2 x and 3 x.
grouped() {
    awk -v x="${1%/*}" 'BEGIN { for (g = 1; g <= 3; g++) print "g" g, x, g * x }' |
        spline-lsq "${LINE[@]}" --group 1 --share "$1"
}

# Writes the files s1 to sN.
make_shares() {
    for i in $(seq "$1"); do
        grouped "$i/$1" >"s$i"
    done
}

is_whole_fit() {
    spline-lsq --merge "$@" | members coefficients | sort -k 2,2g | gives '0 9' '0 18' '0 27'
}

# complains PATTERN...: a merge of standard input fails, and says a line for each pattern.
complains() {
    run -1 --separate-stderr spline-lsq --merge
    # shellcheck disable=SC2154 # set by run
    local said=("${stderr_lines[@]}") i
    [[ -z $output && ${#said[@]} == "$#" ]]
    for ((i = 1; i <= $#; i++)); do
        [[ ${said[i - 1]} =~ ${!i} ]]
    done
}

@test "all shares merge, in any order of files and lines, as unmarked ones do" {
    make_shares 3
    [ "$(wc -l <s2)" -eq 3 ]
    is_whole_fit s3 s1 s2
    sort -r s? | is_whole_fit
    tac s? | jq -S . | is_whole_fit
    jq -c 'del(.partial.share)' s? | spline-lsq --merge | cmp - <(spline-lsq --merge s?)
}

@test "a share is all that a run writes: files, blocks, columns, or no rows" {
    printf 'x a b\n1 1 2\n2 2 4\n\n3 3 6\n' >one
    printf '4 4 8\n' >two
    for options in --columns=1,2 --blocks --each '--each --blocks'; do
        read -ra words <<<"$options"
        spline-lsq "${LINE[@]}" "${words[@]}" --share 1/2 one two /dev/null >s1
        spline-lsq "${LINE[@]}" "${words[@]}" --share 2/2 /dev/null >s2
        spline-lsq "${LINE[@]}" "${words[@]}" one two | spline-lsq --merge >wanted
        spline-lsq --merge s2 s1 | cmp - wanted
        refuses 1 'share 2 is missing' spline-lsq --merge s1
        sed '$d' s1 | refuses 1 'share 1 is incomplete' spline-lsq --merge - s2
    done
    for rows in '' 'key x y\n' 'a 99 1\n'; do
        printf %b "$rows" | spline-lsq "${LINE[@]}" --group 1 --share 2/2 >s2
        spline-lsq --merge --partial s2 | jq -se 'last.partial.share.last'
    done
}

@test "missing shares are named, and briefly if there are very many" {
    make_shares 4
    refuses 1 'lsq: of 4 shares, share 2 is missing; run it again' spline-lsq --merge s1 s3 s4
    refuses 1 'share 1, share 3 and share 4 are missing' spline-lsq --merge s2
    grouped 2/1000000000 |
        refuses 1 'share 1 and share 3 to 1000000000 are missing' spline-lsq --merge
    for i in 1 5 9; do grouped $i/15; done |
        refuses 1 ', share 10, share 11 and 4 more are missing' spline-lsq --merge
}

@test "a share that lost any of its lines is incomplete" {
    make_shares 3
    for lines in 1 2 3 1,2 2,3; do
        sed "${lines}d" s2 >short
        refuses 1 'short:[12]: .*share 2 is incomplete' spline-lsq --merge s1 short s3
        refuses 1 'share 2 is incomplete' spline-lsq --merge --partial short
    done
    { cat s1 && head -1 s2; } | complains 'share 2 is incomplete' 'share 3 is missing'
}

@test "a share that is cut within a line is named, and the sound ones after it are not" {
    make_shares 3
    { cat s1 && head -c -30 s2 && echo && cat s3; } |
        complains 'bad JSON' 'stdin:5: of 3 shares, share 2 is incomplete'
    { cat s1 s3 && head -c 30 s2; } | complains 'cut off' 'shares, share 2 is missing or incomplete'
    : >s2
    run -1 spline-lsq --merge s?
    [[ $output == *'s2: '*empty*'share 2 is missing'* ]]
}

@test "a share whose run failed in one data set is incomplete" {
    for blocks in '1 x\n\n2 2\n\n3 3' '1 1\n\n2 x\n\n3 3' '1 1\n\n2 2\n\n3 x\n4 4'; do
        printf '0 0\n%b\n' "$blocks" >rows
        run -1 --separate-stderr spline-lsq "${LINE[@]}" --blocks --share 1/1 rows
        refuses 1 'share 1 is incomplete' spline-lsq --merge <<<"$output"
    done
    printf 'a 1 1 1\nb 1 1 1e308\nb 2 2 1e308\nc 1 1 1\n' >rows
    run -1 --separate-stderr spline-lsq "${LINE[@]}" --group 1 -w 4 --share 1/1 rows
    # shellcheck disable=SC2154 # set by run
    [[ $stderr == *"group 'b'"*overflow* ]]
    refuses 1 'share 1 is incomplete' spline-lsq --merge <<<"$output"
    run -1 --separate-stderr spline-lsq "${LINE[@]}" --share 1/1 <(echo 1 1) absent
    refuses 1 'share 1 is incomplete' spline-lsq --merge <<<"$output"
}

@test "a share that is there twice is named, even in part or in place of a lost line" {
    make_shares 3
    refuses 1 's2:3: .*share 2 is there twice' spline-lsq --merge s1 s2 s3 s2
    head -1 s3 | refuses 1 'share 3 is there twice' spline-lsq --merge s? -
    sed '1p;2d' s3 | refuses 1 'share 3 is there twice' spline-lsq --merge s1 s2 -
    refuses 1 'share 1 is there twice' spline-lsq --merge --partial s1 s1
    cat s1 s1 s3 | complains 'share 1 is there twice' 'share 2 is missing'
}

@test "shares of another N, and unmarked summaries among marked ones, are refused" {
    make_shares 2
    grouped 3/3 | refuses 1 'stdin:1: .*share 3 of 3, but s1 has share 1 of 2' spline-lsq --merge s? -
    echo 1 1 | spline-lsq "${LINE[@]}" >plain
    refuses 1 'plain:1: .*unmarked, but s1 has share 1 of 2' spline-lsq --merge s? plain
    refuses 1 's1:1: .*share 1 of 2, but .* unmarked' spline-lsq --merge --partial plain s?
}

@test "merging in stages keeps the marks" {
    make_shares 5
    spline-lsq --merge --partial s5 s1 s2 >left
    spline-lsq --merge --partial s3 >right
    jq -c .partial.share.numbers left | uniq | gives '[[1,2],[5,5]]'
    is_whole_fit right s4 left
    spline-lsq --merge --partial left right | is_whole_fit - s4
    refuses 1 'shares, share 4 is missing' spline-lsq --merge left right
    refuses 1 'shares, share 2 is there twice' spline-lsq --merge left right s4 s2
    sed 2d left | refuses 1 'share 1, share 2 and share 5 are incomplete' spline-lsq --merge - s3 s4
}

@test "a merge with --share needs all its shares, and becomes one of other shares" {
    make_shares 2
    spline-lsq --merge --partial --share 1/2 s1 s2 >first
    grouped 7/7 | jq -c 'del(.partial.share)' | spline-lsq --merge --partial --share 2/2 >second
    is_whole_fit first second
    refuses 1 'share 2 is missing' spline-lsq --merge first
    refuses 1 'share 2 is missing' spline-lsq --merge --partial --share 1/1 s1
}

@test "damage to a mark is noticed, and so is the mark of another summary" {
    echo 1 1 | spline-lsq "${LINE[@]}" --share 1/2 >good
    for change in '.of = 1' '.numbers = [[2,2]]' '.numbers = [[1,2]]' '.numbers = []' '.part = 2' \
        '.numbers = [1]' '.numbers = [[0,1]]' '.last = false' '.last = 1' 'del(.check)' '1' \
        "$(echo 1 2 | spline-lsq "${LINE[@]}" --share 1/2 | jq -c .partial.share)"; do
        jq -c ".partial.share |= ($change)" good | refuses 1 'damaged.*share' spline-lsq --merge
    done
}

@test "bad values of --share are refused" {
    for value in '' 1 1/ /2 0/2 3/2 0/0 -1/2 +1/2 1/-2 1.5/2 1/2/3 '1/ 2' 1/2x 1/99999999999999999999; do
        refuses 2 'share takes I/N' spline-lsq "${LINE[@]}" --share="$value" /dev/null
    done
    refuses 2 'share.*partial' spline-lsq --share 1/2 /dev/null
    refuses 2 'share.*partial' surface-fit --merge --share 1/2 /dev/null
    spline-lsq "${LINE[@]}" --share 08/010 /dev/null | jq -c '.partial.share | .numbers, .of' |
        gives '[[8,8]]' 10
}

@test "surfaces have shares too" {
    for i in 1 2 3; do
        printf '%s\n' {a,b}" $i "{"0 $i","9 $((i + 9))"} |
            surface-fit "${LINE[@]}" --group 1 --share $i/3 >s$i
    done
    surface-fit --merge --partial s3 s1 | surface-fit --merge - s2 | members coefficients |
        gives '0 9 9 18' '0 9 9 18'
    refuses 1 'share 2 is missing' surface-fit --merge s1 s3
    head -1 s2 | refuses 1 'share 2 is incomplete' surface-fit --merge s1 - s3
    refuses 1 'share 3 is there twice' surface-fit --merge s? s3
}

@test "marked summaries of version 1 are still read" {
    is_whole_fit "$DATA/version-1/curve-shares.json"
    sed 1d "$DATA/version-1/curve-shares.json" |
        refuses 1 'share 1 and share 3 are incomplete' spline-lsq --merge
    surface-fit --merge "$DATA/version-1/surface-shares.json" | members coefficients | gives '0 1 2 3'
}

@test "a group may have only missing values in one share" {
    local fit=(spline-lsq --group 1 --range '0,4' --intervals 1 -k 1 --partial)
    {
        printf 'a 0 0\na 4 8\nb 0 1\nb 4 5\n' | "${fit[@]}" --share 1/2
        printf 'a 1 2\na 3 6\nb 2 nan\n' | "${fit[@]}" --share 2/2
    } | spline-lsq --merge | bspline-eval --at 2 --digits 9 --label --csv | tail -2 | tr '\n' ' ' >got
    [ "$(cat got)" = 'a,2,4 b,2,3 ' ]
}
