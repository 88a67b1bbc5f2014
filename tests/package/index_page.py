"""A batch's index page in headless Chromium. usage: index_page.py FOLDER_OF_THE_PROGRAMS"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import browser
from selenium.webdriver.support.ui import Select, WebDriverWait

PROGRAM = Path(sys.argv.pop(1)).resolve() / "brdf-factorize"
LONG = "aniso_brushed_aluminium_lacquered_spectral_rgb"
# Each file's name, and how much its values scatter.
FILES = {"satin_purple_rgb.csv": 0.1, "satin_gold_rgb.txt": 0.4, "Émail bleu.csv": 0, f"{LONG}.csv": 0.2}
BY_NAME = [LONG, "satin_gold_rgb", "satin_purple_rgb", "Émail bleu"]

LINES_OF_A_NAME = """
const lines = new Map(), walker = document.createTreeWalker(arguments[0], NodeFilter.SHOW_TEXT);
for (let node; (node = walker.nextNode()); )
  for (let k = 0; k < node.length; k++) {
    const letter = new Range();
    letter.setStart(node, k);
    letter.setEnd(node, k + 1);
    const top = letter.getBoundingClientRect().top;
    lines.set(top, (lines.get(top) ?? "") + node.data[k]);
  }
return [...lines.values()];
"""


def write_source(path, scatter):
    """A tensor tree, which is fitted much faster than a table of samples."""
    values = " ".join(f"{0.1 * (1 + scatter * (k * 37 % 11 - 5) / 5):.4f}" for k in range(512))
    path.write_text(
        "<WindowElement><IncidentDataStructure>TensorTree3</IncidentDataStructure>"
        "<Wavelength>Visible</Wavelength><WavelengthDataDirection>Reflection Back</WavelengthDataDirection>"
        f"<ScatteringData>{{ {values} }}</ScatteringData></WindowElement>"
    )


class IndexPage(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        folder = Path(scratch.name)
        for name, scatter in FILES.items():
            write_source(folder / name, scatter)
        quickly = ["--layout", "half:8", "--samples", "2000"]
        subprocess.run([PROGRAM, "batch", folder, "-o", folder / "out", *quickly], check=True)
        cls.page = (folder / "out/index.html").as_uri()
        # Back then loads the page afresh and refills its controls, as it does once the cache has let it go.
        cls.browser = browser.start("--disable-features=BackForwardCache")
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self):
        self.browser.get("about:blank")
        self.browser.get(self.page)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def shown(self):
        return [name.text for name in self.browser.find_elements("css selector", "h2") if name.is_displayed()]

    def search(self, words):
        self.find("input").clear()
        self.find("input").send_keys(words)
        return self.shown()

    def test_words_are_found_however_they_are_joined_or_accented(self):
        self.assertEqual(self.shown(), BY_NAME)
        for words in ["satin purple", "Purple  satin", "satin-purple", "satin_purple_rgb.csv"]:
            self.assertEqual(self.search(words), ["satin_purple_rgb"], words)
        self.assertEqual(self.search("satin_gold_rgb.txt"), ["satin_gold_rgb"])
        for words in ["email", "ÉMAIL", "E\u0301mail bleu.csv"]:
            self.assertEqual(self.search(words), ["Émail bleu"], words)
        self.assertEqual(self.find("#found").text, "1 of 4 shown")

    def test_no_match_is_said_in_words(self):
        self.assertEqual(self.search("<i>velvet"), [])
        self.assertEqual(self.find("#found").text, "No material matches “<i>velvet”.")

    def test_after_back_the_list_is_what_the_controls_say(self):
        self.search("rgb")
        Select(self.find("select")).select_by_value("error")
        chosen = ["satin_gold_rgb", LONG, "satin_purple_rgb"]
        self.assertEqual(self.shown(), chosen)
        self.find("h2 a").click()
        self.assertIn("material.json", self.browser.current_url)
        self.browser.back()
        WebDriverWait(self.browser, 10, 0.05).until(lambda _: self.shown() == chosen)
        controls = [self.find(name).get_property("value") for name in ["input", "select"]]
        self.assertEqual(controls, ["rgb", "error"])

    def test_a_long_name_breaks_between_its_words(self):
        for width in [360, 1200]:
            browser.set_screen(self.browser, width, 800)
            lines = self.browser.execute_script(LINES_OF_A_NAME, self.find("h2"))
            self.assertEqual("".join(lines), LONG)
            self.assertGreater(len(lines), 1)
            self.assertEqual({line[-1] for line in lines[:-1]}, {"_"})


unittest.main()
