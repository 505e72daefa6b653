// What all views share: a canvas, a camera that can fly, and the rows, regions and modes.
//
// A subclass has a `camera`, and these methods: home, cameraOn, centredOn, between, pan, zoom, toScreen, projectRows,
// drawBelow, drawAbove and describe.

import { Dots } from "./dots.js";
import { element } from "./format.js";
import { ZOOM_STEP } from "./gestures.js";
import { disc, FONT_SIZE, INK, Labels, strokeLines, wrapText, write } from "./paint.js";

const FLIGHT_MILLISECONDS = 650;
// Delay after the last move, before all rows are drawn again.
const REST_MILLISECONDS = 120;
const MAX_CANVAS_PIXELS = 4e6;
const MAX_MARKED_MODES = 400;
// Among more modes, only the selected one shows its confidence region. The same goes for a region that is wide.
const MAX_OUTLINES = 25;
const MAX_FRAMED_ROWS = 2000;
// A flight to a cluster leaves out its farthest rows.
const FRAMED_SHARE = 0.96;
const MEDOID_ROWS = 100;
const MODE_RADIUS = 4;

export function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];
}

export function evenlyChosen(items, count) {
  const stride = Math.ceil(items.length / count);
  return items.filter((_, i) => i % stride === 0);
}

function gap(a, b) {
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}

export class View {
  /** `points` has an array for each coordinate, with each image of the rows in turn. */
  constructor(pane, points, state, copies = 1) {
    Object.assign(this, { pane, points, state, isMoving: false, isAtHome: true });
    this.dots = new Dots(copies * points[0].length, pane.dotSizes ?? new Int32Array(state.rowCount));
    this.canvas = element("canvas", { tabIndex: 0, role: "application" });
    const button = (text, name, onclick) =>
      element("button", { type: "button", title: name, ariaLabel: name, onclick }, text);
    const controls = element(
      "div",
      { className: "controls" },
      button("+", "Zoom in", () => this.zoomAtMiddle(ZOOM_STEP)),
      button("−", "Zoom out", () => this.zoomAtMiddle(1 / ZOOM_STEP)),
      button("⌂", "Show all", () => this.goHome()),
    );
    this.element = element("section", { className: "pane" }, this.canvas, controls);
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return;
    const ratio = Math.min(devicePixelRatio, Math.sqrt(MAX_CANVAS_PIXELS / (width * height)));
    Object.assign(this.canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
    this.pen = this.canvas.getContext("2d", { alpha: false });
    this.pen.scale(ratio, ratio);
    this.caption = this.pane.caption ? wrapText(this.pen, this.pane.caption, width - 20) : [];
    Object.assign(this, { width, height, frame: this.frameWithin(width, height - this.captionHeight) });
    if (this.isAtHome) this.camera = this.home();
    this.draw();
  }

  get captionHeight() {
    return this.caption.length && (FONT_SIZE + 3) * this.caption.length + 6;
  }

  /** The part of the canvas that shows rows. */
  frameWithin(width, height) {
    return { left: 0, top: 0, right: width, bottom: height };
  }

  get middle() {
    const { left, top, right, bottom } = this.frame;
    return [(left + right) / 2, (top + bottom) / 2];
  }

  get size() {
    const { left, top, right, bottom } = this.frame;
    return [right - left, bottom - top];
  }

  isInFrame(position, margin = 0) {
    if (!position) return false;
    const { left, top, right, bottom } = this.frame;
    const [x, y] = position;
    return x >= left + margin && x <= right - margin && y >= top + margin && y <= bottom - margin;
  }

  positionOfRow(row) {
    return this.points.map((coordinate) => coordinate[row]);
  }

  /** Where a row is on the canvas, by whichever of its images is in view. */
  screenOfRow(row) {
    for (let i = row; i < this.points[0].length; i += this.state.rowCount) {
      const position = this.toScreen(this.nearestCopy(this.positionOfRow(i)));
      if (this.isInFrame(position)) return position;
    }
    return null;
  }

  /** A view that repeats shows a position more than once. */
  copiesOf(line) {
    return [line];
  }

  nearestCopy(position) {
    return position;
  }

  rowNear([x, y], maxDistance) {
    return this.dots.nearest(x, y, maxDistance, this.state.look);
  }

  /** Change the camera, and draw fewer rows until it rests. */
  move(change) {
    cancelAnimationFrame(this.flight);
    clearTimeout(this.rest);
    change();
    Object.assign(this, { isMoving: true, isAtHome: false });
    this.element.ariaBusy = "true";
    this.rest = setTimeout(() => {
      this.isMoving = false;
      this.draw();
      this.element.ariaBusy = "false";
    }, REST_MILLISECONDS);
    this.redraw();
  }

  zoomAtMiddle(factor) {
    this.move(() => this.zoom(factor, ...this.middle));
  }

  flyTo(target) {
    const start = this.camera;
    const startTime = performance.now();
    const isInstant = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const step = () => {
      const time = isInstant ? 1 : Math.min((performance.now() - startTime) / FLIGHT_MILLISECONDS, 1);
      this.move(() => {
        this.camera = time < 1 ? this.between(start, target, time * time * (3 - 2 * time)) : target;
      });
      if (time < 1) this.flight = requestAnimationFrame(step);
    };
    step();
  }

  goHome() {
    this.flyTo(this.home());
  }

  /** Fly to some rows around a `centre`, which also tells which of their images is meant. */
  flyToRows(rows, centre) {
    const anchor = centre ?? this.medoid(rows);
    const positions = evenlyChosen(rows, MAX_FRAMED_ROWS).map((row) => this.imageNear(row, anchor));
    this.flyTo(this.cameraOn(anchor, positions, FRAMED_SHARE));
  }

  /** The medoid of a few of the rows. */
  medoid(rows) {
    const positions = evenlyChosen(rows, MEDOID_ROWS).map((row) => this.positionOfRow(row));
    const costs = positions.map((position) => positions.reduce((sum, other) => sum + gap(position, other), 0));
    return positions[costs.indexOf(Math.min(...costs))];
  }

  imageNear(row, anchor) {
    let best = null;
    for (let i = row; i < this.points[0].length; i += this.state.rowCount) {
      const position = this.nearestCopy(this.positionOfRow(i), anchor);
      if (!best || gap(position, anchor) < gap(best, anchor)) best = position;
    }
    return best;
  }

  redraw() {
    this.request ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.request);
    this.request = null;
    const { pen, state, frame } = this;
    if (!pen) return;
    pen.fillStyle = "white";
    pen.fillRect(0, 0, this.width, this.height);
    const labels = new Labels(pen);
    const [width, height] = this.size;

    pen.save();
    pen.beginPath();
    pen.rect(frame.left, frame.top, width, height);
    pen.clip();
    this.drawBelow(pen);
    if (this.projected?.camera !== this.camera || this.projected.frame !== frame) {
      this.dots.count = 0;
      this.projectRows();
      this.projected = { camera: this.camera, frame };
    }
    this.dots.draw(pen, state.look, width * height, this.isMoving);
    this.drawModes(pen, labels);
    const marked = state.shownRow >= 0 && this.screenOfRow(state.shownRow);
    if (marked) disc(pen, marked, 8, "transparent", INK, 2);
    pen.restore();

    this.drawAbove(pen, labels);
    this.caption.forEach((line, number) => {
      write(pen, line, this.width / 2, this.height - this.captionHeight + (FONT_SIZE + 3) * (number + 0.5));
    });
    this.canvas.ariaLabel = `${this.pane.name}: ${this.describe()}`;
    state.afterDrawing(this);
  }

  onScreen(lines) {
    return lines.flatMap((line) => this.copiesOf(line)).map((line) => line.map((position) => this.toScreen(position)));
  }

  /** A group of merged clusters is marked at the mode of its heaviest. */
  drawModes(pen, labels) {
    const { level, selected } = this.state;
    const { modes, regions, isWide, curves } = this.pane;
    const marks = [];
    for (const group of selected ? [selected, ...level.groups.filter((own) => own !== selected)] : level.groups) {
      if (curves?.[group.leader]) strokeLines(pen, this.onScreen(curves[group.leader]), group.colour, 2);
      for (let i = group.leader; i < modes.length && marks.length < MAX_MARKED_MODES; i += level.labelOf.length) {
        const positions = this.onScreen([[modes[i]]])
          .flat()
          .filter((position) => this.isInFrame(position));
        marks.push(...positions.map((position) => ({ group, position })));
      }
    }
    const isOutlined = (group) => group === selected || (marks.length <= MAX_OUTLINES && !isWide[group.leader]);
    const outlined = [...new Set(marks.map(({ group }) => group))].filter(isOutlined);
    const outlines = this.onScreen(outlined.flatMap(({ leader }) => regions[leader] ?? []));
    strokeLines(pen, outlines, "white", 3);
    strokeLines(pen, outlines, INK, 1);
    for (const { group, position } of marks.toReversed()) {
      disc(pen, position, MODE_RADIUS + 1, "white", "white");
      disc(pen, position, MODE_RADIUS, group.colour, INK, 1.3);
    }
    const style = { align: "left", colour: INK, weight: 600, halo: 4.5 };
    for (const { group, position } of marks) labels.add(String(group.label), position[0] + 7, position[1] - 9, style);
  }
}
