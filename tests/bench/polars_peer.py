"""Polars with SciPy, as a peer that is timed inside a running interpreter.

usage: polars_peer.py JOB FILE      Each line of input runs the job once, and is then echoed.
"""

import sys

import numpy as np
import polars as pl
from scipy import interpolate as si


def resample(path):
    x, y = pl.read_csv(path).to_numpy().T
    at = np.linspace(x[0], x[-1], len(x))
    pl.DataFrame({"x": at, "y": si.CubicSpline(x, y)(at)}).write_csv("out")


def fit(path):
    rows = pl.read_csv(path).sort("x")
    x, y = rows["x"].to_numpy(), rows["y"].to_numpy()
    spline = si.LSQUnivariateSpline(x, y, np.arange(1.0, 1000), bbox=[0, 1000])
    np.savetxt("out", spline.get_coeffs())


def groups(path):
    rows = pl.read_csv(path)
    runs = rows["key"].rle().struct.unnest()
    ends = runs["len"].cum_sum().to_numpy()
    x, y = rows["x"].to_numpy(), rows["y"].to_numpy()
    at, values = np.empty((2, len(ends), 100))
    for i, (first, end) in enumerate(zip(np.r_[0, ends[:-1]], ends, strict=True)):
        at[i] = np.linspace(x[first], x[end - 1], 100)
        values[i] = si.splev(at[i], si.splrep(x[first:end], y[first:end]))
    keys = runs["value"].gather(np.repeat(np.arange(len(ends)), 100))
    pl.DataFrame({"label": keys, "x": at.ravel(), "y": values.ravel()}).write_csv("out")


def logger(path):
    rows = pl.read_csv(path, schema_overrides={"time": pl.Datetime("ms")})
    seconds = rows["time"].dt.epoch("s").to_numpy()
    at = np.arange(-(-seconds[0] // 10) * 10, seconds[-1] + 1, 10)
    values = si.PchipInterpolator(seconds, rows.drop("time").to_numpy())(at)
    result = pl.DataFrame(values, schema=rows.columns[1:], orient="row")
    times = pl.Series("time", at * 1000).cast(pl.Datetime("ms"))
    result.insert_column(0, times).write_csv("out")


if __name__ == "__main__":
    job = {"resample": resample, "fit": fit, "logger": logger, "groups": groups}[sys.argv[1]]
    for line in sys.stdin:
        job(sys.argv[2])
        print(line, end="", flush=True)
