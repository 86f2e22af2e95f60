#!/usr/bin/env bats
# Options on an axis of time: units, and bare numbers that are hardly meant as seconds.

load helpers

# dated COUNT SECONDS: so many rows of 2024, so far apart.
dated() {
    seq 0 "$(($1 - 1))" | jq -r --argjson step "$2" '"\(1704067200 + . * $step | todate) \(. * . % 7)"'
}

@test "a bare year as a position still counts seconds, with a warning" {
    spline-interp "$DATA/co2.csv" >f
    bspline-eval --at 1970-01-01T00:33:00Z f >meant
    bspline-eval --at 1980 f 2>said | cmp - meant
    grep -q '1980 of --at counts seconds.*1970-01-01T00:33:00Z.*as 1980-01-01$' said
    warns 'as 1980-01-01' bspline-eval --at 1980.5 f f
    warns 'as 1984-01-31' bspline-eval --at 19840131 f
    warns 'as 1984-03-01' bspline-eval --at 198403 f
    warns 'as 1984-01-31' bspline-eval --at 198401311230 --extrapolate nan f
}

@test "every option that takes positions warns of bare years" {
    spline-interp "$DATA/co2.csv" >f
    printf '1980\n1990\n' >years
    warns '--range counts' bspline-eval --range 1980,1990 f
    warns '--range counts' bspline-eval --range 1980,1990-01-01 --flatten 1 f
    warns '--at-file counts' bspline-eval --at-file years f
    warns '--at-file counts' bspline-eval --at-file - f f <years
    warns '--blossom counts' bspline-eval --blossom 1980,1980,1980 --at 1980-01-01 f
    warns '--range counts' spline-resample --range 1980,1990 "$DATA/co2.csv"
    warns '--at counts' spline-resample -m smooth --at 1980 "$DATA/co2.csv"
    warns '--at-file counts' spline-resample --at-file years "$DATA/co2.csv"
    warns '--knots counts' spline-lsq --knots 1980 "$DATA/co2.csv"
    warns '--knots counts' spline-lsq --range 1959-01-01,1998-01-01 --knots 1980 --partial "$DATA/co2.csv"
    warns '--knots counts' spline-lsq --each --range 1959-01-01,1998-01-01 --knots 1980 "$DATA/co2.csv"
    warns '--knots counts' spline-quasi --knots 1980 f
    warns '--restrict counts' spline-calc --restrict 1980,1990 f
    warns '--split counts' spline-calc --split 1980 f
    warns '--at counts' knot-insert --at 1980 f
    warns '--range counts' spline-plot --range 1980,1990 --script f
    warns '--closest counts' spline-solve --closest <(echo 1980 340) f
    run -1 knot-remove --at 1980 f
    [[ $output == *'--at counts'* ]]
    run -1 spline-interp --range 1980,1990 "$DATA/co2.csv"
    [[ $output == *'--range counts'* ]]
}

@test "on a surface only the axis of time takes dates, and warns of years" {
    for day in 1960 1975 1990; do printf "$day-01-01 %s\n" '1900 1' '2000 2' '2100 4'; done >grid
    surface-fit grid >f
    is_silent bspline-eval --at 1980-01-01,1980 f
    warns '1985 of --at' bspline-eval --at 1985,1980 f
    warns '--slice counts' spline-calc --slice 1980 f
    warns '--knots counts' surface-fit -k 1 --knots 1980 --knots 2000 grid
    warns '--knots counts' surface-fit -k 1 --range 1960-01-01,1990-01-01 --range 1900,2100 \
        --knots 1980 --knots 2000 --partial grid
    warns 'axis 2 is not a time' bspline-eval --at 0,1970-01-01T00:33 f
    warns 'axis 2 is not a time' bspline-eval --step 1y,1m f
    refuses 1 'axis 2 is not a time' bspline-eval --step 1y,1mo f
    warns 'axis 2 is not a time.*aspect' surface-fit --smooth 1 --aspect 1d,5m grid
}

@test "seconds that may be meant get no warning" {
    spline-interp "$DATA/co2.csv" >f
    is_silent bspline-eval --at 315532800,0,1980 f
    is_silent bspline-eval --at 1970-01-01T00:33:00Z f
    is_silent spline-calc --domain 1959,1998 f
    printf '00:00:00 1\n00:30:00 2\n01:00:00 4\n' | spline-interp | is_silent bspline-eval --at 1800,2000
    printf '1970 1\n1990 2\n' | is_silent spline-resample --at 1980
    dated 200 600 | is_silent spline-lsq --period 1h --knots 1800 -k 1
    dated 100 1 | is_silent spline-resample --step 60 --max-gap 4
    dated 3 1 | is_silent spline-resample --step 0.001
    dated 3 3600 | is_silent spline-resample --step 60
    dated 3 86400 | is_silent spline-resample --step 30s
    dated 3 86400 | is_silent spline-resample --step 1 --range 2024-01-01,2024-01-01T00:05
    dated 9000 1 | spline-lsq --intervals 2 | is_silent bspline-eval --step 1
    dated 100 1 | is_silent spline-lsq --period 24 --intervals 4
}

@test "a bare step or period far below the spacing of dated rows gets a warning" {
    dated 20 86400 >days
    warns '--step 30 counts seconds.* 86400 seconds apart.* 30d' spline-resample --step 30 days
    spline-interp days | warns '--step 30 counts seconds' bspline-eval --step 30
    warns '--period 11 counts seconds' spline-lsq --period 11 days
    warns '--period 11 counts seconds' spline-lsq --period 11 --intervals 4 days
}

@test "a --max-gap that can bridge nothing gets a warning" {
    warns '--max-gap 4 counts seconds.* 4d' spline-resample --max-gap 4 "$DATA/airquality.csv"
    warns 'nothing is bridged' spline-resample --max-gap 4h "$DATA/airquality.csv"
    is_silent spline-resample --max-gap 4d "$DATA/airquality.csv"
    seq 0 10 90 | sed 's/$/ 1/' | warns 'nothing is bridged' spline-resample --max-gap 4 --step 1
    printf '%s 1\n' 0 20 40 1 21 41 | is_silent spline-resample --sort --max-gap 4 --step 1
    { printf 'a %s 1\n' 0 10 20 30 40 && printf 'b %s 1\n' 0 1; } | is_silent spline-resample --group 1 --max-gap 4
}

@test "a lambda that smooths nothing in seconds gets a warning" {
    warns '--smooth 0.5 smooths nothing.*--df' spline-lsq --smooth 0.5 "$DATA/co2.csv"
    warns 'smooths nothing' spline-lsq --smooth 0.5 --intervals 20 "$DATA/co2.csv"
    warns 'smooths nothing' spline-lsq --smooth 0.5 --shape increasing "$DATA/co2.csv"
    warns 'smooths nothing' spline-lsq --smooth 0.5 --each -c date,wind,temp "$DATA/airquality.csv"
    for lambda in 0 1e18 1e40; do is_silent spline-lsq --smooth $lambda "$DATA/co2.csv"; done
    is_silent spline-lsq --smooth 1e20 --shape increasing "$DATA/co2.csv"
    dated 50 1 | is_silent spline-lsq --smooth 0.5
    dated 6 86400 | awk '{ for (y = 0; y < 5; y++) print $1, y, $2 * y % 3 }' >grid
    warns 'in seconds.*--aspect' surface-fit --smooth 1e-6 grid
    is_silent surface-fit --smooth 1 --aspect 1d,1 grid
}

@test "durations take the usual units" {
    dated 3 604800 >weeks
    for pair in 1w=7d 2weeks=14d 150min=2.5h 1D=24h 12hours=43200s 3600000ms=1h 1month=1mo; do
        cmp <(spline-resample --step "${pair%=*}" weeks 2>&1) <(spline-resample --step "${pair#*=}" weeks)
    done
    spline-lsq --period 1y --intervals 4 "$DATA/co2.csv" | spline-info --get domain |
        gives '1970-01-01T00:00:00Z 1971-01-01T05:49:12Z'
    cmp <(spline-interp --period 1y weeks) <(spline-interp --period 365.2425d weeks)
    refuses 2 '30.436875d' spline-lsq --period 1mo weeks
    refuses 2 'in days: 31d, 366d' spline-resample --max-gap 1y weeks
    refuses 2 '15m.*3mo' spline-resample --step 1M weeks
    refuses 2 'positive' spline-resample --step 0min weeks
    seq 3 | refuses 1 'not a time' spline-resample --step 1w
}
