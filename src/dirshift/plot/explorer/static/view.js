// What all views share: a canvas, a camera that can fly, and the rows, regions and modes.
//
// A subclass has a `camera`, and these methods: home, whole, cameraOn, centredOn, between, pan, zoom, toScreen,
// projectRows, drawBelow, drawAbove and describe. `home` is the first view, and `whole` one that leaves out no outlier.

import { Dots } from "./dots.js";
import { Duplicates } from "./duplicates.js";
import { counted, element } from "./format.js";
import { ZOOM_STEP } from "./gestures.js";
import { disc, INK, Labels, LINE_HEIGHT, strokeLines, wrapText, write } from "./paint.js";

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
const SHOWN_ROW_RADIUS = 8;
// Maximum number of shared dots that say how many rows they hold. Zooming in shows those of smaller ones.
const MAX_COUNTED_DOTS = 12;
// Where labels go, as offsets in pixels: a mode's above it, a count below its dot, and a note in the frame's corner.
const MODE_CORNERS = [7, -7].map((dx) => [dx, -9]);
const COUNT_CORNERS = [9, -9].map((dx) => [dx, 10]);
const NOTE_CORNER = [8, 11];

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
    Object.assign(this, { pane, points, state, isMoving: false, isAtHome: true, marks: [] });
    this.duplicates = new Duplicates(pane.duplicateOffsets);
    this.dots = new Dots(copies * points[0].length, this.duplicates);
    this.canvas = element("canvas", { tabIndex: 0, role: "application" });
    this.sight = element("div", { className: "sight" });
    this.controls = element("div", { className: "controls" });
    // A screen reader does not notice that the label of the focused canvas has changed.
    this.announcement = element("p", { className: "spoken", role: "status" });
    this.element = element("section", { className: "pane" }, this.canvas, this.sight, this.controls, this.announcement);
    this.addControl("+", "Zoom in", () => this.zoomAtMiddle(ZOOM_STEP));
    this.addControl("−", "Zoom out", () => this.zoomAtMiddle(1 / ZOOM_STEP));
    this.addControl("⌂", "Back to the first view", () => this.goHome());
    this.addControl("All", "Show all", () => this.flyTo(this.whole()));
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  addControl(text, name, onclick) {
    const className = text.length > 1 ? "wordy" : "";
    this.controls.append(element("button", { type: "button", className, title: name, ariaLabel: name, onclick }, text));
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
    Object.assign(this.sight.style, { left: `${this.middle[0]}px`, top: `${this.middle[1]}px` });
    const { offsetLeft, offsetTop, offsetHeight } = this.controls;
    this.controlsBox = { left: offsetLeft, top: 0, right: width, bottom: offsetTop + offsetHeight };
    if (this.isAtHome) this.camera = this.home();
    this.draw();
  }

  get captionHeight() {
    return this.caption.length && LINE_HEIGHT * this.caption.length + 6;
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
    this.project(); // a key may come before the next frame
    return this.dots.nearest(x, y, maxDistance, this.state.look);
  }

  /** Return the group whose mode is marked nearest to a position, if one is within a distance. */
  modeNear(position, maxDistance) {
    const near = this.marks.filter((mark) => gap(mark.position, position) <= maxDistance);
    return near.sort((a, b) => gap(a.position, position) - gap(b.position, position))[0]?.group;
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
      const focusedPane = document.activeElement.closest(".pane") ?? this.element; // a flight starts from outside
      if (focusedPane === this.element) this.announcement.textContent = this.canvas.ariaLabel;
    }, REST_MILLISECONDS);
    this.redraw();
  }

  zoomAtMiddle(factor, isVertical = false) {
    this.move(() => this.zoom(factor, ...this.middle, isVertical));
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
    const costOf = (position) =>
      positions.reduce((sum, other) => sum + gap(position, this.nearestCopy(other, position)), 0);
    const costs = positions.map(costOf);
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
    if (!this.pen) return;
    this.paint(this.pen, this.isMoving);
    this.canvas.ariaLabel = [`${this.pane.name}: ${this.describe()}`, this.missingNote].filter(Boolean).join("; ");
    this.state.afterDrawing(this);
  }

  /** Paint the view on its own canvas, or on that of a picture. */
  paint(pen, isMoving) {
    const { state, frame } = this;
    const [width, height] = this.size;
    this.project();
    this.countRows(isMoving);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, this.width, this.height);

    pen.save();
    pen.beginPath();
    pen.rect(frame.left, frame.top, width, height);
    pen.clip();
    this.drawBelow(pen);
    this.dots.draw(pen, state.look, width * height, isMoving);
    this.drawModes(pen);
    const marked = state.shownRow >= 0 && this.screenOfRow(state.shownRow);
    if (marked) disc(pen, marked, SHOWN_ROW_RADIUS, "transparent", INK, 2);
    pen.restore();

    // Where labels compete for room, the earlier one wins.
    const labels = new Labels(pen, this.labelFrame, this.coveredBoxes);
    if (this.missingNote) this.writeMissingNote(pen, labels);
    this.nameModes(labels);
    this.writeCounts(labels);
    this.drawAbove(pen, labels);
    this.caption.forEach((line, number) => {
      write(pen, line, this.width / 2, this.height - this.captionHeight + LINE_HEIGHT * (number + 0.5));
    });
  }

  /** Find the dots that are in view, if the camera or the frame has changed. */
  project() {
    const { camera, frame, dots } = this;
    if (this.projected?.camera === camera && this.projected.frame === frame) return;
    dots.count = 0;
    this.projectRows();
    this.projected = { camera, frame };
    this.isCounted = false;
  }

  /** Count the rows that are out of view, and those at one place. With very many dots, that waits for a rest. */
  countRows(isMoving) {
    if (this.isCounted) return;
    const { dots } = this;
    this.isCounted = !isMoving || !dots.areTooManyToMove;
    const missing = this.isCounted ? dots.countMissingRows() : 0;
    this.missingNote = missing ? `${counted(missing, "row is", "rows are")} out of view` : "";
    this.sharedDots = this.isCounted ? dots.mostShared(MAX_COUNTED_DOTS) : [];
  }

  /** The part of the frame in which labels may lie. */
  get labelFrame() {
    return this.frame;
  }

  /** The parts of the canvas that labels must leave free. */
  get coveredBoxes() {
    return [this.controlsBox];
  }

  /** Unlike other labels, this is written even in a frame that has no room for it. */
  writeMissingNote(pen, labels) {
    const { left, top } = this.labelFrame;
    const [dx, dy] = NOTE_CORNER;
    if (labels.addBeside(this.missingNote, [left, top], [NOTE_CORNER], { colour: INK })) return;
    write(pen, this.missingNote, dx, top + dy, { align: "left", colour: INK });
  }

  writeCounts(labels) {
    const { matches } = this.state;
    const matchCounts = matches && this.dots.duplicates.countsAmong(matches);
    for (const { row, count, position } of this.sharedDots) {
      const matching = matchCounts?.[row] ?? count;
      const [part, whole] = [matching, count].map((number) => number.toLocaleString("en"));
      const text = matching < count ? `${part} of ${whole}` : `×${whole}`;
      if (matching) labels.addBeside(text, position, COUNT_CORNERS, { colour: INK });
    }
  }

  onScreen(lines) {
    return lines.flatMap((line) => this.copiesOf(line)).map((line) => line.map((position) => this.toScreen(position)));
  }

  /** A group of merged clusters is marked at the mode of its heaviest. */
  drawModes(pen) {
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
    this.marks = marks;
  }

  nameModes(labels) {
    const style = { colour: INK, weight: 600, halo: 4.5 };
    for (const { group, position } of this.marks) labels.addBeside(String(group.label), position, MODE_CORNERS, style);
  }
}
