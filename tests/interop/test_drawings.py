"""ezdxf reads the DXF files, and librsvg draws the SVG files."""

import io
import json
import subprocess
import unittest

import ezdxf
import numpy as np
import splines
from PIL import Image


class Dxf(unittest.TestCase):
    def entities(self, text):
        drawing = ezdxf.read(io.StringIO(text))
        audit = drawing.audit()
        self.assertEqual([fault.message for fault in audit.errors + audit.fixes], [])
        return list(drawing.modelspace().query("SPLINE"))

    def test_curves(self):
        for ours in splines.curves((1, 2, 3, 5), (1, 2, 3)):
            parts = self.entities(splines.convert(ours, "dxf"))
            _, positions, points = splines.samples(ours, graph=True)
            for x, point in zip(positions[:, 0], points, strict=True):
                (part,) = [part for part in parts if part.knots[0] <= x < part.knots[-1]]
                share = (x - part.knots[0]) / (part.knots[-1] - part.knots[0])
                curve = part.construction_tool()
                splines.assert_close(curve.point(share * curve.max_t).xyz[: len(point)], point)

    def test_several_curves_make_one_drawing(self):
        text = "".join(json.dumps(splines.spline([degree], 2)) for degree in (1, 2, 3))
        parts = self.entities(splines.run("spline-convert", "--to", "dxf", text=text))
        self.assertEqual([part.dxf.degree for part in parts], [1, 2, 3])


def render(svg, darker_than=200):
    """Which pixels have ink."""
    command = ["rsvg-convert", "--background-color", "white"]
    png = subprocess.run(command, input=svg.encode(), capture_output=True, check=True).stdout
    return np.asarray(Image.open(io.BytesIO(png)).convert("L")) < darker_than


class Svg(unittest.TestCase):
    def check(self, ours):
        """The ink, scaled to its bounds, lies on the curve scaled to its own."""
        ink = render(splines.convert(ours, "svg"))
        rows, columns = np.nonzero(ink)
        ink = np.column_stack([columns - columns.min(), rows.max() - rows])
        text = splines.run("bspline-eval", "-n", "20000", text=json.dumps(ours))
        points = splines.table(text)[:, -2:]
        points = (points - points.min(axis=0)) / np.ptp(points, axis=0) * ink.max(axis=0)
        self.assertGreater(ink.max(), 200)
        for some, others in ((points[::200], ink), (ink[::50], points)):
            distances = np.linalg.norm(some[:, None] - others, axis=2).min(axis=1)
            self.assertLess(distances.max(), 4)

    def test_curves(self):
        for ours in splines.curves((1, 2, 3, 4), (1, 2)):
            if len(ours["coefficients"]) > 1 and ("weights" not in ours or ours["degree"] > 1):
                self.check(ours)

    def test_far_from_the_origin(self):
        ours = splines.spline([3], 1)
        self.check(ours | {"knots": [1.8e9 + 3600 * knot for knot in ours["knots"]]})

    def test_a_surface_is_shaded_and_not_black(self):
        svg = splines.run("spline-plot", text=json.dumps(splines.spline([3, 3], 1)))
        self.assertGreater(render(svg).sum(), 20000)
        self.assertLess(render(svg, darker_than=15).sum(), 500)

    def test_a_plot_is_drawn(self):
        text = json.dumps(splines.spline([3], 1))
        ink = render(splines.run("spline-plot", "--title", "a <b> & ]]> &#x0;", text=text))
        self.assertEqual(ink.shape, (500, 800))
        self.assertGreater(ink[50:400, 150:700].sum(), 500)
