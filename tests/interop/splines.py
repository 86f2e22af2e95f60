"""Seeded spline documents, and the commands as functions."""

import itertools
import json
import subprocess

import numpy as np

ENDS = ("clamped", "unclamped", "periodic", "short")
random = np.random.default_rng(1)


def run(*command, text=""):
    """The output of a command that must succeed in silence."""
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode or done.stderr:
        raise AssertionError(f"{command} ended with {done.returncode}: {done.stderr}")
    return done.stdout


def table(text):
    return np.loadtxt(text.splitlines(), ndmin=2)


def convert(document, to, *options):
    return run("spline-convert", "--to", to, *options, text=json.dumps(document))


def evaluate(document, positions, *options):
    at = ",".join(repr(float(x)) for x in np.ravel(positions))
    command = ("bspline-eval", "--values-only", f"--at={at}", *options)
    return table(run(*command, text=json.dumps(document)))


def knots(degree, ends, jumps):
    if ends == "short":
        return np.cumsum(random.uniform(0.5, 2, degree + 2))
    breaks = np.cumsum(random.uniform(0.5, 2, degree + 4))
    repeats = random.integers(1, max(degree + jumps, 1) + 1, len(breaks))
    repeats[[0, -1]] = 1
    inner = np.repeat(breaks, repeats)
    steps = np.arange(1, degree + 1) * (ends == "unclamped")
    before, after = inner[0] - steps[::-1], inner[-1] + steps
    if ends == "periodic":
        period = inner[-1] - inner[0]
        before, after = inner[-degree - 1 : -1] - period, inner[1 : degree + 1] + period
    return np.concatenate([before, inner, after])


def spline(degrees, dim, ends="clamped", rational=False, jumps=False):
    axes = [knots(degree, ends, jumps) for degree in degrees]
    shape = [len(axis) - degree - 1 for axis, degree in zip(axes, degrees, strict=True)]
    points = random.uniform(0.5, 2, (*shape, dim + 1))
    if ends == "periodic":
        for a, degree in enumerate(degrees):
            points = points.take(np.arange(shape[a]) % (shape[a] - degree), axis=a)
    document = {
        "degree": list(degrees) if len(degrees) > 1 else degrees[0],
        "knots": [axis.tolist() for axis in axes] if len(degrees) > 1 else axes[0].tolist(),
        "coefficients": (points[..., 0] if dim == 1 else points[..., :dim]).tolist(),
        "periodic": ends == "periodic",
    }
    if rational and ends != "short":  # a short one would be 0 / 0 at its ends
        document["weights"] = points[..., dim].tolist()
    return document


def curves(degrees, dims, rational=(False, True), jumps=True):
    for degree, dim, ends, weighted in itertools.product(degrees, dims, ENDS, rational):
        yield spline([degree], dim, ends, weighted, jumps)


def domain(document):
    """The low ends of all axes, and the high ends."""
    degrees, axes = document["degree"], document["knots"]
    if not isinstance(degrees, list):
        degrees, axes = [degrees], [axes]
    margins = [d if len(axis) > 2 * d + 1 else 0 for axis, d in zip(axes, degrees, strict=True)]
    return np.array([(axis[d], axis[-d - 1]) for axis, d in zip(axes, margins, strict=True)]).T


def samples(document, graph=False, count=20):
    """Shares of the domain, the positions there, and the values or the points of the graph."""
    low, high = domain(document)
    shares = random.uniform(0, 1, (count, len(low)))
    positions = low + shares * (high - low)
    values = evaluate(document, positions)
    if graph and values.shape[1] == 1:
        values = np.hstack([positions, values])
    return shares, positions, values


def assert_close(got, want, tolerance=1e-11):
    np.testing.assert_allclose(np.reshape(got, np.shape(want)), want, rtol=0, atol=tolerance)
