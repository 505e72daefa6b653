// Small things to draw on a canvas, in CSS pixels.

export const INK = "#222222";
export const FAINT = "#5f6670";
export const GUIDE = "#d5d9de";
const FONT_SIZE = 12;
export const LINE_HEIGHT = 15;
// Room that a label keeps clear at each side.
const LABEL_PADDING = 2;

/** Stroke lines of [x, y]. A null lifts the pen. */
export function strokeLines(pen, lines, colour, width) {
  pen.beginPath();
  for (const line of lines) {
    let isDown = false;
    for (const position of line) {
      if (position && isDown) pen.lineTo(...position);
      else if (position) pen.moveTo(...position);
      isDown = Boolean(position);
    }
  }
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.stroke();
}

export function disc(pen, [x, y], radius, fill, edge, edgeWidth = 1) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: edgeWidth });
  pen.fill();
  pen.stroke();
}

function setFont(pen, weight) {
  pen.font = `${weight} ${FONT_SIZE}px system-ui, sans-serif`;
}

export function textWidth(pen, text, weight = 400) {
  setFont(pen, weight);
  return pen.measureText(text).width;
}

/** Write text with a white halo, which keeps it readable over the dots. */
export function write(pen, text, x, y, { align = "center", colour = FAINT, weight = 400, halo = 3 } = {}) {
  setFont(pen, weight);
  Object.assign(pen, { textAlign: align, textBaseline: "middle", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: "white", lineWidth: halo, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** Split text into lines of at most this width. A word that is longer than that is broken. */
export function wrapText(pen, text, width, weight = 400) {
  const fits = (line) => textWidth(pen, line.trimEnd(), weight) <= width;
  const words = text.split(/\s+/).filter(Boolean);
  const pieces = words.flatMap((word) => (fits(word) ? [`${word} `] : [...word, " "]));
  const lines = [];
  for (const piece of pieces) {
    if (lines.length && fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trim());
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

function contains(outer, inner) {
  return (
    outer.left <= inner.left && inner.right <= outer.right && outer.top <= inner.top && inner.bottom <= outer.bottom
  );
}

/** Writes a label only where it is whole and covers no earlier one, since part of a number is another number. */
export class Labels {
  /** Labels stay within the `frame`, and out of the `covered` boxes. */
  constructor(pen, frame, covered) {
    Object.assign(this, { pen, frame, boxes: [...covered] });
  }

  /** Centre text on the first of the `spots` that has room, and tell whether any had. */
  add(text, spots, style = {}) {
    const halfWidth = textWidth(this.pen, text, style.weight) / 2 + LABEL_PADDING;
    const halfHeight = (FONT_SIZE + LABEL_PADDING) / 2;
    for (const [x, y] of spots) {
      const box = { left: x - halfWidth, right: x + halfWidth, top: y - halfHeight, bottom: y + halfHeight };
      if (!contains(this.frame, box) || this.boxes.some((other) => overlap(box, other))) continue;
      this.boxes.push(box);
      write(this.pen, text, x, y, style);
      return true;
    }
    return false;
  }

  /** Write text beside a position, in the first of the `corners` that has room. A corner is an offset in pixels. */
  addBeside(text, [x, y], corners, style = {}) {
    const halfWidth = textWidth(this.pen, text, style.weight) / 2;
    const spots = corners.map(([dx, dy]) => [x + dx + Math.sign(dx) * halfWidth, y + dy]);
    return this.add(text, spots, style);
  }
}
