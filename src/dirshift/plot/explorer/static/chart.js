// A plane with two axes: a timeline, a Ramachandran square, or any other two coordinates.

import { describeRange, ticksOf } from "./axes.js";
import { BOTH, Flat } from "./flat.js";
import { clamp, multiplesWithin } from "./format.js";
import { ZOOM_STEP } from "./gestures.js";
import { FAINT, INK, Labels, LINE_HEIGHT, strokeLines, textWidth, write } from "./paint.js";
import { DAY } from "./times.js";

// These lengths are in pixels.
const AXIS_MARGINS = { left: 66, top: 26, right: 48, bottom: 42 };
const TICK_GAPS = [85, 32];
const MIN_GAP_BETWEEN_NAMES = 14;
const NAME_OFFSET = 5;
const TICK_NAME_DROP = 12;
const AXIS_NAME_INSET = 12;
// A small frame has its ticks closer together, since one tick alone gives no scale.
const MIN_GAPS_IN_FRAME = 5;
// Dates are written to the millisecond, so a shorter span would have no ticks.
const MIN_DATE_SPAN = 20 / DAY;
const GRID_COLOUR = "#eceff2";
const SEAM_COLOUR = "#9aa1aa";

export class Chart extends Flat {
  constructor(pane, points, state) {
    super(pane, points, state);
    if (pane.axes[0].isDate) this.minSpans[0] = Math.max(this.minSpans[0], MIN_DATE_SPAN);
    if (!pane.zoomsAxesApart) return;
    const { name } = pane.axes[1];
    this.addControl("↕+", `Zoom in on ${name}`, () => this.zoomAtMiddle(ZOOM_STEP, true));
    this.addControl("↕−", `Zoom out of ${name}`, () => this.zoomAtMiddle(1 / ZOOM_STEP, true));
  }

  frameWithin(width, height) {
    let { left, top, right, bottom } = AXIS_MARGINS;
    if (this.pane.axes[0].isDate) bottom += LINE_HEIGHT; // for the day below a time
    [right, bottom] = [width - right, height - bottom];
    if (this.periods.every(Boolean)) {
      // Two angles get a square.
      const spare = right - left - (bottom - top);
      if (spare > 0) [left, right] = [left + spare / 2, right - spare / 2];
      else [top, bottom] = [top - spare / 2, bottom + spare / 2];
    }
    return { left, top, right, bottom };
  }

  /** A timeline zooms in time alone. Its other axis zooms if that is asked for, or is under the pointer. */
  zoom(factor, x, y, isVertical = false) {
    const axis = isVertical || x < this.frame.left ? 1 : 0;
    this.zoomAlong(this.pane.zoomsAxesApart ? [axis] : BOTH, factor, x, y);
  }

  pixelOf(value, axis) {
    return this.toScreen([value, value])[axis];
  }

  firstGap(axis) {
    return clamp(this.size[axis] / MIN_GAPS_IN_FRAME, LINE_HEIGHT, TICK_GAPS[axis]);
  }

  /** Long names get fewer ticks, so that every tick can have its name. */
  ticksAlong(pen, axis, gap = this.firstGap(axis)) {
    const ticks = ticksOf(this.pane.axes[axis], ...this.bounds[axis], gap / this.scales[axis]);
    const widths = ticks.map(({ name, day = "" }) => Math.max(textWidth(pen, name), textWidth(pen, day)));
    const needed = Math.max(...widths) + MIN_GAP_BETWEEN_NAMES;
    if (axis === 0 && needed > gap) return this.ticksAlong(pen, axis, needed);
    return ticks.map((tick, i) => ({ ...tick, width: widths[i], pixel: this.pixelOf(tick.value, axis) }));
  }

  /** Long names of the vertical axis reach into the frame. */
  get labelFrame() {
    return { ...this.frame, left: Math.max(this.frame.left, ...this.ticks[1].map(({ width }) => width + 1)) };
  }

  lineAcross(pixel, axis) {
    const { left, top, right, bottom } = this.frame;
    return axis ? [left, right].map((x) => [x, pixel]) : [top, bottom].map((y) => [pixel, y]);
  }

  /** The values in view at which one turn ends and the next begins. */
  seamsAlong(axis) {
    const { start, period } = this.pane.axes[axis];
    if (!period) return [];
    const [low, high] = this.bounds[axis];
    return multiplesWithin(period, low - start, high - start).map((shift) => start + shift);
  }

  drawBelow(pen) {
    this.ticks = BOTH.map((axis) => this.ticksAlong(pen, axis));
    for (const axis of BOTH) {
      const grid = this.ticks[axis].map(({ pixel }) => this.lineAcross(pixel, axis));
      strokeLines(pen, grid, GRID_COLOUR, 1);
    }
    for (const axis of BOTH) {
      const seams = this.seamsAlong(axis).map((value) => this.lineAcross(this.pixelOf(value, axis), axis));
      strokeLines(pen, seams, SEAM_COLOUR, 1);
    }
  }

  drawAbove(pen) {
    const { left, top, bottom } = this.frame;
    const [xAxis, yAxis] = this.pane.axes;
    strokeLines(pen, [this.lineAcross(left, 0), this.lineAcross(bottom, 1)], FAINT, 1);
    const names = new Labels(pen, { left: 0, top: 0, right: this.width, bottom: this.height }, [this.controlsBox]);
    for (const { name, day, pixel } of this.ticks[0]) {
      // A time whose day has no room would be read as one of the day before.
      if (day && !names.add(day, [[pixel, bottom + TICK_NAME_DROP + LINE_HEIGHT]])) continue;
      names.add(name, [[pixel, bottom + TICK_NAME_DROP]]);
    }
    // A name that is too long for the margin reaches into the frame, and keeps its sign.
    for (const { name, width, pixel } of this.ticks[1]) {
      write(pen, name, Math.max(left - NAME_OFFSET, width + 1), pixel, { align: "right" });
    }
    const lowerEdge = bottom + AXIS_MARGINS.bottom + (xAxis.isDate ? LINE_HEIGHT : 0);
    write(pen, xAxis.name, this.middle[0], lowerEdge - AXIS_NAME_INSET, { colour: INK });
    // Above its axis, this name can cover no tick.
    const corner = [left - AXIS_MARGINS.left + NAME_OFFSET, top - AXIS_MARGINS.top + AXIS_NAME_INSET];
    write(pen, yAxis.name, ...corner, { align: "left", colour: INK });
  }

  describe() {
    return BOTH.map((axis) => describeRange(this.pane.axes[axis], ...this.bounds[axis])).join(", and ");
  }
}
