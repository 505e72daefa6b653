// Small things to draw on a canvas, in CSS pixels.

export const INK = "#222222";
export const FAINT = "#5f6670";
export const GUIDE = "#d5d9de";
export const FONT_SIZE = 12;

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

/** Write text with a white halo, which keeps it readable over the dots. */
export function write(pen, text, x, y, { align = "center", colour = FAINT, weight = 400, halo = 3 } = {}) {
  pen.font = `${weight} ${FONT_SIZE}px system-ui, sans-serif`;
  Object.assign(pen, { textAlign: align, textBaseline: "middle", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: "white", lineWidth: halo, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** Split text into lines of at most this width. */
export function wrapText(pen, text, width) {
  pen.font = `${FONT_SIZE}px system-ui, sans-serif`;
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Writes each label only if it covers no earlier one. */
export class Labels {
  constructor(pen) {
    this.pen = pen;
    this.boxes = [];
  }

  add(text, x, y, style = {}) {
    const width = 0.62 * FONT_SIZE * text.length + 4;
    const left = style.align === "left" ? x : x - width / 2;
    const overlaps = (box) => left < box.right && box.left < left + width && Math.abs(y - box.y) < FONT_SIZE + 1;
    if (this.boxes.some(overlaps)) return;
    this.boxes.push({ left, right: left + width, y });
    write(this.pen, text, x, y, style);
  }
}
