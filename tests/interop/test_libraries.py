"""geomdl and TinySpline read what we write, and we read what they write."""

import itertools
import json
import tempfile
import unittest

import numpy as np
import splines
import tinyspline
from geomdl import exchange


def import_shapes(text):
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        file.write(text)
        file.flush()
        return exchange.import_json(file.name)


def export_shape(shape):
    with tempfile.NamedTemporaryFile(suffix=".json") as file:
        exchange.export_json(shape, file.name)
        return json.loads(splines.run("spline-convert", "--from", "geomdl", file.name))


class Geomdl(unittest.TestCase):
    def check(self, ours):
        (theirs,) = import_shapes(splines.convert(ours, "geomdl"))
        shares, _, points = splines.samples(ours, graph=True)
        at = shares[:, 0] if shares.shape[1] == 1 else shares
        splines.assert_close([theirs.evaluate_single(share) for share in at.tolist()], points)
        splines.assert_close(splines.evaluate(export_shape(theirs), shares), points)

    def test_curves(self):
        for ours in splines.curves((0, 1, 3, 5), (1, 2, 3)):
            self.check(ours)

    def test_surfaces_and_volumes(self):
        kinds = itertools.product(([2, 3], [0, 1], [1, 2, 3]), (1, 3), splines.ENDS, (False, True))
        for kind in kinds:
            self.check(splines.spline(*kind))

    def test_several_shapes_keep_their_names(self):
        names = ["upper", 'the "löwer"']
        text = "".join(json.dumps(splines.spline([2], 2) | {"label": name}) for name in names)
        shapes = import_shapes(splines.run("spline-convert", "--to", "geomdl", text=text))
        self.assertEqual([shape.name for shape in shapes], names)


class TinySpline(unittest.TestCase):
    def test_curves(self):
        for ours in splines.curves((0, 1, 3, 5), (1, 2, 3)):
            theirs = tinyspline.BSpline.parse_json(splines.convert(ours, "tinyspline"))
            _, positions, values = splines.samples(ours)
            # It takes a position within 0.0001 of a knot for that knot.
            clear = np.abs(positions - ours["knots"]).min(axis=1) > 1e-3
            got = np.array([theirs.eval(x).result for x in positions[clear, 0]])
            weighted = "weights" in ours
            splines.assert_close(got[:, :-1] / got[:, -1:] if weighted else got, values[clear])

            command = ["spline-convert", "--from", "tinyspline"] + ["--rational"] * weighted
            back = json.loads(splines.run(*command, text=theirs.to_json()))
            splines.assert_close(splines.evaluate(back, positions), values)

    def test_its_limits_are_the_ones_we_assume(self):
        self.assertEqual((tinyspline.TS_MAX_NUM_KNOTS, tinyspline.TS_KNOT_EPSILON), (10000, 1e-4))
