"""Checking a measurement in the report's charts. usage: charts.py FOLDER_OF_THE_PROGRAMS"""

import re
import unittest

import browser
import numpy as np
import specimens
from page import Page
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from specimens import evaluate, in_plane, polished, run, write_table

LOBE = "#lobes .chart:has(.dots)"
FINE_STEPS = [(i, k / 10) for i in (30, 45) for k in range(-850, 851)]

# The centres of the rings that are drawn, in the window.
PLACES_OF_DOTS = """
const dots = document.querySelector(arguments[0] + " .dots"), picture = dots.closest("figure > svg");
picture.scrollIntoView({ block: "center" });
const { left, top } = picture.getBoundingClientRect();
const moves = [...dots.getAttribute("d").matchAll(/M([\\d.]+),([\\d.]+)/g)];
return moves.map(([, x, y]) => [left + Number(x), top + Number(y)]);
"""


def mirror(*angles):
    return polished(*angles) * 1e-3


def numbers(text):
    return [
        float(found)
        for found in re.findall(r"-?\d[\d.]*(?:e-?\d+)?(?<!\.)", text.replace("−", "-").replace(",", ""))
    ]


def fit(name, material, spots, **options):
    write_table(f"{name}.csv", material, in_plane(spots), **options)
    run("brdf-factorize", f"{name}.csv", "-o", name, "--layout", "compact", "--report")


class Charts(Page):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        fit("mirror", mirror, FINE_STEPS)

    def dots(self, chart):
        browser.settle(self.browser)
        return np.array(self.browser.execute_script(PLACES_OF_DOTS, chart))

    def mouse(self, kind, place, **more):
        event = {"type": kind, "x": place[0], "y": place[1], **more}
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", event)

    def read(self, chart):
        browser.settle(self.browser)
        return self.text(f"{chart} output")

    def press(self, chart, keys):
        self.browser.execute_script("arguments[0].focus()", self.find(f"{chart} svg"))
        ActionChains(self.browser).send_keys(keys).perform()
        return self.read(chart)

    def assert_reads_sample(self, text, angle=None):
        self.assertRegex(text, "^Sample at .*Fit there")
        own, value, fitted = numbers(text)
        self.assertEqual(own, own if angle is None else angle)
        angles = in_plane([(30, own)])
        self.assertAlmostEqual(value / mirror(*angles[0])[0], 1, 4)
        self.assertAlmostEqual(fitted / evaluate("mirror", angles)[0, 1], 1, 2)

    def test_the_pointer_reads_the_peak_and_after_a_drag_each_sample(self):
        self.open("mirror/report.html", 1300)
        dots = self.dots(LOBE)
        peak = dots[dots[:, 1].argmin()]
        self.mouse("mouseMoved", peak)
        self.assert_reads_sample(self.read(LOBE), 30)
        self.mouse("mousePressed", peak - [7, 0], button="left", clickCount=1)
        self.mouse("mouseMoved", peak + [7, 0], button="left")
        self.mouse("mouseReleased", peak + [7, 0], button="left", clickCount=1)
        dots, angles = self.dots(LOBE), []
        top = dots[:, 1].argmin()
        for place in dots[top - 2 : top + 3]:
            self.mouse("mouseMoved", place)
            self.assert_reads_sample(self.read(LOBE))
            angles.append(numbers(self.read(LOBE))[0])
        self.assertEqual(angles, [29.8, 29.9, 30, 30.1, 30.2])

    def test_the_keyboard_steps_through_samples_and_zooms(self):
        self.open("mirror/report.html")
        self.assert_reads_sample(self.press(LOBE, Keys.RIGHT), 30)
        self.assert_reads_sample(self.press(LOBE, "+++" + Keys.RIGHT), 30.1)
        self.assertLess(len(self.dots(LOBE)), 30)
        self.assert_reads_sample(self.press(LOBE, Keys.HOME), -85)
        self.press(LOBE, "0")
        self.assertEqual(self.text(f"{LOBE} .x-tick"), "−90°")
        ActionChains(self.browser).key_down(Keys.SHIFT).send_keys(Keys.RIGHT).key_up(Keys.SHIFT).perform()
        self.assertRegex(self.read(LOBE), r"^Fit at .* The true value is likely between \S+ and \S+$")
        self.assertRegex(
            self.press("#incidences", Keys.HOME), "^Light at 30°: .* at the samples, .* expected"
        )
        self.assertRegex(self.press("#albedo", Keys.HOME), "^Fit at 0°")

    def test_a_tap_on_a_phone_reads_a_sample_in_full(self):
        self.open("mirror/report.html", 320)
        dots = self.dots(LOBE)
        x, y = dots[dots[:, 1].argmin()]
        for kind, points in ("touchStart", [{"x": x, "y": y}]), ("touchEnd", []):
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.assert_reads_sample(self.read(LOBE), 30)
        readout = self.find(f"{LOBE} output")
        for side in "Width", "Height":
            self.assertEqual(readout.get_property(f"scroll{side}"), readout.get_property(f"client{side}"))
        for _ in range(3):
            self.find(f"{LOBE} [title='Zoom in']").click()
        self.assertLess(len(self.dots(LOBE)), 30)

    def test_the_scales_follow_a_mirror_and_every_row_is_saved(self):
        self.open("mirror/report.html")
        truth = mirror(*np.transpose(in_plane(FINE_STEPS)))[:, 0]
        self.assertLess(truth.min(), 1e-6)
        self.assertNotIn("l2.5,4", self.find(f"{LOBE} .dots").get_attribute("d"))
        # A slope of -2 is a straight line on both logarithmic scales.
        tail = self.dots("#beta")
        tail = tail[tail[:, 0] > tail[:, 0].min() + 0.5 * np.ptp(tail[:, 0])]
        self.assertGreater(np.corrcoef(tail.T)[0, 1], 0.9999)
        self.assertEqual(numbers(self.press("#beta", Keys.RIGHT))[:4], [30, 0, 30, 0.5])
        self.assertEqual(numbers(self.press("#beta", Keys.END))[:3], [45, 1.703, -85])
        rows = [row for row in self.saved_rows("#lobes-save") if row["kind"] == "measured"]
        self.assertEqual([(row["theta_i"], row["signed_angle"]) for row in rows], FINE_STEPS)
        np.testing.assert_allclose([row["g"] for row in rows], truth, rtol=1e-5)
        self.assertEqual(self.text("#lobes-note"), "All 3,402 samples lie on these curves.")

    def test_each_of_many_scans_can_be_chosen(self):
        fit("many", specimens.grey, [(i, o) for i in range(2, 62, 2) for o in range(-60, 61, 20)])
        self.open("many/report.html")
        self.assertIn("20 of 32 incidences are shown", self.text("#lobes-note"))
        self.find("#lobe-choices [value=all]").click()
        browser.settle(self.browser)
        self.assertEqual((self.count("#lobes .dots"), self.count("#coverage svg")), (30, 30))
        self.find("#lobe-choices [value=none]").click()
        self.find("[name=scan][value='34']").click()
        self.assertEqual(
            (self.count("#lobes .chart"), self.text("#lobes figcaption span")), (1, "Light at 34°")
        )

    def test_bands_are_offered_as_read_and_means_are_named(self):
        spots = [(i, o) for i in (20, 50) for o in range(-70, 71, 10)]
        fit("cyan", specimens.cyan, spots)
        self.open("cyan/report.html")
        self.assertIn("as sRGB", self.press(LOBE, Keys.HOME))
        self.assertIn("converted to sRGB", self.text("#lobes-values"))
        Select(self.find("#band")).select_by_visible_text("500 nm, as read")
        browser.settle(self.browser)
        self.assertIn("Sample at −70°: 0.2 as read at 500 nm.", self.press(LOBE, Keys.HOME))
        self.assertIn("at 450 nm", self.press("#bands", Keys.HOME))
        rows = [
            [row[f"{band}nm"] for band in specimens.BANDS]
            for row in self.saved_rows("#lobes-save")
            if row["kind"] == "measured"
        ]
        np.testing.assert_allclose(rows, specimens.cyan(*np.transpose(in_plane(spots))), rtol=1e-5)

        bands = np.arange(400, 720, 5)
        fit("fine", lambda *angles: specimens.grey(*angles) * bands / 1000, spots, bands=bands)
        self.open("fine/report.html")
        self.assertIn("64 wavelengths are averaged into 32 bands", self.text("#lobes-note"))
        self.assertEqual(self.text("#band [value='0']"), "Mean around 402.5 nm")
        self.assertIn("mean_402.5nm", self.saved_rows("#bands-save")[0])


if __name__ == "__main__":
    unittest.main()
