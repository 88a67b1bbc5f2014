"""The report in headless Chromium. usage: report.py FOLDER_OF_THE_PROGRAMS"""

import base64
import json
import os
import shutil
import unittest
from pathlib import Path

import browser
import numpy as np
import specimens
from page import Page
from selenium.webdriver import ActionChains, Keys
from specimens import grey, grid, run, write_table

QUICKLY = ["--samples", "5000", "--smoothness", "0.03"]
HOSTILE_NAME = "<img src=x onerror=alert(1)> \"'&amp; {{script}} <!--<script> é.csv"
HOSTILE_TEXT = "</script><script>alert(2)</script> */ ${alert(3)} {{data}} \u2028 \\"
HOSTILE_INSTRUMENT = "@SUM(A1) <b>Gonio</b>"

READ_PIXELS = """
const picture = document.querySelector(arguments[0]);
const side = picture.naturalWidth ?? picture.width;
const context = new OffscreenCanvas(side, side).getContext("2d");
context.drawImage(picture, 0, 0);
const bytes = context.getImageData(0, 0, side, side).data;
return [side, btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))];
"""


def centre_of_highlight(pixels):
    brightness = pixels.sum(-1)
    return np.argwhere(brightness >= np.quantile(brightness, 0.998)).mean(0)[::-1] / len(pixels)


class Report(Page):
    flags = ()

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        model = "ward:ax=0.15,ay=0.3,ks=0.15,kd=0.3/0.1/0.05"
        run("brdf-factorize", model, "-o", "brushed", "--report", *QUICKLY)

    def pixels(self, selector="#view"):
        browser.settle(self.browser)
        side, encoded = self.browser.execute_script(READ_PIXELS, selector)
        return (
            np.frombuffer(base64.b64decode(encoded), np.uint8).reshape(side, side, 4)[..., :3].astype(float)
        )

    def drag(self, start, end):
        view, chain = self.find("#view"), ActionChains(self.browser, duration=0)
        chain.move_to_element_with_offset(view, *start).click_and_hold()
        chain.move_to_element_with_offset(view, *end).release().perform()

    def assert_view_is_what_brdf_render_draws(self):
        shown = self.pixels()
        Path("scene.json").write_text(self.text("#scene").replace("MATERIAL", "brushed"))
        run("brdf-render", "scene.json", "-o", "scene.pfm")
        linear = np.fromfile("scene.pfm", "<f4", offset=Path("scene.pfm").stat().st_size - 4 * shown.size)
        linear = np.clip(linear.reshape(shown.shape)[::-1], 0, 1)
        drawn = 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
        self.assertGreater(drawn.std(), 20)
        difference = np.abs(shown - drawn)
        self.assertLess(np.quantile(difference, 0.98), 1.5)
        psnr = 20 * np.log10(255 / np.sqrt((difference**2).mean()))
        print(f"the view against brdf-render: {psnr:.1f} dB")
        self.assertGreater(psnr, 47)

    def test_the_view_follows_drags_and_agrees_with_brdf_render(self):
        self.open("brushed/report.html")
        before = self.pixels()
        self.assert_view_is_what_brdf_render_draws()

        self.find("[name=drag][value=object]").click()
        self.drag((40, 60), (110, 10))
        self.assertGreater(np.abs(self.pixels() - before).mean(), 5)
        self.assert_view_is_what_brdf_render_draws()

        self.find("[name=shape][value=sphere]").click()
        self.find("[name=drag][value=light]").click()
        self.assertTrue((centre_of_highlight(self.pixels()) < 0.47).all())
        self.drag((0, 0), (90, 90))
        lower_right = centre_of_highlight(self.pixels())
        self.assertTrue((lower_right > 0.53).all())
        self.find("#view").send_keys(Keys.ARROW_UP * 8)
        self.assertLess(centre_of_highlight(self.pixels())[1], lower_right[1] - 0.03)
        self.assert_view_is_what_brdf_render_draws()

    def test_a_phone_shows_every_figure_without_scrolling_sideways(self):
        self.open("brushed/report.html", 320)
        self.assertEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 320)
        material = json.loads(Path("brushed/material.json").read_text())
        self.assertEqual(self.count("#maps img"), len(material["maps"]))
        self.assertEqual((self.count("#spheres img"), self.count("#slices img")), (3, 3))
        self.assertEqual((self.count("#lobes .curve"), self.count("#albedo .curve")), (12, 3))
        self.assertIn(f"{material['fit']['sphere_psnr']:.1f}", self.text("#errors"))
        self.assertNotRegex(self.find("body").text, r"NaN|undefined|null|\{\{")
        self.assertEqual(self.count("#lobes .band, #lobes .guess, #lobes .unmeasured"), 0)
        source, fit = (self.pixels(f"#spheres img[alt={title}]") for title in ("Source", "Fit"))
        self.assertTrue(source.std() > 20 and 0 < np.abs(source - fit).mean() < 2)

        along = self.find("#lobes .curve").get_attribute("d")
        self.browser.execute_script("arguments[0].click()", self.find("[name=plane][value='1']"))
        browser.settle(self.browser)
        self.assertNotEqual(self.find("#lobes .plane:not(.on-paper) .curve").get_attribute("d"), along)

    def test_after_back_the_controls_say_what_is_shown(self):
        self.open("brushed/report.html")
        self.find("[name=plane][value='1']").click()
        self.find("[name=exposure]").send_keys(Keys.ARROW_RIGHT * 3)
        self.browser.get(Path("brushed/material.json").resolve().as_uri())
        self.browser.back()
        browser.settle(self.browser)
        shown = self.text("#lobes .plane:not(.on-paper) h3")
        self.assertEqual(self.text("#planes label:has(:checked)"), shown)
        self.assertEqual(
            float(self.text("[name=stops]")), float(self.find("[name=exposure]").get_property("value"))
        )

    def test_the_scene_is_saved_as_it_is_shown(self):
        self.open("brushed/report.html")
        self.find("[name=shape][value=sphere]").click()
        browser.settle(self.browser)
        scene = json.loads(self.saved("#controls", ".json"))
        self.assertEqual((scene, scene["objects"][0]["shape"]), (json.loads(self.text("#scene")), "sphere"))

    def test_a_file_that_is_read_as_reciprocal_has_no_reciprocity_error(self):
        run("brdf-factorize", "export", "brushed", "--to", "rgl", "-o", "brushed.bsdf")
        run("brdf-factorize", "brushed.bsdf", "-o", "rgl", "--layout", "classic", "--report", *QUICKLY)
        self.open("rgl/report.html")
        self.assertRegex(self.facts()["Reciprocity error"], "^Not known: the file is read with one value")

    def test_what_the_fit_recorded_is_shown(self):
        description = Path(shutil.copytree("brushed", "recorded")) / "material.json"
        material = json.loads(description.read_text())
        overruled = [{"reason": "far_below", "readings": 1200}, {"reason": "reciprocity", "readings": 3}]
        material["fit"].update(
            floor=2e-7, explanation="beta", completed=True, overruled=overruled, wavelength=1550
        )
        material["fit"]["source"]["stated_tis"] = [
            {"theta_i": 30, "stated": 0.04, "integrated": 0.05, "fitted": 0.06}
        ]
        description.write_text(json.dumps(material))
        run("brdf-factorize", "export", "recorded", "--to", "html", "-o", "recorded.html")
        self.open("recorded.html")
        facts = self.facts()
        self.assertEqual((facts["Wavelength"], self.text(".floor")), ("1550 nm", "2e−7"))
        self.assertRegex(facts["Overruled"], "^1,200 for lying far below .*, 3 for breaking reciprocity$")
        self.assertIn("polished surface", self.text("#facts"))
        self.assertEqual(self.find("#totals tbody").text.split(), ["30°", "0.0400", "0.0500", "0.0600"])

    def test_samples_gaps_and_users_text(self):
        title = f"Instrument: {HOSTILE_INSTRUMENT}\nDate: 2024-03-05\n"
        write_table(HOSTILE_NAME, grey, grid((10, 30, 50), range(5, 61, 5), range(0, 181, 15)), title)
        run("brdf-factorize", HOSTILE_NAME, "-o", "table", "--layout", "compact")
        description = Path("table/material.json")
        material = json.loads(description.read_text())
        material["fit"]["source"].update(description=HOSTILE_TEXT, notes=[HOSTILE_TEXT])
        material["fit"].update(warnings=[HOSTILE_TEXT], layout=HOSTILE_TEXT)
        description.write_text(json.dumps(material))
        run("brdf-factorize", "export", "table", "--to", "html", "-o", "table.html")
        self.assertNotIn(os.getcwd(), Path("table.html").read_text())

        self.open("table.html", 320)
        self.assertEqual((self.text("h1"), self.text(".description")), (HOSTILE_NAME, HOSTILE_TEXT))
        self.assertEqual((self.text("#notices"), self.text("#facts dd")), (HOSTILE_TEXT, HOSTILE_TEXT))
        self.assertEqual((self.count("script"), self.count("img[src=x]"), self.count("#view")), (2, 0, 1))
        self.assertEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 320)

        self.assertEqual(self.text("#credits"), f"{HOSTILE_INSTRUMENT} · 2024-03-05")
        self.assertEqual(self.facts()["Instrument"], HOSTILE_INSTRUMENT)

        lobes = json.loads(self.text("#data"))["planes"][0]["lobes"]
        measured = [one for one in lobes if one["points"]]
        self.assertEqual(
            [(one["theta"], len(one["points"])) for one in measured], [(10, 24), (30, 24), (50, 24)]
        )
        for angle, value, *_ in measured[1]["points"]:
            self.assertAlmostEqual(value, grey(30, 0, angle, 180)[0], 3)
        self.assertTrue(0.1 < measured[1]["gaps"]["share"] < 0.5)
        self.assertEqual((self.count("#coverage svg"), self.count("#lobes .dots")), (3, 3))
        self.assertEqual((len(lobes), self.count("#lobes .band"), self.count("#lobes .predicted")), (5, 5, 2))
        self.assertEqual(
            (self.count(".predicted .guess"), self.count(".predicted :is(.curve, .dots)")), (2, 0)
        )
        self.assertEqual(self.count("#incidences tbody tr"), 3)

        rows = self.saved_rows("#lobes-save")
        self.assertEqual(sum(row["kind"] == "measured" for row in rows), 72)
        curves = [row for row in rows if row["kind"] != "measured"]
        angles = [[row[key] for key in ("theta_i", "phi_i", "theta_o", "phi_o")] for row in curves]
        np.testing.assert_allclose(
            [row["g"] for row in curves], specimens.evaluate("table", angles)[:, 1], rtol=1e-3
        )
        for row in curves:
            self.assertTrue(row["g_low"] < row["g"] < row["g_high"])
            self.assertEqual(
                row["kind"] == "fit", row["theta_i"] in (10, 30, 50) and row["theta_o"] <= 61.001
            )
        self.assertEqual(
            [row["theta_i"] for row in self.saved_rows("#incidences-save") if row["kind"] == "at_samples"],
            [10, 30, 50],
        )

    def test_the_expected_error_leads_and_spectra_are_shown(self):
        write_table("cyan.csv", specimens.cyan, grid((10, 30, 50), range(10, 81, 10), range(0, 181, 15)))
        fit = json.loads(run("brdf-factorize", "cyan.csv", "-o", "cyan", "--report", "--json").stdout)
        self.open("cyan/report.html", 320)
        self.assertEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 320)
        self.assertNotRegex(self.find("body").text, r"NaN|undefined|null|false")
        self.assertEqual((self.text("#figures dt"), self.text("#errors h3")), ("Expected log-RMS",) * 2)
        self.assertAlmostEqual(float(self.text("#figures dd")) / fit["expected_log_rms"], 1, delta=0.05)
        facts = self.facts()
        self.assertIn(f"{fit['values_negative']}, all from the conversion to sRGB", facts["Negative values"])
        self.assertRegex(facts["Reciprocity error"], r"^0\.04\d log-RMS")
        self.assertEqual(facts["Date"], "Not stated in the file")
        self.assertEqual((self.text("#bands .key"), self.count("#bands .dots")), ("10°30°50°", 3))
        self.assertEqual((self.count("#spheres img[alt=Source]"), self.count("#spheres .doubt")), (0, 1))
        measured = [row for row in self.saved_rows("#bands-save") if row["kind"] == "measured"]
        truth = [specimens.true_albedo(specimens.cyan, theta)[1] for theta in (10, 30, 50)]
        np.testing.assert_allclose([row["500nm"] for row in measured], truth, rtol=0.03)

    def test_scans_in_one_plane_do_not_measure_an_albedo(self):
        spots = [(i, o) for i in (20, 60) for o in range(-80, 81, 4)]
        write_table("scans.csv", lambda *angles: specimens.cyan(*angles) - 0.003, specimens.in_plane(spots))
        run("brdf-factorize", "scans.csv", "-o", "scans", "--report")
        self.open("scans/report.html")
        self.assertEqual((self.count("#albedo :is(.dots, .curve)"), self.count("#albedo .guess")), (0, 3))
        self.assertEqual((self.count("#bands :is(.dots, .curve)"), self.count("#bands .guess")), (0, 2))
        self.assertEqual(
            {row["kind"] for row in self.saved_rows("#albedo-save")}, {"extrapolated", "estimated"}
        )
        self.assertEqual(self.text("#albedo tbody").count("one plane"), 2)
        self.assertNotIn("all from the conversion", self.facts()["Negative values"])

    def test_a_turntable_shows_its_axis_and_the_planes_that_were_measured(self):
        angles = grid((20, 50), range(10, 71, 10), range(0, 360, 20), turns=range(0, 180, 45))
        write_table("turned.csv", specimens.brushed, angles)
        run("brdf-factorize", "turned.csv", "-o", "turned", "--layout", "compact", "--report")
        self.open("turned/report.html")
        shown = self.text("#tags").split("axis at ")[1].split("°")[0]
        self.assertAlmostEqual(float(shown), 30, delta=3)
        self.assertIn(f"The axis is at {shown}°", self.facts()["Anisotropy"])
        self.assertEqual(self.find("#planes").text.split(), ["Along,", "45°", "Across,", "135°", "0°", "90°"])
        measured = [row for row in self.saved_rows("#lobes-save") if row["kind"] == "measured"]
        self.assertEqual((len(measured), {row["phi_i"] for row in measured}), (112, {0, 45, 90, 135}))

    def test_the_maps_of_a_sum_are_shown_by_product(self):
        layout = "along-across:16@5,difference:12,+half:24@10"
        run("brdf-factorize", "ashikhmin-shirley", "-o", "sum", "--layout", layout, "--report", *QUICKLY)
        self.open("sum/report.html")
        headings = [heading.text for heading in self.browser.find_elements("css selector", "#maps h3")]
        self.assertEqual(
            headings,
            ["First product", "along-across", "difference", "Second product, which is added", "half"],
        )
        self.assertRegex(self.text("#formula"), "^the first product, plus (an offset, plus )?the second$")

    def test_a_source_that_changed_or_is_gone_is_named_on_the_page(self):
        source = Path(shutil.copytree("brushed", "source"))
        run("brdf-factorize", source, "-o", "moved", "--layout", "classic", *QUICKLY)
        export = ["brdf-factorize", "export", "moved", "--to", "html", "-o", "moved.html"]
        self.assertEqual(run(*export).stderr, "")
        description = source / "material.json"
        description.write_text(json.dumps({**json.loads(description.read_text()), "offset": 1}))
        self.assertIn("changed since the fit", run(*export).stderr)
        shutil.rmtree(source)
        self.assertIn("could not be opened", run(*export).stderr)
        self.open("moved.html")
        self.assertIn("could not be opened", self.text("#notices"))
        self.assertEqual((self.count("#spheres img"), self.count("#lobes .curve")), (1, 12))

        # A material from release 0.1 has no expected error.
        description = Path("moved/material.json")
        material = json.loads(description.read_text())
        for key in ("expected_log_rms", "left_out_incidences", "anisotropy_axis"):
            del material["fit"][key]
        description.write_text(json.dumps(material))
        run(*export)
        self.open("moved.html")
        self.assertEqual(self.text("#figures dt"), "log-RMS error")
        self.assertNotRegex(self.find("body").text, r"NaN|undefined|null")


if __name__ == "__main__":
    unittest.main()
