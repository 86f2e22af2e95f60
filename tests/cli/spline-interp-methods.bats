#!/usr/bin/env bats

load helpers

rows() { printf '%s %s\n' 0 1 1 3 2.5 2 3 2.5 4.5 -1 6 0 6.5 4 8 1; }

@test "each method has its value" {
    for case in linear:-0.6666666666666666 step:-1 bessel:-1.6111111111111112 \
        catmull-rom:-1.6111111111111112 cardinal:-1.2037037037037037 pchip:-0.8999447208402434 \
        akima:-1.313034188034188 polynomial:-2.3479060621917767; do
        rows | spline-interp -m "${case%:*}" | bspline-eval --at 5 | gives "5 ${case#*:}"
    done
}

@test "Hermite interpolation of x^4 is that of Example 5.7" {
    printf 'x y dy\n0 0 0\n0.5 0.0625 0.5\n1 1 4\n' | spline-interp -m hermite |
        members knots coefficients names |
        gives '0 0 0 0 0.5 0.5 1 1 1 1' \
            '0 0 -0.020833333333333332 0.14583333333333334 0.3333333333333333 1' 'x y'
}

@test "slopes follow all the values, also where x falls" {
    printf '3 1 2 3 6\n0 0 0 0 0\n' | spline-interp -m hermite | bspline-eval -d 1 --at 3 | gives '3 3 6'
    rows | refuses 1 'a slope for each value' spline-interp -m hermite
}

@test "a step holds its value, and the last row is kept" {
    rows | spline-interp -m step | bspline-eval --at 0.9,1,7.9,8 | gives '0.9 1' '1 3' '7.9 4' '8 1'
    rows | spline-interp -m step --period 10 | bspline-eval --at 9.9,11 | gives '9.9 1' '11 3'
    rows | spline-interp -m step --range 0,9 | bspline-eval --at 9 | gives '9 1'
}

@test "full tension flattens the curve at the points" {
    rows | spline-interp -m cardinal --tension 1 | bspline-eval -d 1 --at 0,3 | gives '0 0' '3 0'
}

@test "local methods close smoothly" {
    rows | spline-interp -m bessel --ends periodic | bspline-eval -d 1 --at 0,8 --side left |
        gives '0 0.4' '8 0.4'
    printf '0 1 2\n1 5 0\n' | spline-interp -m hermite --period 3 | bspline-eval -d 1 --at 3 | gives '3 2'
    rows | head -7 | refuses 1 '--period' spline-interp -m pchip --ends periodic
}

@test "repeats are derivatives, in the order of their rows" {
    printf '2 32\n2 80\n1 1\n0 0\n0 0\n0 0\n' | spline-interp -k 5 --repeats derivatives |
        bspline-eval --at 1.5 | gives '1.5 7.59375'
    printf '0 1\n0 1\n0 1\n' | spline-interp -m polynomial --repeats derivatives --range 0,2 |
        bspline-eval --at 2 | gives '2 5'
    printf '0 0\n0 1\n1 3\n2 0\n2 1\n' | spline-interp --repeats derivatives --ends periodic |
        bspline-eval -d 1 --at 2 --side left | gives '2 1'
}

@test "derivatives that cannot be met are refused" {
    d=(spline-interp --repeats derivatives)
    printf '0 0\n0 1\n0 2\n1 1\n' | refuses 1 'stdin:3: .*derivative 2, but the degree is 1' "${d[@]}" -k 1
    printf '0 0\n0 1\n1 1\n' | refuses 1 'both a derivative and an end' "${d[@]}" --ends natural
    printf '0 0\n0 1\n' | refuses 1 'no length' "${d[@]}"
    printf '0 0\n1 1\n2 0\n2 1\n' | refuses 1 'at the end alone' "${d[@]}" --ends periodic
    printf '0 0\n1 1\n1 1\n1 1\n1.5 0\n9 0\n' | refuses 1 'Schoenberg-Whitney' "${d[@]}" --knots 2,3
    printf '0 0\n0 NA\n0 2\n1 1\n' >gap
    run -1 "${d[@]}" gap
    [[ $output == *'no value may be missing'* ]]
}

@test "a polynomial through many points comes with a warning, and past 64 is refused" {
    seq 60 | awk '{ print $1 % 2 }' | spline-interp -m polynomial 2>&1 >/dev/null | grep -q 'lose about'
    seq 65 | refuses 1 'limit of 63' spline-interp -m polynomial
}

@test "options that a method cannot use are bad usage" {
    refuses 2 'has degree 3, not 2' spline-interp -m pchip -k 2
    refuses 2 'knots of its own' spline-interp -m linear --intervals 3
    refuses 2 'needs -m cardinal' spline-interp --tension 0.5
    refuses 2 'no end conditions' spline-interp -m hermite --ends natural
    refuses 2 'no period' spline-interp -m polynomial --period 3
    refuses 2 'not akima' spline-interp -m akima --repeats derivatives
}
