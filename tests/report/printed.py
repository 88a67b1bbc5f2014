"""The report as a PDF, printed from a desktop's window. usage: printed.py FOLDER_OF_THE_PROGRAMS"""

import base64
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import browser
import numpy as np
import specimens
from page import Page
from specimens import run, write_table

PAPERS = {"A4": (8.27, 11.69), "Letter": (8.5, 11)}  # in inches
MOST_PAGES = 6

# A section's heading, and words of its first figure.
OPENINGS = {
    "Error by incidence": "log-RMS by the angle",
    "Lobes": "−90°",
    "About the mirror direction": "against |β",
    "Albedo": "By the angle of the light",
    "Maps": "texels",
}


def poppler(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


def darkness_left_of(word, pdf):
    """The darkest pixel just before the word's first place, from 0 to 255."""
    for number, page in enumerate(poppler("pdftotext", "-bbox", pdf, "-").decode().split("<page ")[1:], 1):
        if found := re.search(rf'xMin="([\d.]+)" yMin="([\d.]+)"[^>]*>{word}', page):
            x, y = (round(float(at)) for at in found.groups())
            box = f"-f {number} -l {number} -r 72 -x {x - 20} -y {y} -W 16 -H 9 -gray".split()
            return 255 - np.frombuffer(poppler("pdftoppm", *box, pdf)[-16 * 9 :], np.uint8).min()
    raise AssertionError(f"{word} is not printed")


class Printed(Page):
    def print_on(self, paper):
        width, height = PAPERS[paper]
        options = {"paperWidth": width, "paperHeight": height, "printBackground": False}
        pdf = f"{paper}.pdf"
        Path(pdf).write_bytes(
            base64.b64decode(self.browser.execute_cdp_cmd("Page.printToPDF", options)["data"])
        )
        return pdf, poppler("pdftotext", "-layout", pdf, "-").decode().split("\f")[:-1]

    def assert_whole(self, pages, lobes):
        self.assertLessEqual(len(pages), MOST_PAGES)
        text = "".join(pages)
        self.assertEqual(len(re.findall(r"0° +15° +30° +45° +60° +75° +90°", text)), 2)
        self.assertEqual(text.count("−90°"), lobes)
        self.assertNotRegex(text, "Save|Drag")
        for page in pages:
            discs = len(re.findall("% in gaps|no gaps", page))
            self.assertEqual(page.count("Light at") - discs, page.count("−90°"))
        for heading, figure in OPENINGS.items():
            (page,) = (page for page in pages if re.search(f"^ *{heading}$", page, re.MULTILINE))
            self.assertIn(figure, page)

    def test_fifteen_scans(self):
        spots = [(i, o) for i in range(0, 71, 5) for o in range(-80, 81, 10)]
        write_table("scans.csv", specimens.grey, specimens.in_plane(spots))
        run("brdf-factorize", "scans.csv", "-o", "scans", "--layout", "compact", "--report")
        self.open("scans/report.html", 1600)
        on_screen = self.find("#albedo svg").get_dom_attribute("viewBox")
        for paper in PAPERS:
            with self.subTest(paper):
                pdf, pages = self.print_on(paper)
                self.assert_whole(pages, lobes=16)
                for key in "Extrapolated", "Uncertainty", "Measured":
                    self.assertGreater(darkness_left_of(key, pdf), 20)
        browser.settle(self.browser)
        self.assertEqual(self.find("#albedo svg").get_dom_attribute("viewBox"), on_screen)

    def test_an_anisotropic_material_shows_both_planes(self):
        quickly = ["--layout", "classic", "--samples", "5000", "--smoothness", "0.03"]
        run("brdf-factorize", "ggx:ax=0.1,ay=0.3", "-o", "brushed", "--report", *quickly)
        self.open("brushed/report.html", 1600)
        for paper in PAPERS:
            with self.subTest(paper):
                _, pages = self.print_on(paper)
                self.assert_whole(pages, lobes=8)
                self.assertEqual(re.findall(r"(Along|Across), \d+°", "".join(pages)), ["Along", "Across"] * 2)


if __name__ == "__main__":
    if not shutil.which("pdftotext"):
        print("skipped: this needs Poppler's tools; scripts/setup browser installs them")
        sys.exit(browser.SKIP)
    unittest.main()
