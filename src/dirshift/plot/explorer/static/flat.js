// A plane that can be moved and zoomed. chart.js gives it axes, and dial.js spokes and rings.
//
// Along an axis that has a period, the plane repeats.

import { clamp, wrapped } from "./format.js";
import { quantile, View } from "./view.js";

// The camera's `spans` stay within these multiples of those of the first view.
const MIN_SPAN = 1e-7;
const MIN_FRAMED_SPAN = 1e-4;
const MAX_SPAN = 50;
const SPAN_AROUND_ONE_PLACE = 0.05;
// An axis that repeats shows at most this many turns, and so a row at most twice.
const MAX_TURNS = 1.25;
const SPAN_PER_RADIUS = 2.8;
export const BOTH = [0, 1];

function cameraAround(limits) {
  return { centre: limits.map(([low, high]) => (low + high) / 2), spans: limits.map(([low, high]) => high - low) };
}

export class Flat extends View {
  constructor(pane, points, state) {
    const periods = BOTH.map((axis) => pane.axes?.[axis].period ?? 0);
    super(pane, points, state, 2 ** periods.filter(Boolean).length);
    this.periods = periods;
    this.homeSpans = this.home().spans;
    this.minSpans = this.homeSpans.map((span) => MIN_SPAN * span);
    this.maxSpans = BOTH.map(
      (axis) => MAX_TURNS * periods[axis] || Math.max(MAX_SPAN * this.homeSpans[axis], this.whole().spans[axis]),
    );
  }

  home() {
    return cameraAround(this.pane.limits);
  }

  whole() {
    return cameraAround(this.pane.wholeLimits);
  }

  cameraOn(centre, positions, share) {
    const spanAlong = (axis) => {
      const radius = quantile(
        positions.map((position) => Math.abs(position[axis] - centre[axis])),
        share,
      );
      const smallest = (radius ? MIN_FRAMED_SPAN : SPAN_AROUND_ONE_PLACE) * this.homeSpans[axis];
      return clamp(SPAN_PER_RADIUS * radius, Math.max(smallest, this.minSpans[axis]), this.maxSpans[axis]);
    };
    return { centre, spans: BOTH.map(spanAlong) };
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
    this.zoomAlong(BOTH, factor, x, y);
  }

  /** Keep the position under the pointer where it is. */
  zoomAlong(axes, factor, x, y) {
    const { centre, spans } = this.camera;
    const least = Math.max(...axes.map((axis) => spans[axis] / this.maxSpans[axis]));
    const most = Math.min(...axes.map((axis) => spans[axis] / this.minSpans[axis]));
    const factors = BOTH.map((axis) => (axes.includes(axis) ? clamp(factor, least, most) : 1));
    this.camera = { centre, spans: BOTH.map((axis) => spans[axis] / factors[axis]) };
    this.pan((x - this.middle[0]) * (1 - factors[0]), (y - this.middle[1]) * (1 - factors[1]));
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
    return this.periods.map((period, axis) =>
      period ? wrapped(position[axis], anchor[axis] - period / 2, period) : position[axis],
    );
  }

  copiesOf(line) {
    const nearest = this.nearestCopy(line[0]);
    const [xs, ys] = this.periods.map((period, axis) =>
      period ? [-1, 0, 1].map((turns) => nearest[axis] - line[0][axis] + turns * period) : [0],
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
    const [xRepeats, yRepeats] = this.periods.map(Boolean);
    const xTurn = xRepeats ? xScale * this.periods[0] : Number.POSITIVE_INFINITY;
    const yTurn = yRepeats ? yScale * this.periods[1] : Number.POSITIVE_INFINITY;
    for (let i = 0; i < X.length; i++) {
      const x = x0 + (X[i] - cx) * xScale;
      const y = y0 - (Y[i] - cy) * yScale;
      const firstX = xRepeats ? wrapped(x, left, xTurn) : x;
      const firstY = yRepeats ? wrapped(y, top, yTurn) : y;
      if (firstX < left || firstY < top) continue;
      const row = i < rowCount ? i : i % rowCount;
      for (let across = firstX; across <= right; across += xTurn) {
        for (let down = firstY; down <= bottom; down += yTurn) dots.add(across, down, row);
      }
    }
  }

  drawBelow() {}

  drawAbove() {}

  describe() {
    const [across, upwards] = this.bounds.map((ends) => ends.map((end) => Number(end.toPrecision(7))).join(" to "));
    return `${across} across, and ${upwards} upwards`;
  }
}
