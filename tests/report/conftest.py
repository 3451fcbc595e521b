"""One headless Chromium for all tests of the pages, worked by mouse, keys and touch."""

import base64
import io
import os
import shutil

import pytest

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --disable-dev-shm-usage""".split()


class Browser:
    """A point is (x, y) in the window."""

    def __init__(self, driver):
        self.driver = driver

    def open(self, path, address="", phone=False, window=None):
        width, height = window or ((390, 800) if phone else (1300, 900))
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        self.driver.get("about:blank")
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": phone})
        self.driver.get(path.as_uri() + address)

    def value(self, expression):
        """The value of JavaScript, once the page has been drawn."""
        script = f"requestAnimationFrame(() => arguments[0]({expression}))"
        return self.driver.execute_async_script(script)

    def element(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        return self.element(selector).get_property("innerText")

    def mouse(self, kind, point):
        event = {"type": kind, "x": point[0], "y": point[1]}
        pressed = {} if kind == "mouseMoved" else {"button": "left", "clickCount": 1}
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", event | pressed)

    def click(self, point):
        self.mouse("mousePressed", point)
        self.mouse("mouseReleased", point)

    def press(self, key):
        from selenium.webdriver import ActionChains, Keys

        ActionChains(self.driver, duration=0).send_keys(getattr(Keys, key)).perform()

    def touch(self, *moments):
        """Each moment has the points of all fingers."""
        for k, fingers in enumerate([*moments, []]):
            kind = "touchEnd" if not fingers else "touchMove" if k else "touchStart"
            points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
            event = {"type": kind, "touchPoints": points}
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", event)

    def is_in_sight(self, selector):
        """Whether the element's middle is in the window, and nothing lies over it."""
        box = self.value(f'find("{selector}").getBoundingClientRect().toJSON()')
        middle = f"{box['x'] + box['width'] / 2}, {box['y'] + box['height'] / 2}"
        return self.value(f'find("{selector}").contains(document.elementFromPoint({middle}))')

    def printed(self):
        return " ".join(self.pages())

    def pages(self):
        """The words on each A4 page."""
        pypdf = pytest.importorskip("pypdf", reason="pypdf is not installed")
        a4 = {"paperWidth": 8.27, "paperHeight": 11.69}
        data = base64.b64decode(self.driver.execute_cdp_cmd("Page.printToPDF", a4)["data"])
        pages = pypdf.PdfReader(io.BytesIO(data)).pages
        return [" ".join(page.extract_text().split()) for page in pages]


@pytest.fixture(scope="session")
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver", reason="selenium is not installed")
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    if not binary or not shutil.which("chromedriver"):
        pytest.skip("chromium and chromedriver are not on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS + ["--no-sandbox"] * as_root:
        options.add_argument(flag)
    service = webdriver.ChromeService(shutil.which("chromedriver"))  # so that none is downloaded
    with webdriver.Chrome(options, service) as driver:
        yield driver


@pytest.fixture
def browser(chromium):
    """No script may fail, and nothing may be loaded against the page's policy."""
    yield Browser(chromium)
    assert chromium.get_log("browser") == []
