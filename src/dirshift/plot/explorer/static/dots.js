// The rows that are in view, and how they are drawn. Plain loops over typed arrays keep double precision at any
// zoom, and need no graphics card.

import { clamp } from "./format.js";

// Maximum number of dots to draw as smooth discs. More are stamped straight into the pixels.
const MAX_DISCS = 12000;
// Number of dots above which each may be a single pixel.
const CROWD = 60000;
// Approximate maximum number of dots to draw while the view moves.
const MAX_WHILE_MOVING = 150000;
// Duplicate rows share a dot, whose radius is multiplied by one of these.
const SIZE_FACTORS = [1, 1.3, 1.8, 2.4, 3.2];
// Dots of this size and above are drawn even while the view moves.
const UNTHINNED_SIZE = 2;
// The depths of dots, from the lowest.
export const FADED_BACKGROUND = 0;
export const FADED = 1;
export const BACKGROUND = 2;
export const CLUSTERED = 3;

export class Dots {
  constructor(capacity, duplicates) {
    this.duplicates = duplicates;
    this.count = 0;
    this.x = new Float32Array(capacity);
    this.y = new Float32Array(capacity);
    this.rows = new Int32Array(capacity);
    this.layer = document.createElement("canvas");
  }

  add(x, y, row) {
    this.x[this.count] = x;
    this.y[this.count] = y;
    this.rows[this.count++] = row;
  }

  get areTooManyToMove() {
    return this.count > MAX_WHILE_MOVING;
  }

  /** The number of rows that have no dot. A row may have several. */
  countMissingRows() {
    const hasDot = new Uint8Array(this.duplicates.counts.length);
    let missing = hasDot.length;
    for (let i = 0; i < this.count; i++) {
      missing -= 1 - hasDot[this.rows[i]];
      hasDot[this.rows[i]] = 1;
    }
    return missing;
  }

  /** Return the `row`, `count` and `position` of the dots that most rows share, largest first. */
  mostShared(limit) {
    const { counts } = this.duplicates;
    const largest = [];
    let smallestKept = 1;
    for (let i = 0; i < this.count; i++) {
      const count = counts[this.rows[i]];
      if (count <= smallestKept) continue;
      largest.push({ row: this.rows[i], count, position: [this.x[i], this.y[i]] });
      largest.sort((a, b) => b.count - a.count);
      if (largest.length > limit) smallestKept = largest.pop().count;
    }
    return largest;
  }

  /** Return the nearest row within a distance, or -1. Of two at one position, that which is drawn on top wins. */
  nearest(x, y, maxDistance, { inkOfRow, inks }) {
    let best = maxDistance * maxDistance;
    let found = -1;
    for (let i = 0; i < this.count; i++) {
      const square = (this.x[i] - x) ** 2 + (this.y[i] - y) ** 2;
      if (square > best) continue;
      const handicap = CLUSTERED - inks[inkOfRow[this.rows[i]]].depth;
      if (square + handicap <= best) {
        best = square + handicap;
        found = this.rows[i];
      }
    }
    return found;
  }

  /** Each row has one of a few `inks`, which have a colour and a depth. `area` is that of the view. */
  draw(pen, look, area, isMoving) {
    const radius = clamp(0.17 * Math.sqrt(area / this.count), this.count > CROWD ? 0.5 : 1.3, 3.5);
    // A search's few matches must stand out among many faded rows.
    const radii = [radius, radius, radius, Math.max(radius, look.smallestRadius)];
    if (this.count <= MAX_DISCS) this.drawDiscs(pen, look, radii);
    else this.stamp(pen, look, radii, isMoving ? Math.ceil(this.count / MAX_WHILE_MOVING) : 1);
  }

  drawDiscs(pen, { inkOfRow, inks }, radii) {
    const { sizes } = this.duplicates;
    for (const depth of [FADED_BACKGROUND, FADED, BACKGROUND, CLUSTERED]) {
      for (let i = 0; i < this.count; i++) {
        const ink = inks[inkOfRow[this.rows[i]]];
        if (ink.depth !== depth) continue;
        pen.fillStyle = ink.colour;
        pen.beginPath();
        pen.arc(this.x[i], this.y[i], radii[depth] * SIZE_FACTORS[sizes[this.rows[i]]], 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }

  stamp(pen, { inkOfRow, inks }, radii, stride) {
    const { width, height } = pen.canvas;
    if (this.image?.width !== width || this.image.height !== height) {
      Object.assign(this.layer, { width, height });
      this.image = new ImageData(width, height);
      this.depths = new Uint8Array(width * height);
    }
    const ratio = pen.getTransform().a;
    const pixels = new Uint32Array(this.image.data.buffer).fill(0);
    const depths = this.depths.fill(0);
    const colours = Uint32Array.from(inks, (ink) => pixelOf(ink.colour));
    const inkDepths = Uint8Array.from(inks, (ink) => ink.depth);
    const shapes = radii.flatMap((radius) => SIZE_FACTORS.map((factor) => discOffsets(factor * radius * ratio, width)));
    const margin = Math.ceil(SIZE_FACTORS.at(-1) * radii[CLUSTERED] * ratio);
    const { x, y, rows, count } = this;
    const { firstOf, sizes } = this.duplicates;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const first = firstOf[row];
      // Thinning by the row's number keeps the same dots from one frame to the next.
      if (stride > 1 && first % stride && sizes[row] < UNTHINNED_SIZE) continue;
      if (first !== row && inkOfRow[first] === inkOfRow[row]) continue; // the same dot again
      const across = (x[i] * ratio) | 0;
      const down = (y[i] * ratio) | 0;
      if (across < margin || down < margin || across >= width - margin || down >= height - margin) continue;
      const ink = inkOfRow[row];
      const depth = inkDepths[ink];
      const shape = shapes[depth * SIZE_FACTORS.length + sizes[row]];
      for (let k = 0; k < shape.length; k++) {
        const pixel = down * width + across + shape[k];
        if (depths[pixel] > depth) continue;
        depths[pixel] = depth;
        pixels[pixel] = colours[ink];
      }
    }
    this.layer.getContext("2d").putImageData(this.image, 0, 0);
    pen.drawImage(this.layer, 0, 0, width / ratio, height / ratio);
  }
}

function pixelOf(colour) {
  const bytes = [1, 3, 5].map((start) => Number.parseInt(colour.slice(start, start + 2), 16));
  return new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0];
}

/** The pixels of a disc, as offsets in an image of this width. */
function discOffsets(radius, width) {
  const offsets = [];
  const extent = Math.floor(radius);
  for (let down = -extent; down <= extent; down++) {
    for (let across = -extent; across <= extent; across++) {
      if (across ** 2 + down ** 2 <= radius ** 2) offsets.push(down * width + across);
    }
  }
  return Int32Array.from(offsets);
}
