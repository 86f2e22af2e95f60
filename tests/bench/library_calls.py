"""Workloads of one library call, on one thread."""

import native
import numpy as np
from scipy import interpolate as si
from workload import Workload, register, uneven

MILLION = 10**6


def evaluation(what, target=1, shuffled=False, degree=3, dim=1, knots=1000, **kind):
    random = np.random.default_rng(1)
    x = np.geomspace(1e-9, 1, knots) if kind.get("clustered") else uneven(random, knots)
    y = random.uniform(1, 2, (knots, dim + kind.get("rational", 0))).squeeze()
    if kind.get("rational"):
        y[:, -1] = random.uniform(1, 1.2, knots)
    at = np.interp(random.uniform(0, knots - 1, MILLION), np.arange(knots), x)
    if kind.get("periodic"):
        y[-1] = y[0]
    at *= kind.get("reach", 1)
    at = at if shuffled else np.sort(at)
    order = kind.get("derivative", 0)
    even = np.r_[[x[0]] * 5, (x[2:-3] + x[3:-2]) / 2, [x[-1]] * 5] if degree == 4 else None
    ends = "periodic" if kind.get("periodic") else "natural" if degree == 3 else None
    spline = si.make_interp_spline(x, y, degree, even, ends)
    if kind.get("double"):
        doubled = np.r_[x[:1], x[:1], np.repeat(x, 2), x[-1:], x[-1:]]
        spline = si.BSpline(doubled, random.uniform(1, 2, 2 * knots), 3)

    def ours():
        coefs, weights = np.ascontiguousarray(spline.c), None
        if kind.get("rational"):
            coefs, weights = coefs[:, :-1] / coefs[:, -1:], coefs[:, -1].copy()
        borrowed = native.borrow([spline.t], [degree], coefs, weights)
        borrowed.axes[0].periodic = ends == "periodic"
        return native.evaluator(borrowed, at, order, kind.get("run", "spl_evaluator_run"))

    def ppoly():
        breaks = np.unique(spline.t[degree:-degree])
        terms = [spline(breaks[:-1], r) / np.prod(range(1, r + 1)) for r in range(degree, -1, -1)]
        pieces = si.PPoly(np.array(terms), breaks, "periodic" if ends == "periodic" else True)
        if kind.get("rational"):
            return lambda: (lambda p: p[:, :-1] / p[:, -1:])(pieces(at))
        return lambda: pieces(at, order)

    def copy():
        values = np.ones(MILLION)
        return lambda: np.copyto(values, at)

    peers = {"SciPy PPoly": ppoly}
    if dim == 1 and degree in (1, 3) and not kind.keys() & {"double", "reach"}:
        peers["GSL"] = lambda: native.gsl_evaluator(x, y, degree, at, order)
    return Workload(what, ours, peers, target, MILLION, floor=copy if dim == 1 else None)


def build(what, target=1, degree=3, dim=1, ends="natural", **options):
    random = np.random.default_rng(2)
    x, y = uneven(random, MILLION), random.uniform(1, 2, (MILLION, dim)).squeeze()
    if ends == "periodic":
        y[-1] = y[0]
    probes = x[:-1:100000] + 0.1
    points = native.words(MILLION, dim, x, y, 0)
    conditions = native.words(*[native.ENDS[ends], 0] * 2)

    def scipy():
        if degree == 3:
            return si.CubicSpline(x, y, bc_type=ends)(probes)
        return si.make_interp_spline(x, y, degree)(probes)

    peers = {"SciPy": lambda: scipy}
    if dim == 1 and degree in (1, 3):
        peers["GSL"] = lambda: native.gsl_builder(x, y, degree, ends == "periodic", probes)
    arguments = "spl_interpolate", probes, points, degree, conditions
    return Workload(what, lambda: native.builder(*arguments), peers, target, MILLION, **options)


def heights(side):
    random = np.random.default_rng(3)
    return uneven(random, side), uneven(random, side), random.uniform(1, 2, (side, side))


def bicubic(on_grid):
    u, v, z = heights(200)
    surface = si.RectBivariateSpline(u, v, z)

    def ours():
        return native.borrow(surface.get_knots(), [3, 3], surface.get_coeffs().reshape(z.shape))

    if on_grid:
        a, b = np.linspace(u[0], u[-1], 2000), np.linspace(v[0], v[-1], 2000)
        return Workload(
            "bicubic on a 2000 x 2000 grid",
            lambda: native.grid_evaluator(ours(), a, b),
            {"SciPy FITPACK": lambda: lambda: surface(a, b)},
            5,
            2000**2,
        )
    at = np.random.default_rng(4).uniform([u[0], v[0]], [u[-1], v[-1]], (MILLION, 2))
    a, b = at[:, 0].copy(), at[:, 1].copy()
    return Workload(
        "bicubic, scattered positions",
        lambda: native.evaluator(ours(), at),
        {"SciPy FITPACK": lambda: lambda: surface.ev(a, b)},
        15,
        MILLION,
    )


def grid_build():
    u, v, z = heights(2000)
    probes = np.column_stack([u[:-1:200], v[:-1:200]]) + 0.1
    unused = [0] * 6
    grid = native.words(2, 1, 2000, 2000, *unused, u, v, *unused, 0, 0, *unused, z)
    arguments = grid, native.words(3, 3)
    return Workload(
        "interpolate a 2000 x 2000 grid",
        lambda: native.builder("spl_interpolate_grid", probes, *arguments),
        {"SciPy FITPACK": lambda: lambda: si.RectBivariateSpline(u, v, z).ev(*probes.T)},
        6,
        2000**2,
    )


register("K1", evaluation, "cubic, 1000 knots, rising", None)
register("K2", evaluation, "cubic, 1000 knots, shuffled", 20, shuffled=True)
register("K3", build, "build a cubic through 1e6 points", 4)
register("K3a", build, "the same, periodic", ends="periodic")
register("K3b", build, "the same, a space curve", dim=3)
register("K3c", build, "the same, degree 1", degree=1, ends="not-a-knot")
register("K3d", build, "the same, degree 5", degree=5, ends="not-a-knot")
register("K3e", build, "the cubic again, in reused memory", reuse_memory=True)
register("K4", bicubic, on_grid=False)
register("K5", bicubic, on_grid=True)
register("K6", grid_build)
register("K7", evaluation, "cubic, a call for each, rising", 1.5, run="one_by_one")
register("K7a", evaluation, "the same, shuffled", 1.5, shuffled=True, run="one_by_one")
register("K7b", evaluation, "the same, rising, the derivative", derivative=1, run="one_by_one")

VARIANTS = {
    "degree 1": {"degree": 1},
    "degree 2": {"degree": 2},
    "degree 4": {"degree": 4},
    "degree 5": {"degree": 5},
    "plane curve": {"dim": 2},
    "space curve": {"dim": 3},
    "derivative": {"derivative": 1},
    "rational curve": {"dim": 2, "rational": True},
    "clustered knots": {"clustered": True},
    "1e6 knots": {"knots": MILLION},
    "double knots": {"double": True},
    "20 periods": {"periodic": True, "reach": 20},
    "half extrapolated": {"reach": 2},
}
for name, shuffled in ("K1", False), ("K2", True):
    for letter, (what, options) in zip("abcdefghijklm", VARIANTS.items(), strict=True):
        what += ", shuffled" if shuffled else ", rising"
        register(name + letter, evaluation, what, shuffled=shuffled, **options)
