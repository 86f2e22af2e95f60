"""Workloads of whole commands, text in and text out. They run in the benchmark's own folder."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
from samples import MILLION, hills, keyed, logger, made_by, noisy, spline_of_wave, table, wave
from scipy import interpolate as si
from workload import Workload, register, uneven


def python(*lines):
    code = "; ".join(["import numpy as np", "from scipy import interpolate as si", *lines])
    return f'{sys.executable} -c "{code}"'


def resample():
    rows = wave(MILLION)
    x = np.loadtxt(rows, usecols=0)
    return Workload(
        "resample 1e6 rows",
        f"spline-interp {rows} | bspline-eval -n 1e6 > out",
        {
            "GNU spline": f"spline -P 17 -n 999999 {rows} > out",
            "GMT sample1d": f"gmt sample1d {rows} -Fc -T{x[0]!r}/{x[-1]!r}/1000000+n"
            " --FORMAT_FLOAT_OUT=%.17g --GMT_HISTORY=false > out",
            "SciPy": python(
                f"x, y = np.loadtxt('{rows}').T",
                "t = np.linspace(x[0], x[-1], 10**6)",
                "np.savetxt('out', np.c_[t, si.CubicSpline(x, y)(t)], '%.17g')",
            ),
        },
        7,
        tolerance=1e-3,  # each has its own end conditions
        floor=f"cat {rows} | cat > out",
    )


def wave_csv():
    return made_by("wave.csv", f"{{ echo x,y; tr ' ' , < {wave(MILLION)}; }}")


def noisy_csv():
    return made_by("noisy.csv", f"{{ echo x,y; tr ' ' , < {noisy(10 * MILLION)}; }}")


def against_polars(what, command, job, rows, target):
    """The results are compared by the values in every thousandth row."""

    def start():
        script = os.path.join(os.path.dirname(os.path.abspath(__file__)), "polars_peer.py")
        arguments = [f"{os.environ['BUILD']}/bench/newest/bin/python", "-B", script, job, rows]
        peer = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)

        def call():
            peer.stdin.write(b"\n")
            assert peer.stdout.readline(), "Polars has failed"

        return call

    sample = "awk -F, 'NR % 1000 == 2 { $1 = \"\"; print }' out"
    return Workload(
        what,
        f"{command.format(rows)} > out",
        {"Polars, SciPy": start},
        target,
        read=lambda path: np.array(subprocess.check_output(sample, shell=True).split(), float),
        result=sample,
        floor=f"cat {rows} > out",
    )


def resample_series(what, command, target):
    return against_polars(what, f"{command} -n 1e6 --csv", "resample", wave_csv(), target)


def resample_logger():
    command = "spline-resample --step 10s --csv {}"
    return against_polars("a logger, 2e6 rows of 6", command, "logger", logger(2 * MILLION), 8)


def fit_csv():
    rows = noisy_csv()
    command = "spline-lsq --range 0,1000 --intervals 1000 {}"
    work = against_polars("fit 1e7 rows of CSV", command, "fit", rows, 20)
    return replace(
        work, read=np.loadtxt, result="jq .coefficients[] out", floor=f"cat {rows} > /dev/null"
    )


def resample_groups(what, command, target=None):
    command += " -n 100 --label --csv"
    return against_polars(what, command, "groups", keyed(20000, 100), target)


def resample_csv():
    rows = wave_csv()
    command = "spline-interp {} | bspline-eval -n 1e6 > out".format
    peers = {"ours on blanks": command(wave(MILLION))}
    return Workload("the same from CSV", command(rows), peers, 1 / 1.2, tolerance=0)


def fit(separator):
    command = "spline-lsq --range 0,1000 --intervals 1000 {} > out".format
    rows = noisy(10 * MILLION)
    peer = python(
        "import pandas",
        f"d = pandas.read_csv('{rows}', sep=' ', header=None).to_numpy()",
        "x, y = d[d[:, 0].argsort()].T",
        "s = si.LSQUnivariateSpline(x, y, np.arange(1.0, 1000), bbox=[0, 1000])",
        "np.savetxt('out', s.get_coeffs())",
    )
    result = "jq .coefficients[] out"
    if separator == " ":
        peers, floor = {"SciPy, pandas": peer}, f"cat {rows} > /dev/null"
        return Workload("fit 1e7 rows", command(rows), peers, 25, result=result, floor=floor)
    return Workload(
        "the same from CSV",
        command(noisy_csv()),
        {"ours on blanks": command(rows)},
        1 / 1.2,
        read=lambda path: np.array(json.load(open(path))["coefficients"]),
        result=result,
    )


def smooth_large():
    rows = noisy(MILLION)
    peer = (
        f"""Rscript -e 'd <- scan("{rows}", list(0, 0), quiet = TRUE);"""
        """ write(predict(smooth.spline(d[[1]], d[[2]]), 1:99 * 10)$y, "out")'"""
    )
    return Workload(
        "smooth 1e6 rows",
        f"spline-lsq {rows} > out",
        {"R smooth.spline": peer},
        20,
        tolerance=0.02,  # each chooses its own knots
        result="bspline-eval --range 10,990 -n 99 --values-only out",
    )


def smooth_small():
    def make(random):
        x = uneven(random, 5000)
        return x, np.sin(x / 20) + random.normal(0, 0.1, len(x))

    rows = table("smooth", make)
    x, y = np.loadtxt(rows).T
    at = np.linspace(10, 4900, 99)
    return Workload(
        "smooth 5000 rows",
        f"spline-lsq {rows} > out",
        {"SciPy's call": lambda: lambda: si.make_smoothing_spline(x, y)(at)},
        50,
        tolerance=1e-3,
        result="bspline-eval --range 10,4900 -n 99 --values-only out",
    )


def scattered():
    rows = hills(10**5)
    x, y, z = np.loadtxt(rows).T
    box = [x.min(), x.max(), y.min(), y.max()]
    knots = [np.linspace(v.min(), v.max(), 41)[1:-1] for v in (x, y)]
    return Workload(
        "surface through 1e5 scattered rows",
        f"surface-fit --intervals 40 {rows} > out",
        {
            "SciPy's call": lambda: (
                lambda: si.LSQBivariateSpline(x, y, z, *knots, bbox=box).get_coeffs()
            )
        },
        40,
        tolerance=1e-6,
        result="jq .coefficients[][] out",
    )


def start_up(command):
    """GNU spline writes 101 points. spline-plot is timed without gnuplot."""
    points = made_by("four", r"printf '0 0\n1 1\n2 4\n3 9\n'")
    made_by("four.json", f"spline-interp {points}")
    made_by("square", r"printf '0 0 0\n0 1 1\n1 0 4\n1 1 9\n'")
    repeated = "for ((i = 0; i < 200; i++)); do {}; done > out".format
    peers = {"GNU spline": repeated(f"spline {points}")}
    what = f"start {command.split()[0]}"
    return Workload(what, repeated(command), peers, 1 / 1.25, 200, tolerance=None)


def local_method(method):
    command = f"spline-interp -m {{}} {wave(MILLION)} > out".format
    peers = {"our cubic spline": command("spline")}
    return Workload(f"{method} on 1e6 rows", command(method), peers, 1, tolerance=None)


def query(what, command, count):
    spline = spline_of_wave(count)
    return Workload(f"{what}, {count:.0e} coefs".replace("+0", ""), f"{command} {spline} > out")


def nearest(pieces):
    def spiral(random):
        t = np.linspace(0, 1, pieces + 3)
        return t, t * np.cos(100 * t), t * np.sin(100 * t)

    curve = made_by(f"spiral-{pieces}.json", f"spline-interp {table(f'spiral-{pieces}', spiral)}")
    points = table("queries", lambda random: random.uniform(-1, 1, (2, 10**5)))
    command = f"spline-solve --closest {points} {curve} > out"
    return Workload(f"1e5 nearest points, {pieces} pieces", command)


def knot_placement(what, make, rms):
    rows = table(f"place-{what}", make)
    x, y = np.loadtxt(rows).T

    def peer():
        return si.splrep(x, y, s=len(x) * rms**2)

    def sizes():
        ours = len(json.load(open("out"))["coefficients"])
        return f"{ours} coefficients, FITPACK {len(peer()[0]) - 4}"

    command = f"spline-lsq --rms {rms} {rows} > out"
    peers = {"SciPy's call": lambda: lambda: peer()[1]}
    return Workload(f"knots for rms {rms}, {what}", command, peers, tolerance=None, note=sizes)


def co2(random):
    path = os.path.join(os.path.dirname(os.path.abspath(__file__)), "..", "data", "co2.csv")
    y = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    return np.arange(len(y)), y


def doppler(random):
    x = np.linspace(0, 1, 20000)
    return x, np.sqrt(x * (1 - x)) * np.sin(2.1 * np.pi / (x + 0.05))


def steps(random):
    x = uneven(random, 20000)
    return x, np.tanh(30 * np.sin(x / 900)) + random.normal(0, 0.05, len(x))


register("T1", resample_series, "resample 1e6 rows of CSV", "spline-resample -m spline {}", 3.5)
register("T1a", resample_series, "the same as a pipe", "spline-interp {} | bspline-eval", 2.5)
register("T2", fit_csv)
register("T3", resample_logger)
PIPE = "spline-interp --group key {} | bspline-eval"
register("T4", resample_groups, "20,000 keys of 100 rows", PIPE, 5)
register("T4a", resample_groups, "in one command", "spline-resample -m spline --group key {}")
register("W1", resample)
register("W1a", resample_csv)
register("W2", fit, " ")
register("W2a", fit, ",")
register("W3", smooth_large)
register("W4", smooth_small)
register("W5", scattered)
STARTS = [
    "spline-interp four",
    "bspline-eval four.json",
    "spline-lsq four",
    "curve-param four",
    "knot-insert --at 1.5 four.json",
    "knot-remove four.json",
    "spline-calc -d 1 four.json",
    "spline-convert --to pp four.json",
    "spline-info four.json",
    "spline-make four",
    "spline-plot --script four.json",
    "spline-quasi -m local --every 1 four",
    "spline-solve --level 2 four.json",
    "surface-fit square",
    "spline-resample -n 101 four",
]
for letter, command in zip("abcdefghijklmno", STARTS, strict=True):
    register("W6" + letter, start_up, command)
for number, method in enumerate(["linear", "bessel", "pchip", "akima", "steffen"], 1):
    register(f"M{number}", local_method, method)
for suffix, count in ("", 10**5), ("a", MILLION):
    register("G1" + suffix, query, "roots", "spline-solve --level 2", count)
    register("G2" + suffix, query, "length", "spline-info --get length", count)
    register("G3" + suffix, query, "knot removal", "knot-remove --tolerance 1e-4", count)
register("G4", nearest, 10**3)
register("G4a", nearest, 10**4)
register("F1", knot_placement, "CO2", co2, 0.3)
register("F2", knot_placement, "Doppler", doppler, 0.001)
register("F3", knot_placement, "steps", steps, 0.051)
