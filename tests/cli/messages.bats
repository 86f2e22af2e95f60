#!/usr/bin/env bats
# What all commands share in their messages and at the edges of their input and output.

load helpers

FAR='{"degree":1,"knots":[6600000,6600000,6600010,6600030,6600030],"coefficients":[-1,1,-1]}'

# warns_of_digits COMMAND...: one warning with 4 digits, and none with 9.
warns_of_digits() {
    "$@" --digits 4 2>said >/dev/null
    [ "$(grep -c -- 'warning: --digits 4' said)" -eq 1 ]
    "$@" --digits 9 2>said >/dev/null
    [ ! -s said ]
}

@test "positions are shown as dates, and values are not" {
    printf '2020-01-01 500000000\n2020-01-02 1\n2020-01-04 700000000\n' >dated
    refuses 1 'is 700000000 and the first 500000000;' spline-interp --ends periodic dated
    refuses 1 '1578096000 \(2020-01-04T00:00:00Z\), and must stay short of a period of 86400;' \
        spline-interp --period 1d dated
    printf '1971-01-01 1\n1971-01-02 2\n' | spline-interp >early.json
    refuses 1 'knot 0 \(1970-01-01T00:00:00Z\) is outside' knot-insert --at 0 early.json
}

@test "only the positions on an axis of time are dates" {
    echo '{"degree":[1,1],"knots":[[2e8,2e8,3e8,3e8],[2e8,2e8,3e8,3e8]],
        "coefficients":[[1,2],[3,6]],"time":[false,true]}' >patch.json
    refuses 1 'domain \[200000000, 300000000\]$' spline-calc --slice 4e8 patch.json
    refuses 1 '400000000 \(1982-09-04T' spline-calc --axis 2 --slice 4e8 patch.json
    refuses 1 'domain \[200000000, 300000000\]$' knot-insert --at 4e8 patch.json
    refuses 1 '400000000 \(1982-09-04T' knot-insert --axis 2 --at 4e8 patch.json
}

@test "advice on a table names only options that the command takes" {
    local command option
    printf 'q1,1\nq2,2\nq3,3\n' >keyed
    printf 'a\nb\n' >words
    echo "$FAR" >f.json
    while read -ra command; do
        for table in keyed words; do
            run -1 "${command[@]/TABLE/$table}"
            "${command[0]}" --help >help
            { grep -oE -- '--[a-z-]+' <<<"$output" || true; } | while read -r option; do
                grep -q -- "$option" help
            done
        done
    done <<'END'
bspline-eval --at-file TABLE f.json
spline-solve --closest TABLE f.json
curve-param TABLE
spline-make TABLE
spline-interp TABLE
END
    refuses 1 'columns, or use --group for keys$' surface-fit --matrix keyed
    refuses 1 'columns, or use --date-format' spline-quasi -m local --every 1 --follow keyed
}

@test "advice on a fit suits the options given" {
    printf '0 0\n1 1\n2 0\n3 2\n9 1\n' >gap
    refuses 1 'there or a lower --degree, or add' spline-lsq --knots 4,5,6 gap
    refuses 1 'there, --spacing quantile, or add' spline-lsq -k 0 --intervals 9 gap
    printf '0 0 1\n1 0 2\n0 1 3\n1 1 4\n0.5 0.5 1\n0.2 0.7 3\n' >points
    refuses 1 'other --knots$' surface-fit -k 0 --intervals 5 points
    refuses 1 'lower the degree to 9$' spline-interp -k 13 --ends natural gap
    spline-interp -k 9 --ends natural gap | members degree | gives 9
    surface-fit <(head -4 points) >patch.json
    refuses 1 'raise --step$' bspline-eval --step 1e-9 patch.json
}

@test "every command that writes positions warns if --digits makes them equal" {
    echo "$FAR" >f.json
    printf '6600000 1\n6600010 2\n6600020 1\n6600030 5\n' >rows
    printf '0 0\n1e6 0\n1e6 1\n' >path
    warns_of_digits bspline-eval --step 10 f.json
    warns_of_digits bspline-eval --at-file rows f.json
    warns_of_digits bspline-eval --by-length --at 10,10.001 f.json
    warns_of_digits spline-solve f.json
    warns_of_digits spline-info --knots f.json
    warns_of_digits spline-info --control-points f.json
    warns_of_digits spline-info --get domain f.json
    warns_of_digits spline-convert --to pp f.json
    warns_of_digits spline-lsq -k 1 --intervals 1 --residuals rows
    warns_of_digits spline-quasi --sites --range 6600000,6600030 --intervals 2
    warns_of_digits curve-param path
    spline-make --grid 2,2 --range 6600000,6600030 --range 0,1 -c 2 rows >patch.json
    warns_of_digits bspline-eval -n 2,1000 patch.json
    warns_of_digits bspline-eval -n 2,1000 --csv patch.json
}

@test "positions need not be neighbours to collide, but must be distinct and of one data set" {
    spline_of 0 0,2,9 1,2 >f.json
    warns_of_digits bspline-eval --at 1.00001,5,1.00002 f.json
    {
        bspline-eval --at 1,1,5,1 --digits 1 f.json
        bspline-eval --flatten 0.1 --digits 1 f.json
        bspline-eval --at 1.1,1.2 --values-only --digits 1 f.json
        spline_of 0 0,9.1 1 | cat - f.json | bspline-eval -n 2 --digits 1
    } 2>said >/dev/null
    [ ! -s said ]
}

@test "a closed standard output fails only a command that writes to it" {
    echo "$FAR" >f.json
    spline-solve --level 5 f.json >&-
    spline-solve --level 5 f.json <&- >&- 2>&-
    run -1 bash -c 'bspline-eval f.json >&-'
    [[ $output == *'cannot write'* ]]
}

@test "labelled data sets that CSV runs together get one warning" {
    spline-lsq --each "$DATA/airquality.csv" >fits
    warns "'solar' follow those of 'ozone'.*--label" bspline-eval --csv fits
    warns '--label' spline-info --knots --csv fits
    is_silent bspline-eval --csv --label fits
    is_silent bspline-eval fits
    seq 1000 | awk '{ print $1, 0, 1; print $1, 1, 2 }' >groups
    warns "'2' follow those of '1'" spline-resample --group 1 --step 1 --csv groups
    is_silent spline-resample --group 1 --csv groups
    seq 3 | tee a >b
    is_silent spline-resample --step 1 --csv a b
    head -1 fits | spline-calc --split 1973-07-01 | is_silent bspline-eval --csv
}

@test "a column of dates among coordinates is to be left out, not corrected" {
    refuses 1 'column 1 \(date\) holds dates.*choose others with --columns' curve-param "$DATA/airquality.csv"
    refuses 1 'holds dates.*--columns' spline-make "$DATA/co2.csv"
    refuses 1 'holds dates.*--columns' surface-fit --matrix "$DATA/co2.csv"
}

@test "a whole SVG file gets one message, whose advice works" {
    printf '<?xml version="1.0"?>\n<svg>\n<path id="a"\n\td="M0 0\nL1 2"/>\n</svg>\n' >FILE
    refuses 1 'SVG markup' spline-convert --from svg-path FILE
    bash -c "$(sed 's/.*a line each: //' refused.err)" | spline-convert --from svg-path |
        members coefficients | gives '0 0 1 -2'
}

@test "a warning about spline-resample's --at-file says that options do not reach it" {
    printf '20240101 1\n20240102 2\n20240103 4\n' | tee data >days
    run -0 spline-resample --date-format %Y%m%d --at-file days data
    [[ $output == *'give --date-format'*'no such option reaches --at-file'* ]]
}

@test "an option that is cut too short is not called unknown" {
    refuses 2 "'--ra' may be --rational or --range;" spline-convert --ra=0,1
    refuses 2 "unknown option '--rb'" spline-convert --rb
}
