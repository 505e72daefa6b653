// A plane that can be moved and zoomed: a stereonet, a rose, a timeline, or any other two coordinates.

import { ticksOf } from "./axes.js";
import { clamp, wrapped } from "./format.js";
import { FAINT, GUIDE, INK, strokeLines, write } from "./paint.js";
import { quantile, View } from "./view.js";

// Room for the axes, and between their ticks, in pixels.
const AXIS_MARGINS = { left: 66, top: 10, right: 48, bottom: 44 };
const TICK_GAPS = [85, 42];
// The camera's `spans` stay within these multiples of the pane's own.
const MIN_SPAN = 1e-7;
const MIN_FRAMED_SPAN = 1e-4;
const MAX_SPAN = 50;
const MAX_SPAN_IF_REPEATING = 1.25;
const SPAN_PER_RADIUS = 2.8;
const MAX_BAR_LENGTH = 0.8;
const BOTH = [0, 1];

export class Flat extends View {
  constructor(pane, points, state) {
    const repeats = Boolean(pane.axes?.[0].repeats);
    super(pane, points, state, repeats ? 4 : 1);
    this.repeats = repeats;
    this.wholeSpans = pane.limits.map(([low, high]) => high - low);
  }

  frameWithin(width, height) {
    if (!this.pane.axes) return super.frameWithin(width, height);
    let { left, top, right, bottom } = AXIS_MARGINS;
    [right, bottom] = [width - right, height - bottom];
    if (this.repeats) {
      // A square never shows a row more than twice along an axis.
      const spare = right - left - (bottom - top);
      if (spare > 0) [left, right] = [left + spare / 2, right - spare / 2];
      else [top, bottom] = [top - spare / 2, bottom + spare / 2];
    }
    return { left, top, right, bottom };
  }

  home() {
    return { centre: this.pane.limits.map(([low, high]) => (low + high) / 2), spans: this.wholeSpans };
  }

  cameraOn(centre, positions, share) {
    const spanAlong = (axis) => {
      const radius = quantile(
        positions.map((position) => Math.abs(position[axis] - centre[axis])),
        share,
      );
      const whole = this.wholeSpans[axis];
      return clamp(SPAN_PER_RADIUS * radius, (radius ? MIN_FRAMED_SPAN : 0.05) * whole, whole);
    };
    // A rose's bars and a plane's great circle belong to the cluster too.
    return this.pane.bars || this.pane.curves ? this.home() : { centre, spans: BOTH.map(spanAlong) };
  }

  centredOn(centre) {
    return { ...this.camera, centre };
  }

  between(start, end, time) {
    const target = this.nearestCopy(end.centre, start.centre);
    const spans = BOTH.map((axis) => start.spans[axis] * (end.spans[axis] / start.spans[axis]) ** time);
    // The middle keeps pace with the span, so that the target stays in view.
    const progress = (axis) => {
      const change = end.spans[axis] - start.spans[axis];
      return Math.abs(change) > start.spans[axis] / 10 ? (spans[axis] - start.spans[axis]) / change : time;
    };
    return {
      centre: BOTH.map((axis) => start.centre[axis] + progress(axis) * (target[axis] - start.centre[axis])),
      spans,
    };
  }

  /** Pixels for each unit of the two coordinates. */
  get scales() {
    const scales = this.size.map((pixels, axis) => pixels / this.camera.spans[axis]);
    return this.pane.isEqual ? scales.map(() => Math.min(...scales)) : scales;
  }

  get bounds() {
    const { scales, size, camera } = this;
    return BOTH.map((axis) => [-1, 1].map((side) => camera.centre[axis] + (side * size[axis]) / 2 / scales[axis]));
  }

  pan(dx, dy) {
    const {
      centre: [x, y],
      spans,
    } = this.camera;
    this.camera = { centre: [x - dx / this.scales[0], y + dy / this.scales[1]], spans };
  }

  zoom(factor, x, y) {
    const { centre, spans } = this.camera;
    const shares = BOTH.map((axis) => spans[axis] / this.wholeSpans[axis]);
    const widest = this.repeats ? MAX_SPAN_IF_REPEATING : MAX_SPAN;
    const allowed = clamp(factor, Math.max(...shares) / widest, Math.min(...shares) / MIN_SPAN);
    this.camera = { centre, spans: spans.map((span) => span / allowed) };
    this.pan((x - this.middle[0]) * (1 - allowed), (y - this.middle[1]) * (1 - allowed));
  }

  toScreen([x, y]) {
    const {
      middle,
      scales,
      camera: { centre },
    } = this;
    return [middle[0] + (x - centre[0]) * scales[0], middle[1] - (y - centre[1]) * scales[1]];
  }

  nearestCopy(position, anchor = this.camera.centre) {
    if (!this.repeats) return position;
    return this.pane.axes.map(({ period }, axis) => wrapped(position[axis], anchor[axis] - period / 2, period));
  }

  copiesOf(line) {
    if (!this.repeats) return [line];
    const nearest = this.nearestCopy(line[0]);
    const [xs, ys] = this.pane.axes.map(({ period }, axis) =>
      [-1, 0, 1].map((turns) => nearest[axis] - line[0][axis] + turns * period),
    );
    return xs.flatMap((dx) => ys.map((dy) => line.map(([x, y]) => [x + dx, y + dy])));
  }

  projectRows() {
    const {
      points: [X, Y],
      dots,
      frame: { left, top, right, bottom },
      state: { rowCount },
    } = this;
    const {
      middle: [x0, y0],
      scales: [xScale, yScale],
      camera: {
        centre: [cx, cy],
      },
    } = this;
    const [xTurn, yTurn] = this.repeats ? this.scales.map((scale, axis) => scale * this.pane.axes[axis].period) : [];
    for (let i = 0; i < X.length; i++) {
      const x = x0 + (X[i] - cx) * xScale;
      const y = y0 - (Y[i] - cy) * yScale;
      if (this.repeats) {
        for (let across = wrapped(x, left, xTurn); across <= right; across += xTurn) {
          for (let down = wrapped(y, top, yTurn); down <= bottom; down += yTurn) dots.add(across, down, i % rowCount);
        }
      } else if (x >= left && x <= right && y >= top && y <= bottom) dots.add(x, y, i < rowCount ? i : i % rowCount);
    }
  }

  drawBelow(pen) {
    const { guides, axes = [], bars } = this.pane;
    const { left, top, right, bottom } = this.frame;
    strokeLines(pen, this.onScreen(guides), GUIDE, 1);
    this.ticks = axes.map((own, axis) =>
      ticksOf(own, ...this.bounds[axis], TICK_GAPS[axis] / this.scales[axis]).map((tick) => ({
        ...tick,
        pixel: this.toScreen([tick.value, tick.value])[axis],
      })),
    );
    const gridLine = (pixel, axis) =>
      axis
        ? [
            [left, pixel],
            [right, pixel],
          ]
        : [
            [pixel, top],
            [pixel, bottom],
          ];
    strokeLines(
      pen,
      this.ticks.flatMap((own, axis) => own.map(({ pixel }) => gridLine(pixel, axis))),
      "#eceff2",
      1,
    );
    if (this.repeats) {
      const corners = this.onScreen([[axes.map(({ start }) => start)]]).flat();
      strokeLines(
        pen,
        corners.flatMap((corner) => corner.map(gridLine)),
        "#9aa1aa",
        1,
      );
    }
    if (bars) this.drawBars(pen, bars);
  }

  /** Each part of a bar is a cluster, a bin and a weight. */
  drawBars(pen, { directions, parts }) {
    const heights = directions.map(() => 0);
    for (const [, bin, weight] of parts) heights[bin] += weight;
    const pixelsPerWeight = (MAX_BAR_LENGTH * this.scales[0]) / Math.max(...heights);
    const halfWidth = Math.PI / directions.length;
    const [x, y] = this.toScreen([0, 0]);
    // From the outside in, each wedge covers the inner part of the one before it.
    for (const [cluster, bin, weight] of parts) {
      const angle = -Math.atan2(directions[bin][1], directions[bin][0]);
      pen.beginPath();
      pen.moveTo(x, y);
      pen.arc(x, y, Math.max(heights[bin], 0) * pixelsPerWeight, angle - halfWidth, angle + halfWidth);
      pen.closePath();
      Object.assign(pen, { fillStyle: this.state.colourOfCluster(cluster), strokeStyle: "white", lineWidth: 1 });
      pen.fill();
      pen.stroke();
      heights[bin] -= weight;
    }
  }

  drawAbove(pen, labels) {
    for (const { text, position } of this.pane.names) write(pen, text, ...this.toScreen(position));
    if (!this.pane.axes) return;
    const { left, top, right, bottom } = this.frame;
    strokeLines(
      pen,
      [
        [
          [left, top],
          [left, bottom],
          [right, bottom],
        ],
      ],
      FAINT,
      1,
    );
    for (const { name, pixel } of this.ticks[0]) labels.add(name, pixel, bottom + 12);
    for (const { name, pixel } of this.ticks[1]) write(pen, name, left - 5, pixel, { align: "right" });
    const [xName, yName] = this.pane.axes.map(({ name }) => name);
    write(pen, xName, this.middle[0], bottom + 31, { colour: INK });
    pen.save();
    pen.translate(left - AXIS_MARGINS.left + 11, this.middle[1]);
    pen.rotate(-Math.PI / 2);
    write(pen, yName, 0, 0, { colour: INK });
    pen.restore();
  }

  describe() {
    const [across, upwards] = this.bounds.map((ends) => ends.map((end) => Number(end.toPrecision(7))).join(" to "));
    return `${across} across, and ${upwards} upwards`;
  }
}
