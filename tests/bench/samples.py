"""The input files of the commands' workloads. Each is written once, in the benchmark's folder."""

import os
import subprocess

import numpy as np
from workload import uneven

MILLION = 10**6


def table(name, make, formats="%.17g"):
    """Writes the columns that `make` draws, and gives the file's name."""
    if not os.path.exists(name):
        np.savetxt("part", np.column_stack(make(np.random.default_rng(1))), formats)
        os.rename("part", name)
    return name


def made_by(name, command):
    if not os.path.exists(name):
        subprocess.run(f"{command} > part && mv part {name}", shell=True, check=True)
    return name


def wave(count):
    def make(random):
        x = uneven(random, count)
        return x, np.sin(x / 20) + 2

    return table(f"wave-{count}", make)


def spline_of_wave(count):
    return made_by(f"wave-{count}.json", f"spline-interp {wave(count)}")


def noisy(count):
    def make(random):
        x = random.uniform(0, 1000, count)
        return x, np.sin(x / 20) + random.normal(0, 0.1, count)

    return table(f"noisy-{count}", make, "%.6f")


def logger(count):
    """Six drifting, noisy channels, read about every ten seconds."""
    name = f"logger-{count}.csv"
    if not os.path.exists(name):
        random = np.random.default_rng(1)
        seconds = np.cumsum(random.integers(8, 13, count))
        times = np.datetime_as_string(np.datetime64("2024-01-01T00:00:00") + seconds)
        drift = 20 + 10 * np.sin(seconds[:, None] / (3000 * np.arange(1, 7)))
        values = drift + random.normal(0, 0.1, drift.shape)
        with open("part", "w") as file:
            file.write("time,a,b,c,d,e,f\n")
            layout = "%s" + ",%.3f" * 6 + "\n"
            file.writelines(layout % row for row in zip(times, *values.T, strict=True))
        os.rename("part", name)
    return name


def keyed(keys, count):
    """A short wave for each key; the rows of a key follow each other."""
    name = f"keyed-{keys}-{count}.csv"
    if not os.path.exists(name):
        random = np.random.default_rng(1)
        with open("part", "w") as file:
            file.write("key,x,y\n")
            for key in range(keys):
                x = uneven(random, count)
                rows = zip(x, np.sin(x / 5 + key) + 2, strict=True)
                file.writelines(f"s{key:05},{u:.6f},{v:.6f}\n" for u, v in rows)
        os.rename("part", name)
    return name


def hills(count):
    def make(random):
        x, y = random.uniform(0, 1, (2, count))
        return x, y, np.sin(9 * x) * np.cos(7 * y) + random.normal(0, 0.1, count)

    return table(f"hills-{count}", make, "%.6f")


def heights(count):
    side = round(count**0.5)
    return table(f"heights-{count}", lambda random: random.uniform(1, 2, (side, side)), "%.6f")


def swell(count):
    """A smooth matrix, with a hill or a hollow every 30 cells."""
    line = np.arange(round(count**0.5))
    return table(f"swell-{count}", lambda _: np.outer(np.sin(line / 9), np.cos(line / 11)), "%.6f")
