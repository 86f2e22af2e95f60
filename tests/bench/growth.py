"""Every command on 1e7 rows or coefficients, beside itself on 1e6: linear growth has ratio 0.1."""

from samples import (
    MILLION,
    heights,
    hills,
    keyed,
    logger,
    made_by,
    noisy,
    spline_of_wave,
    swell,
    wave,
)
from workload import Workload, peak_memory, register


def dated(count):
    return logger(2 * count)


def groups(count):
    return keyed(count // 50, 100)


def ground(count):
    return made_by(f"ground-{count}.json", f"surface-fit --matrix {swell(count)}")


def profile(count):
    """Turned about an axis, it has `count` control points."""
    return made_by(f"profile-{count}.json", f"spline-make {wave(count // 10)}")


JOBS = [
    ("spline-interp", wave),
    ("spline-interp -m pchip", wave),
    ("spline-interp -k 5", wave),
    ("spline-interp --sort --repeats mean", noisy),
    ("spline-lsq", noisy),
    ("spline-lsq --robust --intervals 1000", noisy),
    ("spline-lsq --rms 0.101", noisy),
    ("spline-quasi -m local --every 4", wave),
    ("spline-make", wave),
    ("curve-param", wave),
    ("surface-fit --intervals 40", hills),
    ("surface-fit --matrix", heights),
    ("bspline-eval -n {count}", spline_of_wave),
    ("knot-insert --refine 2", spline_of_wave),
    ("knot-remove --tolerance 1e-4", spline_of_wave),
    ("spline-calc --elevate 1", spline_of_wave),
    ("spline-convert --to pp", spline_of_wave),
    ("spline-info", spline_of_wave),
    ("spline-plot --script", spline_of_wave),
    ("spline-solve --level 2", spline_of_wave),
    ("spline-resample -m spline -n {count}", wave),
    ("spline-resample --step 10s", dated),
    ("spline-resample --max-gap 1m", dated),
    ("spline-resample --group key -n 100", groups),
    ("spline-interp --group key", groups),
    ("spline-lsq --noise correlated", noisy),
    ("spline-lsq --noise varying", noisy),
    ("spline-lsq --adaptive", noisy),
    ("spline-solve --peaks", spline_of_wave),
    ("spline-solve --level 0.5", ground),
    ("spline-solve --extrema", ground),
    ("spline-convert --to asc --step 1", ground),
    ("surface-make --revolve x", profile),
]


def beside_a_tenth(what, command):
    small, large = (f"{command(count)} > /dev/null" for count in (MILLION, 10 * MILLION))

    def note():
        return f"a tenth takes {peak_memory(small)}"

    return Workload(what, large, {"a tenth": small}, tolerance=None, note=note)


def stored(job, sample):
    return beside_a_tenth(job, lambda count: f"{job.format(count=count)} {sample(count)}")


def piped(job, sample):
    """1e8 rows, beside 1e7."""

    def command(count):
        return f"cat {' '.join([sample(count)] * 10)} | {job}"

    return beside_a_tenth(f"1e8 rows | {job.split()[0]}", command)


for number, (job, sample) in enumerate(JOBS, 1):
    register(f"S{number}", stored, job, sample)
register("SP1", piped, "spline-lsq --range 0,1000 --intervals 1000", noisy)
register("SP2", piped, "surface-fit --range 0,1 --intervals 40", hills)
