"""Our library and GSL, through ctypes."""

import ctypes as c
import os
from functools import cache

import numpy as np

POLYNOMIAL = 4
ENDS = {"not-a-knot": 0, "natural": 1, "periodic": 2}


class Basis(c.Structure):
    _fields_ = [
        ("degree", c.c_size_t),
        ("count", c.c_size_t),
        ("knots", c.c_void_p),
        ("periodic", c.c_bool),
    ]


class Spline(c.Structure):
    _fields_ = [
        ("vars", c.c_size_t),
        ("dim", c.c_size_t),
        ("axes", Basis * 8),
        ("coefs", c.c_void_p),
        ("weights", c.c_void_p),
    ]


class Options(c.Structure):
    _fields_ = [("derivative", c.c_size_t * 8), ("side", c.c_int), ("extrapolation", c.c_int)]


@cache
def library():
    loaded = c.CDLL(os.path.join(os.environ["BUILD"], "bench", "calls.so"))
    loaded.gsl_build.restype = c.c_void_p
    return loaded


def word(argument):
    if isinstance(argument, np.ndarray):
        assert argument.flags.c_contiguous
        return c.c_void_p(argument.ctypes.data)
    if isinstance(argument, c.Structure):
        return c.byref(argument)
    return c.c_size_t(argument) if isinstance(argument, int) else argument


def words(*values):
    """An array, or a struct, of sizes and pointers."""
    return (c.c_size_t * len(values))(*(word(value).value or 0 for value in values))


def call(name, *arguments):
    status = getattr(library(), name)(*map(word, arguments), None)
    assert status == 0, f"{name} gave status {status}"


def borrow(knots, degrees, coefs, weights=None):
    """A Spline over NumPy's arrays."""
    spline = Spline(len(knots), coefs.size // int(np.prod(coefs.shape[: len(knots)])))
    for axis, (t, degree) in enumerate(zip(knots, degrees, strict=True)):
        spline.axes[axis] = Basis(degree, len(t) - degree - 1, t.ctypes.data, False)
    spline.coefs = coefs.ctypes.data
    spline.weights = None if weights is None else weights.ctypes.data
    spline.arrays = knots, coefs, weights
    return spline


def evaluator(spline, x, derivative=0, run="spl_evaluator_run"):
    """Like the peers' calls, ours is prepared beforehand."""
    handle = c.c_void_p()
    handle.spline = spline  # the evaluator refers to it
    options = Options((c.c_size_t * 8)(derivative), extrapolation=POLYNOMIAL)
    call("spl_evaluator_new", spline, options, 2**63, c.byref(handle))
    values = np.ones(len(x) * spline.dim)
    return lambda: call(run, handle, x, len(x), values) or values


def grid_evaluator(spline, u, v):
    values = np.ones(len(u) * len(v))
    lines, counts = words(u, v), words(len(u), len(v))
    return lambda: call("spl_eval_grid", spline, None, lines, counts, values) or values


def builder(name, probes, *arguments):
    """Makes a spline, and gives a few of its values."""

    def build():
        spline = Spline()
        call(name, *arguments, spline)
        values = np.empty(len(probes) * spline.dim)
        call("spl_eval", spline, None, probes, len(probes), values)
        library().spl_spline_free(word(spline))
        return values

    return build


def gsl_build(x, y, degree, periodic=False):
    return c.c_void_p(library().gsl_build(word(x), word(y), word(len(x)), degree, periodic))


def gsl_run(spline, x, values, derivative=0):
    library().gsl_run(spline, derivative, word(x), word(len(x)), word(values))
    return values


def gsl_evaluator(x, y, degree, at, derivative):
    spline, values = gsl_build(x, y, degree), np.ones(len(at))
    return lambda: gsl_run(spline, at, values, derivative)


def gsl_builder(x, y, degree, periodic, probes):
    def build():
        spline = gsl_build(x, y, degree, periodic)
        values = gsl_run(spline, probes, np.empty(len(probes)))
        library().gsl_spline_free(spline)
        return values

    return build
