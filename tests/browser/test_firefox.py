"""A saved page in an installed Firefox. Selenium drives it, as Playwright needs its own build."""

import io
import os
import shutil

import numpy as np
import pandas as pd
import pytest
from hosts import eventually
from PIL import Image
from sharing import MEASURED
from teams import TIMES, teams

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL

FIREFOX = shutil.which("firefox") or shutil.which("firefox-esr")
GECKODRIVER = shutil.which("geckodriver")
pytestmark = pytest.mark.skipif(
    not (FIREFOX and GECKODRIVER), reason="needs firefox and geckodriver on PATH"
)
webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium to drive Firefox")


def pixels_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def places_of(color, pixels):
    """The (x, y) of every pixel near a colour."""
    return np.argwhere(abs(pixels - list(bytes.fromhex(color[1:]))).max(2) < 40)[:, ::-1]


def has_the_teams(png):
    return all(len(places_of(color, pixels_of(png))) > 40 for color in CATEGORICAL[:3])


class Page:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder

    def open(self, explorer):
        self.driver.get(explorer.save_html(self.folder / "page.html").as_uri())
        return self.find(".dygetviz[data-ready=true]")

    def find(self, selector):
        return eventually(lambda: self.driver.find_elements("css selector", selector))[0]

    def download(self, name, suffix):
        """The file that an item of the Download menu makes."""
        item = self.driver.find_element("xpath", f"//details//button[contains(., '{name}')]")
        if not item.is_displayed():
            self.driver.find_element("xpath", "//summary[contains(., 'Download')]").click()
        item.click()

        def finished():
            files = [file for file in self.folder.glob(f"*{suffix}") if file.stat().st_size]
            return not any(self.folder.glob("*.part")) and files

        return eventually(finished)[0].read_bytes()

    def lasso(self, canvas, low, high):
        middle = np.array([canvas.size["width"], canvas.size["height"]]) / 2
        (left, top), (right, bottom) = (np.array([low, high]) - middle).astype(int).tolist()
        actions = webdriver.ActionChains(self.driver, duration=30).key_down(webdriver.Keys.SHIFT)
        actions.move_to_element_with_offset(canvas, left, top).click_and_hold()
        for corner in ((right, top), (right, bottom), (left, bottom)):
            actions.move_to_element_with_offset(canvas, *corner)
        actions.release().key_up(webdriver.Keys.SHIFT).perform()


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    folder = tmp_path_factory.mktemp("firefox")
    options = webdriver.FirefoxOptions()
    options.binary_location, options.enable_bidi = FIREFOX, True
    # Headless Firefox on Linux has no WebGL. Under xvfb-run, the tests draw with it.
    if not os.environ.get("DISPLAY"):
        options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(folder))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    with webdriver.Firefox(options, webdriver.FirefoxService(GECKODRIVER)) as driver:
        driver.set_window_size(1200, 900)
        yield Page(driver, folder)


@pytest.fixture
def page(firefox):
    """Fails the test if a script threw."""
    errors, script = [], firefox.driver.script
    handler = script.add_javascript_error_handler(errors.append)
    yield firefox
    script.remove_javascript_error_handler(handler)
    assert not errors


def test_a_brush_is_answered_and_downloads_as_csv(page):
    root, plot = page.open(dv.explore(teams())), page.find(".dygetviz-plot")
    eventually(lambda: has_the_teams(plot.screenshot_as_png))
    dots = places_of(CATEGORICAL[0], pixels_of(plot.screenshot_as_png))
    page.lasso(plot, dots.min(axis=0) - 10, dots.max(axis=0) + 10)
    eventually(lambda: "20 nodes selected" in root.text and MEASURED in root.text)
    table = pd.read_csv(io.BytesIO(page.download("CSV", ".csv")), encoding="utf-8-sig")
    blue = teams().embeddings.graph.node_data.query("team == 'blue'").index
    assert set(table["node"]) == set(blue)


def test_the_keys_move_time_and_the_picture_and_the_video_download(page):
    root = page.open(dv.explore(teams()))
    root.send_keys(webdriver.Keys.END)
    eventually(lambda: page.find(".dygetviz-time").text == str(TIMES[-1]))
    assert has_the_teams(page.download("PNG", ".png"))
    video = page.download("Video", ".webm")
    assert video.startswith(b"\x1a\x45\xdf\xa3")
    assert len(video) > 10_000


@pytest.mark.parametrize("view", ["chronoblox", "spacetime", "network", "motifs", "dg2pix"])
def test_every_other_view_draws(page, view):
    page.open(dv.explore(teams().embeddings.graph, views=[view]))
    pane = page.find(f"[data-view={view}]")
    eventually(lambda: (np.ptp(pixels_of(pane.screenshot_as_png), axis=2) > 60).sum() > 1000)
