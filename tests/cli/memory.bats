#!/usr/bin/env bats
# Lack of memory. To cover another command or option, add a `survives` line to a test.

load helpers

# Sanitizers bring their own allocator, and claim more addresses than `ulimit -v` leaves.
prepare() {
    if grep -Eq '__[atm]san_init' "$BUILT/bin/bspline-eval"; then
        skip 'built with a sanitizer'
    fi
    cp "$DATA"/version-1/*.json .
    printf 'x,y,w\n0,1,1\n1,3,2\n2.5,2,1\n3,2.5,1\n4.5,-1,3\n6,0,1\n6.5,4,1\n8,1,1\n' >table
    printf 'key,x,y\na,0,1\nb,0,2\na,1,3\nb,2,NA\nb,3,0\n' >groups
    printf '0 0\n4 0\n4 3\n1 2\n' >points
    printf '1 2 4 3\n2 5 3 1\n0 1 1 2\n3 2 0 1\n' >matrix
}

# The run either succeeded with the right output, or failed with a message and wrote nothing but
# whole lines of the right output.
ended_well() {
    local status=$1 wanted=$2 output message line
    IFS= read -r -d '' output <got || true
    IFS= read -r -d '' message <said || true
    if [ "$status" -eq 0 ]; then
        [ "$output" = "$wanted" ]
        return
    fi
    [[ $status == 1 && $message == *memory* && ($output == '' || $output == *$'\n') ]] || return
    [[ $wanted == "$output"* ]] || while IFS= read -r line; do
        [[ $'\n'$wanted == *$'\n'"$line"$'\n'* ]] || return
    done <got
}

# survives COMMAND...: refuses each allocation of the command in turn, and the $AND_NEXT after it.
survives() (
    trap - DEBUG # bats would trace every step of the loop
    "$@" >got
    IFS= read -r -d '' wanted <got || true
    marks=$(mktemp -d marks.XXXXXX)
    for ((n = 1; ; n++)); do
        status=0
        FAIL_FROM=$n FAIL_TO=$((n + ${AND_NEXT:-0})) FAIL_MARK=$marks/$n \
            LD_PRELOAD=$BUILT/inject/allocation.so "$@" >got 2>said || status=$?
        if ! ended_well "$status" "$wanted"; then
            echo "$*: status $status without allocation $n: $(<said)"
            exit 1
        fi
        [ -e "$marks/$n" ] || break
    done
    [ "$n" -gt 1 ]
)

# within KILOBYTES COMMAND...
within() (
    ulimit -v "$1"
    exec "${@:2}"
)

@test "reading and writing documents survives any failed allocation" {
    prepare
    survives knot-insert --clamp fitted.json
    AND_NEXT=1000000 survives knot-insert --refine 2 surface.json
    SPLINEUTILS_THREADS=3 survives knot-insert --refine 5000 function.json
    knot-insert --refine 5000 function.json >long.json
    SPLINEUTILS_THREADS=3 survives bspline-eval -n 3 long.json
}

@test "evaluation survives any failed allocation" {
    prepare
    survives bspline-eval -n 3 --csv --label closed-curve.json
    survives bspline-eval --at-file points --basis --extrapolate nan function.json
    SPLINEUTILS_THREADS=3 survives bspline-eval -n 9000 --digits 2 function.json
}

@test "making splines from tables survives any failed allocation" {
    prepare
    survives curve-param --closed points
    survives spline-interp --ends natural table
    survives spline-interp --group key groups
    printf 'Title\n\nt;y\ns;m\n0;1,5\n1;2\n\n0;NA\n1;2\n2;3\n' >blocks
    survives spline-interp --blocks blocks
    survives spline-make --closed points
    survives spline-quasi -m schoenberg --intervals 3 function.json
}

@test "warnings that are held back are not lost for want of memory" {
    prepare
    printf '%s,1,2,3,4,5\n' {a,b,c},{0,1,2} >wide
    # With this name, the warnings of one group outgrow the first buffer that holds them.
    set -- spline-interp -k 1 --group 1 --each --range 0,1 "$(printf './%.0s' {1..900})wide"
    "$@" >all 2>warnings
    wc -l <warnings | gives 15
    ended_well() {
        if [ "$1" -eq 0 ]; then
            cmp got all && cmp said warnings
        else
            [[ $1 == 1 && $(<said) == *memory* ]]
        fi
    }
    # On one core the threads mostly keep their order, so that each allocation has its turn.
    taskset -pc "$(taskset -pc $$ | grep -o '[0-9]*$')" "$BASHPID" || true
    SPLINEUTILS_THREADS=2 survives "$@"
}

@test "resampling survives any failed allocation" {
    prepare
    printf 'x,a,key,note,b\n1,1,p,ok,350\n2,,p,,10\n3,2,q,x,\n4,8,p,y,20\n9,3,q,z,5\n' >series
    survives spline-resample --csv series
    survives spline-resample --group key --log x,a --angle b series
    survives spline-resample -m spline --max-gap 2 --log a -d 1 --step 0.5 series
    survives spline-resample -m smooth --at-file points --append table
    printf '0 0\n1 1\n2 4\n2 10\n3 11\n' >jump
    survives spline-resample --sort --repeats last --at 3,1 jump
    survives spline-interp --repeats jump jump
}

@test "fitting curves survives any failed allocation" {
    prepare
    printf '%s\n' '0 0' '1 2' '2 1' '2 3' '3 5' '4 4' '5 6' >rows
    survives spline-lsq --covariance rows
    survives spline-lsq --period 6 --intervals 2 -k 1 --residuals rows
    survives spline-lsq --knot-vector 0,1,4,5 -k 2 rows
    survives spline-lsq --intervals 2 --shape convex --ends pinned rows
    survives spline-lsq -k 0 --intervals 1 --robust rows
    survives spline-lsq -k 1 --rms 0.85 rows
    survives spline-lsq --intervals 2 --range 0,5 --partial rows
    survives spline-lsq --merge curve-summary.json curve-summary.json
}

@test "shares survive any failed allocation, and a failed one is never taken for whole" {
    prepare
    survives spline-lsq --intervals 1 --range 0,8 --partial --share 1/2 table
    survives spline-lsq --merge curve-shares.json
    survives surface-fit --merge --partial surface-shares.json
    ended_well() {
        if [ "$1" -eq 0 ]; then
            [ "$(<got)"$'\n' = "$2" ]
        else
            [[ $1 == 1 && $(<said) == *memory* ]] && ! spline-lsq --merge --partial got &>merged
        fi
    }
    survives spline-lsq -k 1 --intervals 1 --range 0,3 --group key --partial --share 1/2 groups
    survives spline-lsq --merge --partial --share 2/2 curve-shares.json
}

@test "fitting surfaces survives any failed allocation" {
    prepare
    printf '%s\n' {0,1,2},{0,1,3},1,2 >grid
    survives curve-param --grid 2,2 points
    survives surface-fit --matrix --residuals matrix
    survives surface-fit -w 4 -m lsq,spline -k 1 --intervals 1 --ends not-a-knot --ends periodic grid
    survives surface-fit -k 2 --smooth 1e3 grid
    sed 5d grid >holed
    survives surface-fit -m linear holed
    survives surface-fit -k 1 --intervals 2 --range 0,7 "$DATA/topo.tsv"
    survives surface-fit -k 1 --intervals 1 --range 0,3 --partial grid
    survives surface-fit --merge surface-summary.json
}

@test "least squares survives any failed allocation" {
    prepare
    survives spline-lsq -w w --covariance table
    survives spline-lsq --range 0,8 --intervals 2 --period 8 table
    survives spline-lsq --intervals 2 --robust --residuals table
    survives spline-lsq --columns x,y --tolerance 1 table
    survives spline-lsq --columns x,y --intervals 2 --shape convex table
    survives spline-lsq --range 0,8 --intervals 2 --partial table
    cp got summary
    survives spline-lsq --merge --smooth 1 summary
}

@test "surfaces from curves, frames and tracks survive any failed allocation" {
    prepare
    spline-make -k 1 <(head -2 points) >line.json
    survives surface-make --extrude 0,0,1 function.json
    survives surface-make --revolve x closed-curve.json
    survives surface-make --loft line.json closed-curve.json
    survives surface-make --sweep line.json line.json
    survives bspline-eval --print speed,frame -n 2 line.json
    curve-param points >track
    survives spline-lsq --reparametrize -k 1 --intervals 1 --smooth reml track
    survives spline-lsq --corners 100 --tolerance 1 track
}

@test "editing splines survives any failed allocation" {
    prepare
    survives knot-insert --at 0.5 --matrix function.json
    survives knot-remove --tolerance 1 function.json
    survives spline-calc --multiply function.json --derivative 1 --antiderivative 1 function.json
    survives spline-calc --elevate 1 --reverse --split 1 --join closed-curve.json
    survives spline-calc --slice 0.5 --graph surface.json
}

@test "questions about splines survive any failed allocation" {
    prepare
    survives spline-info function.json
    survives spline-info --json closed-curve.json
    survives spline-info --hull closed-curve.json
    survives spline-info --gram 1 function.json
    survives spline-solve --level 1 function.json
    survives spline-solve --closest points closed-curve.json
    echo '{"degree":1,"knots":[0,0,1,1],"coefficients":[[-2,0],[2,0.1]]}' >line.json
    survives spline-solve --intersect line.json closed-curve.json
}

@test "converting and plotting survive any failed allocation" {
    prepare
    for format in pp geomdl tinyspline; do
        survives spline-convert --to $format function.json
        cp got converted
        survives spline-convert --from $format converted
    done
    survives spline-convert --to svg closed-curve.json
    survives spline-convert --to dxf closed-curve.json
    survives spline-plot --script --data points --knots --control-polygon function.json
}

@test "a request past ulimit -v is refused" {
    prepare
    refuses 1 memory within 200000 knot-insert --refine 1e8 function.json
    refuses 1 'memory|limit' within 200000 knot-insert --refine 2e9 function.json
}

@test "input past ulimit -v is refused, and the next document is still read" {
    prepare
    for start in '"knots":[' '"other":[' '"label":"'; do
        { printf '{%s' "$start" && head -c 4000000 <(yes 1, | tr -d '\n') && echo; } >long.json
        cat long.json function.json >both.json
        run --separate-stderr -1 within 14000 bspline-eval --at 0 both.json
        gives '0 1' <<<"$output"
    done
    seq 3000000 >column
    refuses 1 memory within 30000 spline-interp column
}

@test "local methods, nets and quasi-interpolants survive any failed allocation" {
    prepare
    survives spline-interp -m pchip --range -1,9 table
    survives spline-interp --repeats derivatives --sort points
    survives spline-make --bezier --grid 2,4 -w w table
    survives spline-quasi --vars 2 -m l2,points --knot-vector 0,1,2,3,4,5,6,7 --sites
    survives spline-quasi -m l2 -k 1 --knot-vector -1,0,1,2 function.json
    survives spline-quasi -k 1 --knots 1,2.5,3,4.5,6,6.5 table
    survives spline-quasi -m local --every 2 --follow table
}

@test "searches and facts survive any failed allocation" {
    prepare
    spline-make -w 3 table >arc.json
    survives spline-solve --extrema function.json
    survives spline-solve --closest points closed-curve.json
    survives spline-solve --closest table surface.json
    survives spline-solve --intersect function.json arc.json
    survives spline-info arc.json
    survives spline-info --json surface.json
    survives spline-info --hull function.json
    survives spline-info --gram 1 function.json
}

@test "drawings and solids survive any failed allocation" {
    prepare
    echo 'M0 0h2a1 1 0 0 1-2 0zm5 5c1 1 2 1 3 0' >path
    spline_of 2 0,0,1,1 1,2,3 >tck.json
    survives spline-convert --from svg-path path
    survives spline-convert --from dxf "$DATA/bracket.dxf"
    survives spline-convert --from tck tck.json
    survives spline-convert --to step closed-curve.json
    survives spline-convert --to stl -n 3 surface.json
    survives spline-convert --to c function.json
    spline_of 2 0,0,0,1,1,1 '[1,0],[1,1],[0,1]' '"weights":[1,1,2]' >arc.json
    survives spline-convert --to dxf --cubic 0.1 arc.json
}

@test "conversions and pictures survive any failed allocation" {
    prepare
    spline-convert --to pp function.json >pieces
    spline-convert --to geomdl surface.json >geomdl.json
    spline-convert --to tinyspline closed-curve.json >tinyspline.json
    for format in bezier geomdl tinyspline svg dxf; do
        survives spline-convert --to "$format" closed-curve.json
    done
    survives spline-convert --to obj -n 2 surface.json
    survives spline-convert --from pp pieces
    survives spline-convert --from geomdl geomdl.json
    survives spline-convert --from tinyspline tinyspline.json
    survives spline-plot --script --knots --control-polygon --data points closed-curve.json
}

@test "separate columns and carried covariances survive any failed allocation" {
    prepare
    printf '%s\n' k,t,a,b u,0,0,NA u,1,NA,1 u,2,4,2 u,3,5,4 >gaps
    survives spline-interp --each --group k gaps
    survives spline-lsq --each -c t,a,b -k 1 --intervals 1 --residuals gaps
    survives spline-lsq --each -c t,a,b -k 1 --intervals 1 --range 0,3 gaps
    spline-lsq -c t,a -k 1 --intervals 1 --covariance gaps >fitted.json
    survives spline-calc --split 1,2 -d 1 --scale 2 fitted.json
    survives knot-insert --refine 2 fitted.json
}

@test "mended cuts, even periods and rounded positions survive any failed allocation" {
    prepare
    spline-interp -c 1,2 table >f.json
    survives spline-calc --split 2.5000000000000004 --join f.json
    survives spline-calc --restrict 2.9999999999999996,8 f.json
    survives spline-interp -k 2 --period 9 table
    survives bspline-eval --step 0.5 --digits 3 f.json
}

@test "terrain survives any failed allocation" {
    prepare
    surface-fit --matrix matrix >ground.json
    survives spline-solve --level 2,3 ground.json
    survives spline-solve --extrema ground.json
    survives spline-convert --to asc --step 1 ground.json
    cp got ground.asc
    survives surface-fit --from-asc ground.asc
}

@test "offsets, areas and self-intersections survive any failed allocation" {
    prepare
    printf '0 0\n3 2\n-1 2\n2 0\n' | spline-make --bezier >loop.json
    printf '0 0\n1 1\n1 0\n0 1\n0 0\n' | spline-make -k 1 >eight.json
    survives curve-offset --distance -0.1 loop.json
    survives curve-offset --distance 0.1 eight.json
    survives spline-solve --self-intersect loop.json
    survives spline-info --get centroid closed-curve.json
    survives spline-info --get area surface.json
}
