"""What a view has painted on its canvas: its texts, and the circle around the shown row."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from scripts.browser import settle

from .actions import canvas

# Keeps on each canvas what its last frame painted. A frame begins by filling the canvas with white.
RECORDER = """{
  const SHOWN_ROW_RADIUS = 8;
  const observe = (name, record) => {
    const paint = CanvasRenderingContext2D.prototype[name];
    CanvasRenderingContext2D.prototype[name] = function (...values) {
      record(this, ...values);
      return paint.apply(this, values);
    };
  };
  observe("fillRect", (pen) => {
    if (pen.fillStyle === "#ffffff") pen.canvas.painted = { texts: [], circle: null };
  });
  observe("fillText", (pen, text, x, y) => {
    pen.canvas.painted.texts.push([text, x, y, pen.measureText(text).width, pen.textAlign, pen.fillStyle]);
  });
  observe("arc", (pen, x, y, radius) => {
    if (radius === SHOWN_ROW_RADIUS) pen.canvas.painted.circle = [x, y];
  });
  const toBlob = HTMLCanvasElement.prototype.toBlob;
  HTMLCanvasElement.prototype.toBlob = function (...values) {
    window.savedCanvas = this;
    return toBlob.apply(this, values);
  };
}"""
FONT_SIZE = 12
FAINT = "#5f6670"


class Text(NamedTuple):
    text: str
    x: float
    y: float
    width: float
    align: str
    colour: str

    @property
    def left(self):
        return self.x - self.width * {"left": 0, "center": 0.5, "right": 1}[self.align]

    @property
    def right(self):
        return self.left + self.width

    def covers(self, other):
        return self.left < other.right and other.left < self.right and abs(self.y - other.y) < FONT_SIZE


def painted(tab, number=0):
    settle(tab)
    found = canvas(tab, number).evaluate("(canvas) => canvas.painted")
    return [Text(*text) for text in found["texts"]], found["circle"] and np.array(found["circle"])


def words(tab, number=0):
    return [text.text for text in painted(tab, number)[0]]


def words_of_saved_picture(tab):
    """Return the caption and the card, as one string."""
    return " ".join(text[0] for text in tab.evaluate("() => window.savedCanvas.painted.texts"))


def assert_legible(texts, box):
    """No text is cut by the edge of its canvas, or covers another."""
    cut = [text for text in texts if text.left < 0 or text.right > box["width"]]
    assert not cut, cut
    covered = [(one, other) for one, other in combinations(texts, 2) if one.covers(other)]
    assert not covered, covered
