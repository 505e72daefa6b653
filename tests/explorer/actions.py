"""What a user does on the page, and sees."""

import io
import re

import numpy as np
import pandas as pd
from PIL import Image

import dirshift
from scripts.browser import settle


def explored(table, bandwidth, **reading):
    """Return the page of a table's clusters."""
    catalogue = dirshift.read(table, **reading)
    return dirshift.plot.explore(dirshift.DirectionalMeanShift(bandwidth).fit(catalogue), catalogue)


def canvas(tab, number=0):
    return tab.locator("canvas").nth(number)


def corner(tab, number=0):
    box = canvas(tab, number).bounding_box()
    return np.array([box["x"], box["y"]])


def middle(tab, number=0):
    box = canvas(tab, number).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def described(tab, number=0):
    settle(tab)
    return canvas(tab, number).get_attribute("aria-label")


def centre(tab):
    """Return the longitude and latitude in the middle of a globe."""
    found = re.search(r"on ([\d.]+)°([EW]?) ([−+]?)([\d.]+)°([NS]?)", described(tab))
    lon, side, sign, lat, hemisphere = found.groups()
    return float(lon) * (-1 if side == "W" else 1), float(lat) * (-1 if hemisphere == "S" or sign == "−" else 1)


def scale_bar(tab):
    return re.search(r"scale bar of ([^;]+)", described(tab))[1]


def wheel(tab, position, pixels):
    """Turn the wheel at a position, and wait until the view has moved: the browser scrolls in its own time."""
    tab.mouse.move(*position)
    if pixels:
        tab.evaluate("() => void (window.turned = new Promise((done) => addEventListener('wheel', () => done())))")
        tab.mouse.wheel(0, pixels)
        tab.evaluate("() => window.turned")
    settle(tab)


def drag(tab, dx, dy):
    start = middle(tab)
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*(start + [dx, dy]), steps=10)
    tab.mouse.up()


def choose(tab, label):
    tab.get_by_label(f"Cluster {label}", exact=True).click()
    settle(tab)


def search(tab, text):
    """Type over the text in the search box. Playwright's `fill` would send no key events."""
    tab.click("#search", click_count=3)
    tab.keyboard.type(text)
    tab.keyboard.press("Enter")
    settle(tab)
    return tab.inner_text("#match-count")


def set_level(tab, count):
    """Move the slider to `count` clusters with the keyboard."""
    for key in ["Home", *["ArrowRight"] * (count - 1)]:
        tab.press("#level", key)


def focused(tab):
    return tab.evaluate("() => document.activeElement.id")


def tip(tab):
    settle(tab)
    return tab.inner_text("#tip") if tab.is_visible("#tip") else None


def download(tab, button):
    with tab.expect_download() as started:
        tab.get_by_text(button, exact=True).click()
    return started.value.path()


def saved_labels(tab):
    return pd.read_csv(download(tab, "Save labels"), dtype=str, keep_default_na=False)


def pixels_of(colour, image):
    """Return the x and y of the pixels that have an RGBA colour, as `plot.colours` gives it."""
    pixels = np.asarray(Image.open(io.BytesIO(image)).convert("RGB"), float)
    return np.argwhere(np.abs(pixels - 255 * colour[:3]).max(axis=2) < 2)[:, ::-1]
