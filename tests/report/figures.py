"""The numbers in the report, against materials that are known. usage: figures.py FOLDER_OF_THE_PROGRAMS"""

import json
import os
import re
import unittest
from pathlib import Path

import numpy as np
import specimens
from specimens import cyan, evaluate, grey, grid, run, true_albedo, write_table


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', Path(page).read_text())[1])


def fit(name, *arguments):
    run("brdf-factorize", *arguments, "-o", name, "--report")
    return data_of(f"{name}/report.html")


def log_errors(fitted, truth):
    return np.log((fitted + 0.001) / (truth + 0.001))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def measured_albedo(data):
    return {row["theta"]: row for row in data["albedo"]["rows"] if "source" in row}


class Figures(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        specimens.enter_scratch_folder(cls)

    def test_a_spectral_grid(self):
        write_table("cyan.csv", cyan, grid((10, 30, 50), range(5, 81, 5), range(0, 181, 10)))
        data = fit("cyan", "cyan.csv")
        # Where red is negative both ways, it adds nothing.
        self.assertTrue(0.95 * np.sqrt(2 / 3) < data["reciprocity"] / np.log(1.05) < 1, data["reciprocity"])
        self.assertEqual(data["bands"]["nanometres"], specimens.BANDS)
        albedo = measured_albedo(data)
        self.assertEqual(list(albedo), [10, 30, 50])
        for theta, row in albedo.items():
            np.testing.assert_allclose(row["bands"], true_albedo(cyan, theta), rtol=0.03)
            self.assertGreater(row["covered"], 0.95)
        self.assertEqual([at["samples"] for at in data["errors"]["incidences"]], [304] * 3)
        recorded = [fold["log_rms"] for fold in data["fit"]["left_out_incidences"]]
        self.assertEqual([at["left_out"] for at in data["errors"]["incidences"]], recorded)

        # By the cosine of the light, the curve adds up to the figure that leads the page.
        angles, errors = np.transpose(data["errors"]["curve"])
        whole = np.sqrt(np.average(errors**2, weights=np.sin(np.radians(2 * angles))))
        self.assertAlmostEqual(whole / data["fit"]["expected_log_rms"], 1, delta=0.25)

    def test_a_dozen_samples(self):
        angles = specimens.in_plane(specimens.HANDHELD)
        write_table("dozen.csv", grey, angles)
        data = fit("dozen", "dozen.csv")
        self.assertIsNone(data["reciprocity"])
        lobes = {lobe["theta"]: lobe for lobe in data["planes"][0]["lobes"]}
        drawn = [(theta, point[0]) for theta, lobe in lobes.items() for point in lobe["points"]]
        self.assertCountEqual(drawn, specimens.HANDHELD)
        self.assertEqual([theta for theta, lobe in lobes.items() if lobe["gaps"]], [15, 45])
        self.assertEqual(lobes[45]["supported"], [[-66, -64], [-31, -29], [-1, 61]])
        self.assertEqual(lobes[80]["supported"], [])
        doubt = {theta: np.array(lobe["curve"])[:, 4] for theta, lobe in lobes.items()}
        self.assertGreater(rms(doubt[80]), 1.2 * rms(doubt[45]))
        self.assertTrue(all(row["covered"] < 0.6 for row in measured_albedo(data).values()))
        self.assertIsNone(data["pictures"]["spheres"]["source"])

        angles = np.array(angles)
        errors = log_errors(evaluate("dozen", angles), grey(*angles.T))
        for at in data["errors"]["incidences"]:
            self.assertAlmostEqual(at["residual"], rms(errors[angles[:, 0] == at["theta"]]), delta=1e-4)

    def test_a_narrow_highlight_in_one_plane_measures_no_albedo_and_leaves_gaps(self):
        spots = [(i, o) for i in (5, 40, 60) for o in range(-80, 81)]
        write_table(
            "plane.csv",
            lambda *angles: specimens.polished(*angles, peak=20, knee=0.03) ** 2,
            specimens.in_plane(spots),
        )
        data = fit("plane", "plane.csv", "--layout", "compact")
        self.assertEqual([row["covered"] for row in measured_albedo(data).values()], [0] * 3)
        self.assertGreater(
            min(lobe["gaps"]["share"] for lobe in data["planes"][0]["lobes"] if lobe["gaps"]), 0.85
        )

    def test_a_scan_too_large_for_the_page_keeps_its_extremes(self):
        write_table("huge.csv", grey, specimens.in_plane(specimens.HANDHELD))
        run("brdf-factorize", "huge.csv", "-o", "huge", "--layout", "compact")
        values = np.full((280001, 1), 0.1)
        values[[77777, 123457], 0] = 500, 0.002
        write_table(
            "huge.csv", lambda *_: values, specimens.in_plane((30, k / 2000 - 70) for k in range(280001))
        )
        run("brdf-factorize", "export", "huge", "--to", "html", "-o", "huge.html")
        (lobe,) = (lobe for lobe in data_of("huge.html")["planes"][0]["lobes"] if lobe["points"])
        self.assertEqual(lobe["inPlane"], 280001)
        self.assertLess(len(lobe["points"]), 270000)
        self.assertEqual({point[1] for point in lobe["points"]}, {0.1, 500, 0.002})

    def test_scattered_incidences_in_two_files(self):
        angles = np.random.default_rng(1).uniform(0, [60, 360, 80, 360], (600, 4))
        os.mkdir("private")
        write_table("private/a.csv", grey, angles[:300])
        write_table("private/b.csv", grey, angles[300:])
        run(
            "brdf-factorize",
            "private/a.csv",
            "private/b.csv",
            "--isotropic",
            "--scale",
            "0.5",
            "-o",
            "joined",
        )
        self.assertEqual(run("brdf-factorize", "export", "joined", "--to", "html", "-o", "j.html").stderr, "")
        self.assertNotIn("private", Path("j.html").read_text())
        data = data_of("j.html")
        incidences = data["errors"]["incidences"]
        self.assertEqual((len(incidences), sum(at["samples"] for at in incidences)), (12, 600))
        self.assertTrue(all(at["least"] < at["theta"] < at["most"] < at["least"] + 5 for at in incidences))
        points = np.array([point for lobe in data["planes"][0]["lobes"] for point in lobe["points"]])
        np.testing.assert_allclose(points[:, 1], 0.5 * grey(*points[:, 4:8].T)[:, 0], rtol=1e-3)

    def test_reciprocity_counts_true_twins_however_few(self):
        def reciprocity(material, angles):
            write_table("twins.csv", material, angles)
            return json.loads(run("brdf-factorize", "info", "twins.csv", "--json").stdout)["reciprocity"]

        turntable = grid((20, 50), (20, 50), range(0, 360, 45), turns=range(0, 360, 45))
        self.assertLess(reciprocity(specimens.brushed, turntable), 1e-4)
        many = grid((10,), np.arange(30, 80, 0.5), range(0, 360, 2))
        twins = [(10, 0, 20, 90), (20, 0, 10, 90)]
        angles = many[:3] + twins + many[3:]
        self.assertAlmostEqual(reciprocity(lambda i, *_: 0.01 * i[:, None], angles), np.log(0.201 / 0.101), 3)

    def test_a_model_has_its_true_error_and_no_band(self):
        data = fit(
            "model", "ggx:ax=0.1,ay=0.3", "--layout", "classic", "--samples", "5000", "--smoothness", "0.03"
        )
        angles, errors = np.transpose(data["errors"]["curve"])
        whole = np.sqrt(np.average(errors**2, weights=np.sin(np.radians(2 * angles))))
        self.assertAlmostEqual(whole / data["fit"]["log_rms"], 1, delta=0.15)
        self.assertLess(data["reciprocity"], 1e-5)
        self.assertEqual([plane["azimuth"] for plane in data["planes"]], [0, 90])
        self.assertEqual({row[4] for row in data["planes"][0]["lobes"][0]["curve"]}, {None})


if __name__ == "__main__":
    unittest.main()
