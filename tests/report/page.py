"""What the tests of the page share: a browser, and ways to read what it shows and saves."""

import csv
import tempfile
import time
import unittest
from pathlib import Path

import browser
import specimens

WORDS_OF_THE_CSV = {"fit", "extrapolated", "measured", "estimated", "expected", "at_samples", "left_out"}


class Page(unittest.TestCase):
    # Charts are drawn far faster without the software GPU, which only the live view needs.
    flags = ("--disable-gpu", "--disable-3d-apis")

    @classmethod
    def setUpClass(cls):
        specimens.enter_scratch_folder(cls)
        # A page that is kept whole for Back would hide what a browser restores in one that is not.
        cls.browser = browser.start("--disable-back-forward-cache", *cls.flags)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        logged = self.browser.get_log("browser")
        self.assertEqual([entry for entry in logged if "GPU stall" not in entry["message"]], [])

    def open(self, path, width=900):
        browser.set_screen(self.browser, width, 800)
        self.browser.get(Path(path).resolve().as_uri())
        browser.settle(self.browser)

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        return self.find(selector).get_property("textContent")

    def count(self, selector):
        return len(self.browser.find_elements("css selector", selector))

    def facts(self):
        rows = self.browser.find_elements("css selector", "#counts > div")
        return dict(row.text.split("\n", 1) for row in rows)

    def saved(self, selector, ending):
        """Clicks a Save button, and reads what the browser saves."""
        folder = Path(tempfile.mkdtemp(dir=".")).resolve()
        self.browser.execute_cdp_cmd(
            "Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)}
        )
        self.find(f"{selector} .save").click()
        deadline = time.monotonic() + 60
        while (
            not any(path.stat().st_size for path in folder.glob(f"*{ending}")) and time.monotonic() < deadline
        ):
            time.sleep(0.05)
        (path,) = folder.glob(f"*{ending}")
        self.assertRegex(path.stem, r"^\w+-\w+$")
        return path.read_text()

    def saved_rows(self, selector):
        rows = list(csv.DictReader(self.saved(selector, ".csv").splitlines()))
        self.assertLessEqual({row["kind"] for row in rows}, WORDS_OF_THE_CSV)
        return [
            {key: cell if key == "kind" else float(cell or "nan") for key, cell in row.items()}
            for row in rows
        ]
