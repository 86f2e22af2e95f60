#!/usr/bin/env bats
# spline-lsq on tracks and outlines.

load helpers

# arc ROWS NOISE: points along 400 m of a circle.
arc() {
    awk -v OFMT=%.17g -v rows="$1" -v noise="$2" '
        function u() { s = s * 16807 % 2147483647; return s / 2147483647 }
        function e() { return noise * (u() + u() + u() + u() - 2) * sqrt(3) }
        BEGIN {
            s = 12345
            for (i = 0; i < rows; i++) print 100 * cos(4 * i / (rows - 1)) + e(), 100 * sin(4 * i / (rows - 1)) + e()
        }'
}

# there_and_back WIDTH: x runs from 1 to -1 and back, with branches so far apart.
there_and_back() {
    awk -v width="$1" 'BEGIN { for (i = 0; i <= 60; i++) print cos(i / 9.6), cos(i / 9.6) ^ 2 + width * sin(i / 9.6) }'
}

@test "a noisy track has about its true length" {
    arc 600 2 | curve-param >track
    spline-lsq --reparametrize track 2>said | spline-info --get length | gives -t 0.03 400
    [ ! -s said ]
}

@test "a plain fit of a noisy track gets a warning only if it follows the noise" {
    arc 600 2 | curve-param >track
    spline-lsq track 2>said | spline-info --get length | gives -t 0.03 400
    [ ! -s said ]
    spline-lsq --smooth gcv track 2>said | spline-info --get length | awk '{ exit $1 < 800 }'
    grep -- --reparametrize said
}

@test "residuals become distances to the curve" {
    arc 50 1 >points
    curve-param points | spline-lsq --reparametrize --intervals 3 >fit
    spline-solve --closest points fit | awk -v OFMT=%.17g '{ sum += $4 * $4 } END { print sum }' |
        gives -t 1e-9 "$(jq .fit.rss fit)"
}

@test "corners take few coefficients, and keep the target" {
    awk 'BEGIN { for (i = 0; i <= 20; i++) print i / 20, 0; for (i = 1; i <= 20; i++) print 1, i / 20; print 0, 0 }' |
        curve-param >triangle
    spline-lsq --tolerance 1e-6 --corners 30 triangle | spline-info --get size | gives 10
    spline-lsq --rms 1e-6 --corners 30 -k 1 --reparametrize triangle | members coefficients | gives '0 0 1 0 1 1 0 0'
    { arc 80 0 && echo 100 0; } | curve-param --closed >segment
    spline-lsq --tolerance 0.01 --corners 30 --reparametrize segment | jq -e '.fit.max_error <= 0.01'
}

@test "an outline that is fitted as a function gets a warning, and ordinary rows get none" {
    there_and_back 0.3 | spline-lsq --intervals 4 2>&1 >/dev/null | grep 'turns back.*curve-param'
    {
        there_and_back 0 | spline-lsq --intervals 4
        seq 0 39 | awk '{ print $1 % 20, $1 }' | spline-lsq --intervals 2
        arc 200 0 | curve-param | spline-lsq
        arc 200 2 | awk '{ print NR, $0 }' | spline-lsq
    } 2>said >/dev/null
    [ ! -s said ]
}

@test "the options for tracks refuse what they cannot do" {
    arc 20 0 >points
    refuses 1 'curve-param' spline-lsq --reparametrize points
    refuses 2 'each' spline-lsq --reparametrize --each points
    refuses 2 'tolerance' spline-lsq --corners 30 points
    refuses 2 '180' spline-lsq --corners 180 --rms 1 points
    refuses 2 'stays closed' spline-lsq --corners 30 --rms 1 --ends periodic points
}
