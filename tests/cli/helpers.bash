# Loaded by every test of the commands. A test runs in an empty folder, under pipefail, with the
# built commands first on the PATH and $DATA naming tests/data.

bats_require_minimum_version 1.5.0

setup() {
    ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
    BUILT=$(cd "$ROOT" && cd "${BUILD:-build}" && pwd)
    export ROOT BUILT DATA=$ROOT/tests/data PATH=$BUILT/bin:$PATH
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# gives [-t TOLERANCE] ROW...: standard input has these rows, empty lines aside. Numbers match within
# TOLERANCE (1e-12) times max(1, |wanted|), and other words exactly.
gives() {
    local tolerance=1e-12
    if [ "${1-}" = -t ]; then
        tolerance=$2
        shift 2
    fi
    WANTED=$(printf '%s\n' "$@") awk -v tolerance="$tolerance" '
        function abs(v) { return v < 0 ? -v : v }
        function same(got, want) {
            if (got !~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/ || want !~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/)
                return got "" == want ""
            return abs(got - want) <= tolerance * (abs(want) > 1 ? abs(want) : 1)
        }
        BEGIN { rows = split(ENVIRON["WANTED"], wanted, "\n") }
        NF {
            ok = split(wanted[++row], words) == NF
            for (i = 1; ok && i <= NF; i++) ok = same($i, words[i])
            if (!ok) { print "row " row " is \"" $0 "\", not \"" wanted[row] "\""; bad = 1 }
        }
        END {
            if (row != rows) print row + 0 " rows, not " rows
            exit bad || row != rows
        }' >&2
}

# refuses STATUS PATTERN COMMAND...: the command ends with STATUS, writes nothing, and says one line
# that matches the extended regular expression PATTERN.
refuses() {
    local wanted=$1 pattern=$2 got=0
    shift 2
    "$@" >refused.out 2>refused.err || got=$?
    cat refused.err >&2
    [ "$got" -eq "$wanted" ] && [ ! -s refused.out ] && [ "$(wc -l <refused.err)" -eq 1 ] &&
        grep -Eq -- "$pattern" refused.err
}

# warns PATTERN COMMAND...: the command succeeds, and says one warning that matches PATTERN.
warns() {
    local pattern=$1 got=0
    shift
    "$@" >warned.out 2>warned.err || got=$?
    cat warned.err >&2
    [ "$got" -eq 0 ] && [ "$(wc -l <warned.err)" -eq 1 ] && grep -Eq -- "warning: .*$pattern" warned.err
}

# is_silent COMMAND...: the command succeeds, and says nothing.
is_silent() {
    "$@" >silent.out 2>silent.err && ! grep . silent.err >&2
}

# members NAME...: the numbers of these members of the documents on standard input, a row for each.
members() {
    jq -r '.[$ARGS.positional[]] | [.] | flatten | @tsv' --args "$@"
}

# spline_of DEGREE KNOTS COEFFICIENTS [MEMBERS]: the document of a function or curve.
spline_of() {
    echo "{\"degree\":$1,\"knots\":[$2],\"coefficients\":[$3]${4:+,$4}}"
}
