"""The pages in Chromium, which needs its driver on the PATH too."""

import os
import shutil

import pytest

import certcheck
from tests.judge.course.support import (
    CRASH,
    GOOD,
    INSTANCES,
    NETWORK,
    OTHER_GOOD,
    SLOW,
    held,
    zipped,
)
from tests.support import cert, saved

webdriver = pytest.importorskip("selenium.webdriver")
By = pytest.importorskip("selenium.webdriver.common.by").By

MARKUP = "<img src=x onerror=alert(1)>"
LONG = "W" * 90
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage"
)


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in FLAGS.split():
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # without it, Chromium refuses to run as root
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    odd = cert(f'stations 0..2\ninternal "{MARKUP}" 0 -> 2\nexternal B 1 -> 2\n')
    files = {
        "first/line1.cert": GOOD,
        "first/line10.cert": OTHER_GOOD,
        f"{MARKUP}/line1.cert": SLOW,
        f"{MARKUP}/odd {MARKUP}.cert": cert(f'move "{MARKUP}" 1..2\nmove B 1..2\n'),
        f"{MARKUP}/{MARKUP}.txt": f"certcheck 1\n</pre><script>{LONG}</script>\n",
        f"{LONG}/{LONG}.cert": CRASH,
    }
    held(folder, zipped(files), INSTANCES | {"odd.cert": odd}, output=folder / "out")
    saved(folder / "instances/loop.cert", NETWORK)
    certcheck.handout(folder / "instances", folder / "handout", title=MARKUP)
    return folder / "out"


def rows(browser, table):
    found = browser.find_elements(By.CSS_SELECTOR, f"{table} tbody tr")
    return [" ".join(row.text.split()) for row in found]


def test_the_index_shows_ranks_values_and_gaps(browser, out):
    browser.get((out / "index.html").as_uri())
    assert rows(browser, "#leaderboard") == [
        "1 first 2.000 2 of 3 2",
        f"2 {MARKUP} 0.889 1 of 3 0",
        f"3 {LONG} 0.000 0 of 3 0",
    ]
    assert rows(browser, "#instances")[0] == "line1 4/3 1.333 4/3 1.333 optimal"
    assert rows(browser, "#instance-1") == [
        "1 first 4/3 1.333 optimal 1.000",
        f"2 {MARKUP} 3/2 1.500 1/6 12.5% 0.889",
        f"– {LONG} Not legal – 0.000",
    ]


@pytest.mark.parametrize("width", [360, 1200])
def test_every_page_fits_the_screen_and_loads_nothing(browser, out, width):
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    diagrams = []
    for page in out.rglob("*.html"):
        browser.get(page.as_uri())
        for box in browser.find_elements(By.CSS_SELECTOR, "html, .scroll"):
            assert box.get_property("scrollWidth") <= box.get_property("clientWidth"), page
        assert browser.find_elements(By.CSS_SELECTOR, "img, script, [onerror]") == []
        assert browser.execute_script("return performance.getEntriesByType('resource')") == []
        assert browser.get_log("browser") == []
        diagrams += [svg.size["width"] for svg in browser.find_elements(By.TAG_NAME, "svg")]
    assert [250 < size <= width for size in diagrams] == [True, True]


def test_the_handout_fits_a_phone_and_shows_its_pictures(browser, out):
    screen = {"width": 360, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get((out.parent / "handout/problem.html").as_uri())
    page = browser.find_element(By.TAG_NAME, "html")
    assert page.get_property("scrollWidth") <= page.get_property("clientWidth")
    assert browser.find_element(By.TAG_NAME, "h1").text == MARKUP
    assert browser.find_elements(By.CSS_SELECTOR, "img, script, [onerror]") == []
    assert [svg.size["width"] > 250 for svg in browser.find_elements(By.TAG_NAME, "svg")] == [
        True
    ] * 8
