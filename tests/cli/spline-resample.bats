#!/usr/bin/env bats
# spline-resample: positions, text that passes through, streams, and refusals.

load helpers

eight() { printf '0 1\n1 3\n2.5 2\n3 2.5\n4.5 -1\n6 0\n6.5 4\n8 1\n'; }

# A logger's file of so many rows, with holes, an outage, a channel that starts late, and notes.
logger() {
    awk -v rows="$1" 'BEGIN {
        print "t,a,state,b,late,note"
        for (i = 0; i < rows; i++)
            printf "%d,%s,s%d,%s,%s,%s\n", 10 * i + i % 3 + (i > rows / 2) * 5000,
                i % 97 == 5 ? "" : sprintf("%.3f", sin(i / 50)), i % 4, (i % 1000 > 900) ? "NA" : i % 13,
                (i > 20000 ? i : ""), i == 25000 ? "door open" : ""
    }'
}

@test "every method agrees with spline-interp, also beyond the ends and in its derivatives" {
    local method mode order at=-1,0,0.25,2.5,2.75,5,7.5,7.9,9.5
    eight >rows
    for method in linear step bessel cardinal pchip akima makima steffen spline polynomial; do
        spline-interp -m "$method" rows >f.json
        for mode in nan:0 constant:0 constant:1 linear:0 linear:1 polynomial:0 polynomial:2; do
            order=${mode#*:} mode=${mode%:*}
            mapfile -t wanted < <(bspline-eval --at $at -d "$order" --extrapolate "$mode" f.json)
            spline-resample -m "$method" --at $at -d "$order" --extrapolate "$mode" rows |
                gives -t 1e-10 "${wanted[@]}"
        done
    done
}

@test "filling keeps the readings, the text and the order of the columns" {
    printf 'x;id;a;when;b\n0;=1+1;1,5;2024-01-01;\n1;"p;q";;2024-01-02;2\n2;7;2,5;;4\n' >table
    spline-resample --csv table 2>said >got
    printf '%s\n' x,id,a,when,b "0,'=1+1,1.5,2024-01-01,nan" '1,p;q,2,2024-01-02,2' 2,7,2.5,,4 | diff - got
    [ ! -s said ]
    spline-resample -c x,b,id --header table | gives 'x b id' '0 nan =1+1' '1 2 p;q' '2 4 7'
    spline-resample --to-binary table 2>said | wc -c | gives 72
    grep -q 'id.*left out' said
    printf '5\nNA\n7\n' | spline-resample | gives '0 5' '1 6' '2 7'
    printf 'x\ty\tComment\n0\t1\n1\tNA\tlid off\n2\t3\n' | spline-resample --csv |
        diff - <(printf '%s\n' x,y,Comment 0,1, '1,2,lid off' 2,3,)
}

@test "rows stay in their order when they fall or are sorted" {
    printf '3 6\n2 NA\n0 0\n' | spline-resample | gives '3 6' '2 4' '0 0'
    printf '2 NA\n3 6\n0 0\n3 8\n' >rows
    refuses 1 'rows:3: x turns back.*--sort' spline-resample -n 2 rows
    refuses 1 'rows:4: column 2: a second value at x = 3.*--repeats' spline-resample --sort rows
    spline-resample --sort --repeats mean rows | gives '2 4.666666666666667' '3 6' '0 0' '3 8'
    printf '0 0 NA\n0 NA 1\n2 2 3\n' | spline-resample --at 1 | gives '1 1 2'
}

@test "groups keep their keys, and blocks and files are apart" {
    printf 'site,x,y,w\np,0,0,1\nq,0,5,1\np,1,,1\nq,1,99,0\np,2,4,1\nq,2,7,1\n' >table
    spline-resample --group site -w w --csv table | tr , ' ' |
        gives 'site x y w' 'p 0 0 1' 'p 1 2 1' 'p 2 4 1' 'q 0 5 1' 'q 1 99 0' 'q 2 7 1'
    spline-resample --group site -w w --label --at 1 table | gives 'p 1 2' 'q 1 6'
    spline-resample --group site -c x,y --label table | sed -n 2p | gives 'p 1 2'
    printf '0 0\n2 2\n\n0 1\n0 2\n\n0 4\n2 0\n' >blocks
    run -1 --separate-stderr spline-resample --blocks --at 1 blocks
    gives '1 1' '1 2' <<<"$output"
}

@test "steps are decimal multiples, or start at the range" {
    printf '0.65 0\n0.95 3\n' >rows
    spline-resample --step 0.1 --max-gap 0.3 rows | cut -f 1 | diff - <(printf '%s\n' 0.7 0.8 0.9)
    spline-resample --step 0.2 --range 0.55,1 rows | gives '0.55 nan' '0.75 1' '0.95 3'
    spline-resample --step 5 --csv rows | gives x,y
    spline-resample --range 0,1 rows | wc -l | gives 101
    printf '2024-01-15 0\n2024-07-13 180\n' | spline-resample --step 3mo |
        gives '2024-04-01T00:00:00Z 77' '2024-07-01T00:00:00Z 168'
}

@test "listed positions keep their order, their holes and their rows" {
    printf 'x,y\n0,0\n10,20\n' >data
    printf 'x,id\n4,k1\n,k2\n1,"a,b"\n11,k4\n' >other
    spline-resample --at-file other --append --csv data |
        diff - <(printf '%s\n' x,id,y 4,k1,8 ,k2,nan '1,"a,b",2' 11,k4,nan)
    spline-resample --at-file - data data <other | gives '4 8' 'nan nan' '1 2' '11 nan' '4 8' 'nan nan' '1 2' '11 nan'
    refuses 1 'data: column 2 \(y\): the position 11 is after.*--extrapolate' \
        spline-resample --at-file other --extrapolate error data
    echo 2024-01-01 | refuses 1 'dates' spline-resample --at-file - data
}

@test "a gap stays open, a lone value holds, and a long gap that is bridged is told of" {
    printf '%s\n' '0 0' '1 1' '2 2' '3 3' '4 4' '500 7' >rows
    spline-resample --max-gap 1 --extrapolate linear --at -1,4,5,500,501 rows 2>said |
        gives '-1 -1' '4 4' '5 nan' '500 7' '501 7'
    [ ! -s said ]
    spline-resample -m linear --at 252 rows 2>said | gives '252 5.5'
    grep -q 'from 4 to 500.*--max-gap' said
}

@test "logarithms and angles are named like other columns" {
    printf 'id,e,k,dir\na,1,3,-170\nb,10,,\nc,100,30000,170\n' >table
    spline-resample -c e,k,dir --log e,3 --angle dir table | gives '1 3 -170' '10 300 -180' '100 30000 170'
    spline-resample -c e,k --log e,k -d 1 --at 5 --header table | gives 'e d1_k' '5 30'
    printf '0 23\n2 1\n' | spline-resample --angle 2 --turn 24 --at 1.5 | gives '1.5 0.5'
    refuses 1 'table:2: column 4 \(dir\): -170 has no logarithm' spline-resample -c e,dir --log dir table
    refuses 1 'column 3 \(k\) is neither' spline-resample -c e,dir --log k table
    refuses 1 "no column is named 'z'" spline-resample -c e,k --angle z table
    refuses 1 'cannot wrap' spline-resample -c e,k --angle e table
    refuses 2 'both name' spline-resample -c e,k --angle k --log k table
}

@test "smoothing is that of spline-lsq, on real data with holes" {
    mapfile -t wanted < <(spline-lsq -c date,ozone "$DATA/airquality.csv" | bspline-eval --step 7d --align)
    spline-resample -m smooth --step 7d "$DATA/airquality.csv" | cut -f 1,2 | gives "${wanted[@]}"
    spline-resample -m smooth --max-gap 1d "$DATA/airquality.csv" | grep -c nan | gives 42
}

@test "streaming, holding, pipes and threads write the same bytes" {
    local options threads
    logger 30000 >table
    for options in '' '--max-gap 500 -m makima' '--step 7 --max-gap 500' '--step 7 --extrapolate linear' \
        '--at 250000,3,1e5' '-n 5000 --range 0,4e5 -m linear'; do
        read -ra options <<<"$options"
        spline-resample --csv --sort "${options[@]}" table >held
        for threads in 1 3; do
            SPLINEUTILS_THREADS=$threads spline-resample --csv "${options[@]}" table | cmp - held
        done
        dd if=table bs=9973 status=none | spline-resample --csv "${options[@]}" | cmp - held
    done
    spline-resample --csv table | cut -d , -f 1,3,6 | cmp - <(cut -d , -f 1,3,6 table)
}

@test "rows come out while the input is still open, and stay after an error" {
    mkfifo input
    spline-resample -m linear input >got 2>said 3>&- &
    exec 4>input
    printf '0 0\n1 NA\n2 4\n3 9\n' >&4
    for _ in $(seq 600); do [ "$(wc -l <got)" -ge 2 ] && break || sleep 0.1; done
    head -2 got | gives '0 0' '1 2'
    printf '1 1\n' >&4
    exec 4>&-
    wait $! && false
    grep -q 'input:5: x turns back' said
}

@test "options that cannot work are refused" {
    eight >rows
    refuses 2 'give -m spline' spline-resample -k 5 rows
    refuses 2 'hermite' spline-resample -m hermite rows
    refuses 2 '--at-file' spline-resample --append rows
    refuses 2 '--angle' spline-resample --turn 24 rows
    refuses 2 '--repeats' spline-resample -m smooth --repeats mean rows
    refuses 2 '--step' spline-resample --step 1 -n 3 rows
    refuses 1 '--max-gap' spline-resample --max-gap 1h rows
    refuses 1 'limit' spline-resample -d 64 rows
}

@test "the fitting commands point here when a hole costs other values" {
    local command
    for command in spline-interp spline-lsq; do
        "$command" "$DATA/airquality.csv" 2>&1 >/dev/null | grep -e '--each, or spline-resample'
        "$command" -c date,ozone "$DATA/airquality.csv" 2>said >/dev/null
        run -1 grep resample said
    done
}

@test "a file of positions that needs an option is told how to get it" {
    printf 'time,a\n01/03/2024,1\n03/03/2024,5\n' >data
    printf 'time,b\n02/03/2024,7\n' >other
    refuses 1 'other:2: .*--date-format.*first pass this file through spline-resample --csv' \
        spline-resample --date-format %d/%m/%Y --at-file other data
    spline-resample --date-format %d/%m/%Y --csv other |
        spline-resample --date-format %d/%m/%Y --at-file - --append data | gives '2024-03-02T00:00:00Z 7 3'
}
