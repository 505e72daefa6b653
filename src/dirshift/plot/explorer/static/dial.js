// A plane with spokes and rings: a stereonet, a rose or a polar plot. Their names stay in view at any zoom.

import { Flat } from "./flat.js";
import { clamp, wrapped } from "./format.js";
import { describePoint, ringsOf, spokesOf } from "./graduation.js";
import { GUIDE, INK, LINE_HEIGHT, strokeLines, textWidth } from "./paint.js";

const TURN = 2 * Math.PI;
const MAX_BAR_LENGTH = 0.8;
// Farther out, a name would seem to belong to the next dial.
const MAX_NAME_RADIUS = 1.14;
const RING_POINTS = 180;
// In pixels: from the rim to the name of a spoke, between the places tried for that, and from the rim to the title.
const NAME_DISTANCE = 20;
const NAME_STEP = 6;
const TITLE_DISTANCE = 42;
// While a dial's centre is in view, its rings are named at this phase, which lies between two spokes.
const RING_NAME_PHASE = 0.29;
// The middle of the view is described to this many pixels.
const DESCRIBED_PIXELS = 5;
// So near a dial's centre, at the first zoom, a bearing means nothing.
const CENTRAL_RADIUS = 0.15;

function phaseOf(dial, [x, y]) {
  return ((Math.atan2(y - dial.centre[1], x - dial.centre[0]) - dial.zero) * dial.direction) / TURN;
}

function radiusOf(dial, [x, y]) {
  return Math.hypot(x - dial.centre[0], y - dial.centre[1]);
}

export class Dial extends Flat {
  /** A rose's bars and a plane's great circle belong to the cluster too. */
  cameraOn(centre, positions, share) {
    return this.pane.bars || this.pane.curves ? this.home() : super.cameraOn(centre, positions, share);
  }

  pointOf(dial, phase, radius) {
    const angle = dial.zero + dial.direction * TURN * phase;
    return this.toScreen([dial.centre[0] + radius * Math.cos(angle), dial.centre[1] + radius * Math.sin(angle)]);
  }

  /** The ranges of `phases` and `radii` that hold the view, and the phase at which to name the rings. */
  sectorOf(dial) {
    const [xs, ys] = this.bounds;
    const corners = xs.flatMap((x) => ys.map((y) => [x, y]));
    const nearest = radiusOf(dial, [clamp(dial.centre[0], ...xs), clamp(dial.centre[1], ...ys)]);
    const radii = [nearest, Math.max(...corners.map((corner) => radiusOf(dial, corner)))];
    const namedPhase = nearest ? phaseOf(dial, this.camera.centre) : RING_NAME_PHASE;
    if (!nearest) return { radii, namedPhase, phases: [0, 1] };
    const phases = corners.map((corner) => wrapped(phaseOf(dial, corner), namedPhase - 0.5, 1));
    return { radii, namedPhase, phases: [Math.min(...phases), Math.max(...phases)] };
  }

  /** Return the lines of a dial, each with its name and the `spots` for that, best first. */
  linesOf(dial, { phases: [low, high], radii: [inner, outer], namedPhase }) {
    const [scale] = this.scales;
    const rim = Math.min(outer, 1);
    const spokes = spokesOf(dial, low, high).map(({ phase, name }) => {
      const spots = [];
      const farthest = Math.min(outer, Math.min(1 + NAME_DISTANCE / scale, MAX_NAME_RADIUS));
      for (let radius = farthest; radius > inner; radius -= NAME_STEP / scale) {
        spots.push(this.pointOf(dial, phase, radius));
      }
      const line = [inner, rim].map((radius) => this.pointOf(dial, phase, radius));
      return { name, spots, line, style: { colour: INK } };
    });
    const phases = Array.from({ length: RING_POINTS + 1 }, (_, i) => low + ((high - low) * i) / RING_POINTS);
    const bestFirst = phases.toSorted((a, b) => Math.abs(a - namedPhase) - Math.abs(b - namedPhase));
    const rings = [...ringsOf(dial, inner, rim), { radius: 1 }].map(({ radius, name }) => ({
      name,
      spots: bestFirst.map((phase) => this.pointOf(dial, phase, radius)),
      line: phases.map((phase) => this.pointOf(dial, phase, radius)),
    }));
    return [...spokes, ...rings];
  }

  drawBelow(pen) {
    this.dialsInView = this.pane.dials.filter((dial) => this.sectorOf(dial).radii[0] < 1);
    this.lines = this.dialsInView.flatMap((dial) => this.linesOf(dial, this.sectorOf(dial)));
    const guides = this.lines.map(({ line }) => line);
    strokeLines(pen, guides, GUIDE, 1);
    if (this.pane.bars) this.drawBars(pen, this.pane.bars);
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
    for (const dial of this.dialsInView) this.writeTitle(pen, labels, dial);
    for (const { name, spots, style } of this.lines) if (name) labels.add(name, spots, style);
  }

  /** The title goes below its dial, or as near to that as the view allows. */
  writeTitle(pen, labels, { centre, title }) {
    const { right, bottom } = this.frame;
    const [x, y] = this.toScreen([centre[0], centre[1] - 1]);
    const firstY = Math.min(y + TITLE_DISTANCE, bottom - LINE_HEIGHT * title.length);
    title.forEach((text, number) => {
      const room = (textWidth(pen, text) + LINE_HEIGHT) / 2;
      labels.add(text, [[clamp(x, room, right - room), firstY + LINE_HEIGHT * number]]);
    });
  }

  describe() {
    const { centre, spans } = this.camera;
    const dial = this.pane.dials.reduce((a, b) => (radiusOf(b, centre) < radiusOf(a, centre) ? b : a));
    const precision = DESCRIBED_PIXELS / this.scales[0];
    const point = describePoint(dial, phaseOf(dial, centre), radiusOf(dial, centre), precision);
    const zoom = Math.min(...spans.map((span, axis) => this.homeSpans[axis] / span));
    const isCentral = radiusOf(dial, centre) * zoom < CENTRAL_RADIUS;
    return `centred on ${isCentral ? "its middle" : point}, at a zoom of ${Number(zoom.toPrecision(2))}`;
  }
}
