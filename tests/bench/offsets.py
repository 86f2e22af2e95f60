"""Offsets beside SISL's s1360. It cuts nothing away, so these curves have nothing to cut."""

import ctypes as c

import native
import numpy as np
from scipy import interpolate as si
from workload import Workload, register

DISTANCE = 0.02


class Options(c.Structure):
    _fields_ = [("tolerance", c.c_double), ("reserved", c.c_uint64 * 8)]


class Offsets(c.Structure):
    _fields_ = [
        ("count", c.c_size_t),
        ("curves", c.POINTER(native.Spline)),
        ("reserved", c.c_uint64 * 8),
    ]


def our_offset(curve, distance, tolerance):
    """A call that returns the number of coefficients of the one result."""
    coefs = np.ascontiguousarray(curve.c)
    spline, options = native.borrow([curve.t], [3], coefs), Options(tolerance)

    def run():
        found = Offsets()
        native.call("spl_offset", spline, distance, options, found)
        assert found.count == 1
        size = found.curves[0].axes[0].count
        native.library().spl_offsets_free(c.byref(found))
        return size

    return run


def offset(pieces, petals, tolerance, beside_sisl=True):
    angles = np.linspace(0, 6, pieces + 3)
    radii = 1 + 1.5 / petals * np.cos(petals * angles)
    curve = si.make_interp_spline(angles, np.c_[radii * np.cos(angles), radii * np.sin(angles)])
    knots, coefs = curve.t, np.ascontiguousarray(curve.c)
    distance = c.c_double(DISTANCE * 5 / petals)
    ours = our_offset(curve, distance, tolerance)

    def sisl():
        arrays = native.word(knots), native.word(coefs)
        size = native.library().sisl_offset(*arrays, len(coefs), distance, c.c_double(tolerance))
        assert size > 0, "SISL failed"
        return size

    what = f"offset {pieces} pieces to {tolerance:g}"
    if not beside_sisl:
        return Workload(what, lambda: ours, note=lambda: f"{ours()} coefficients")
    return Workload(
        what,
        lambda: ours,
        {"SISL": lambda: sisl},
        1,
        tolerance=None,
        note=lambda: f"{ours()} coefficients, SISL {sisl()}",
    )


def spiral(turns):
    """With 50 pieces to a turn, beside a tenth of it: linear growth has the ratio 0.1."""

    def of(turns):
        radii = np.linspace(1, 1 + turns, 50 * turns + 3)
        points = np.c_[radii * np.cos(2 * np.pi * radii), radii * np.sin(2 * np.pi * radii)]
        return our_offset(si.make_interp_spline(radii, points), c.c_double(0.3), 0)

    peers = {"a tenth": lambda: of(turns // 10)}
    return Workload(f"offset a spiral of {turns} turns", lambda: of(turns), peers, tolerance=None)


register("O1", offset, 30, 5, 1e-3)
register("O2", offset, 30, 5, 1e-6)
register("O3", offset, 1000, 100, 1e-6)
register("O4", offset, 10**4, 5, 1e-6)
register("O5", offset, 10**5, 5, 1e-6, beside_sisl=False)
register("O6", spiral, 2000)
