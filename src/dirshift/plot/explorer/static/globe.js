// The sphere, seen from far away. The camera holds three axes and no angles, so poles and the date line are like any
// other point.

import { atStep, clamp, multiplesWithin, roundDegrees, roundStep, wrapped } from "./format.js";
import { disc, INK, strokeLines, write } from "./paint.js";
import { DEGREE, fromLonLat } from "./unpack.js";
import { evenlyChosen, quantile, View } from "./view.js";

// The camera's `halfWidth` is the distance from the middle of the view to its nearer edge, in radii of the sphere.
const WHOLE_HALF_WIDTH = 1.05;
const MIN_HALF_WIDTH = 2e-6; // 13 m on the Earth
const MIN_FRAMED_HALF_WIDTH = 2e-5;
// Below each of these, the next finer coasts are drawn.
const FINER_COASTS_HALF_WIDTHS = [0.7, 0.12];
const FRAME_MARGIN = 1.35;
// The first view holds this share of the rows, with this margin.
const HOME_SHARE = 0.995;
const HOME_MARGIN = 1.15;
// Maximum rotation towards north, as a multiple of a move's length. It keeps north up as far as latitude 76 degrees.
const ROLL_PER_MOVE = 4;
// Minimum distance in pixels between the graticule's labels and the dots, on a whole globe with few dots.
const NAME_CLEARANCE = 24;
const MAX_AVOIDED_DOTS = 3000;
const GRID_POINTS = 160;
// Number of a line's points at which its name may go, from the first that is clear.
const NAME_SPOTS = 8;
const MAX_SURVEYED_ROWS = 3000;
const TRIED_CENTRES = 60;
// In pixels.
const SCALE_BAR = { x: 12, y: 42, minLength: 60, endHeight: 5, nameRise: 11 };
const NORTH = [0, 0, 1];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const mix = (a, p, b, q) => a.map((value, i) => p * value + q * b[i]);
const unit = (a) => a.map((value) => value / Math.hypot(...a));
const angleBetween = (a, b) => Math.atan2(Math.hypot(...cross(a, b)), dot(a, b));

/** The unit tangent at `centre` that points most nearly along `wanted`, or any if there is none. */
function tangent(centre, wanted) {
  const along = mix(wanted, 1, centre, -dot(wanted, centre));
  if (Math.hypot(...along) > 1e-12) return unit(along);
  return tangent(centre, Math.abs(centre[0]) < 0.5 ? [-1, 0, 0] : NORTH);
}

function rolled(centre, up, angle) {
  return mix(up, Math.cos(angle), cross(centre, up), Math.sin(angle));
}

function rollBetween(centre, up, wanted) {
  return Math.atan2(dot(cross(centre, up), wanted), dot(up, wanted));
}

export class Globe extends View {
  constructor(pane, points, state, coasts) {
    super(pane, points, state);
    this.coasts = coasts;
  }

  /** Face the side with the most rows, and zoom in if that has them all. */
  home() {
    const count = this.points[0].length;
    const indices = multiplesWithin(Math.ceil(count / MAX_SURVEYED_ROWS), 0, count - 1);
    const positions = indices.map((i) => this.positionOfRow(i));
    const meanAround = (centre) => unit(positions.reduce((sum, own) => mix(sum, 1, own, dot(own, centre) > 0), centre));
    const facing = (centre) => positions.reduce((sum, own) => sum + Math.sqrt(Math.max(dot(own, centre), 0)), 0);
    const tried = evenlyChosen(positions, TRIED_CENTRES).map(meanAround);
    const scores = tried.map(facing);
    return this.cameraOn(tried[scores.indexOf(Math.max(...scores))], positions, HOME_SHARE, HOME_MARGIN);
  }

  /** The first view, widened until it has the farthest row, or else the whole near side. */
  whole() {
    const { centre } = this.home();
    const [X, Y, Z] = this.points;
    const height = (i) => centre[0] * X[i] + centre[1] * Y[i] + centre[2] * Z[i];
    let farthest = 0;
    for (let i = 1; i < X.length; i++) if (height(i) < height(farthest)) farthest = i;
    return this.cameraOn(centre, [this.positionOfRow(farthest)], 1, HOME_MARGIN);
  }

  cameraOn(centre, positions, share, margin = FRAME_MARGIN) {
    const angle = Math.min(
      quantile(
        positions.map((position) => angleBetween(position, centre)),
        share,
      ),
      Math.PI / 2,
    );
    const halfWidth = clamp(margin * Math.sin(angle), MIN_FRAMED_HALF_WIDTH, WHOLE_HALF_WIDTH);
    return { centre, up: tangent(centre, NORTH), halfWidth };
  }

  centredOn(centre) {
    return { ...this.camera, centre, up: tangent(centre, NORTH) };
  }

  /** A long flight rises on its way, so that the reader sees where it goes. */
  between(start, end, time) {
    const angle = angleBetween(start.centre, end.centre);
    const travel = clamp((time - 0.2) / 0.6, 0, 1);
    const centre = mix(
      start.centre,
      Math.cos(travel * angle),
      tangent(start.centre, end.centre),
      Math.sin(travel * angle),
    );
    const [from, to] = [tangent(centre, start.up), tangent(centre, end.up)];
    const [first, last] = [Math.log(start.halfWidth), Math.log(end.halfWidth)];
    const direct = first + (last - first) * time;
    const highest = Math.log(Math.min(angle, WHOLE_HALF_WIDTH));
    const rise = Math.max(highest - direct, 0) * Math.sin(Math.PI * time);
    return {
      centre,
      up: rolled(centre, from, travel * rollBetween(centre, from, to)),
      halfWidth: Math.exp(direct + rise),
    };
  }

  /** Pixels for each radius of the sphere. */
  get scale() {
    return Math.min(...this.size) / 2 / this.camera.halfWidth;
  }

  /** The sky is seen from inside, so east is to the left. */
  get right() {
    const { centre, up } = this.camera;
    return this.pane.isSky ? cross(centre, up) : cross(up, centre);
  }

  pan(dx, dy) {
    const step = mix(this.right, -dx / this.scale, this.camera.up, dy / this.scale);
    const centre = unit(mix(this.camera.centre, 1, step, 1));
    const up = tangent(centre, this.camera.up);
    // Close to a pole, north swings around too fast to follow.
    const limit = ROLL_PER_MOVE * Math.hypot(...step) * Math.min(ROLL_PER_MOVE * Math.hypot(centre[0], centre[1]), 1);
    const roll = clamp(rollBetween(centre, up, tangent(centre, NORTH)), -limit, limit);
    this.camera = { ...this.camera, centre, up: rolled(centre, up, roll) };
  }

  /** Keep the position under the pointer where it is. */
  zoom(factor, x, y) {
    const [dx, dy] = [(x - this.middle[0]) / this.scale, (this.middle[1] - y) / this.scale];
    const depth = 1 - dx * dx - dy * dy;
    const position = mix(mix(this.right, dx, this.camera.up, dy), 1, this.camera.centre, Math.sqrt(Math.max(depth, 0)));
    this.camera = {
      ...this.camera,
      halfWidth: clamp(this.camera.halfWidth / factor, MIN_HALF_WIDTH, WHOLE_HALF_WIDTH),
    };
    for (let round = 0; round < 4 && depth > 0.1; round++) {
      const now = this.toScreen(position);
      if (now) this.pan(x - now[0], y - now[1]);
    }
  }

  /** The camera's axes, scaled to pixels. */
  get lens() {
    if (this.lensOf?.camera !== this.camera || this.lensOf.frame !== this.frame) {
      const { scale, camera, frame } = this;
      const [across, down] = [this.right.map((own) => own * scale), camera.up.map((own) => -own * scale)];
      this.lensOf = { camera, frame, lens: { centre: camera.centre, across, down, middle: this.middle } };
    }
    return this.lensOf.lens;
  }

  toScreen(position) {
    const { centre, across, down, middle } = this.lens;
    return dot(position, centre) > 0 ? [middle[0] + dot(position, across), middle[1] + dot(position, down)] : null;
  }

  projectRows() {
    const {
      centre: [cx, cy, cz],
      across: [ax, ay, az],
      down: [bx, by, bz],
      middle: [x0, y0],
    } = this.lens;
    const {
      points: [X, Y, Z],
      dots,
      frame: { right, bottom },
      state: { rowCount },
    } = this;
    for (let i = 0; i < X.length; i++) {
      if (cx * X[i] + cy * Y[i] + cz * Z[i] <= 0) continue;
      const x = x0 + ax * X[i] + ay * Y[i] + az * Z[i];
      const y = y0 + bx * X[i] + by * Y[i] + bz * Z[i];
      if (x >= 0 && x <= right && y >= 0 && y <= bottom) dots.add(x, y, i < rowCount ? i : i - rowCount);
    }
  }

  get lonLat() {
    const [x, y, z] = this.camera.centre;
    return [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
  }

  drawBelow(pen) {
    const showsRim = Math.hypot(...this.size) / 2 > this.scale;
    pen.fillStyle = "#f8fafc";
    if (showsRim) disc(pen, this.middle, this.scale, pen.fillStyle, "#9aa1aa");
    else pen.fillRect(0, 0, this.width, this.height);
    this.grid = this.graticule();
    strokeLines(
      pen,
      this.grid.map(({ line }) => line),
      "#e1e5ea",
      1,
    );
    if (this.coasts.length)
      this.drawCoasts(
        pen,
        this.coasts[FINER_COASTS_HALF_WIDTHS.filter((halfWidth) => this.camera.halfWidth < halfWidth).length],
      );
  }

  /** The meridians and parallels in view, each with its name, and listed from the end at which that goes. */
  graticule() {
    const [lon, lat] = this.lonLat;
    const sine = Math.min(Math.hypot(...this.size) / 2 / this.scale, 1);
    const radius = Math.asin(sine) / DEGREE;
    const showsPole = Math.abs(lat) + radius >= 90;
    const halfWidth = showsPole ? 180 : Math.asin(sine / Math.cos(lat * DEGREE)) / DEGREE;
    const [south, north] = [Math.max(lat - radius, -90), Math.min(lat + radius, 90)];
    const spread = (low, high) =>
      Array.from({ length: GRID_POINTS + 1 }, (_, i) => low + ((high - low) * i) / GRID_POINTS);
    const [lonStep, latStep] = [halfWidth, radius].map((size) => Math.min(roundDegrees(size / 5), 30));
    const lons = spread(lon - halfWidth, lon + halfWidth);
    if (this.pane.isSky) lons.reverse();
    const lats = spread(south, north);
    if (showsPole && lat < 0) lats.reverse();
    const parallels = multiplesWithin(latStep, south, north)
      .filter((own) => Math.abs(own) < 90)
      .map((own) => ({
        name: this.latitudeName(own, latStep),
        line: lons.map((along) => this.toScreen(fromLonLat(along, own))),
      }));
    const meridians = multiplesWithin(lonStep, lon - halfWidth, lon + halfWidth).map((own) => ({
      name: this.longitudeName(own, lonStep),
      line: lats.map((along) => (Math.abs(along) > 90 - latStep / 3 ? null : this.toScreen(fromLonLat(own, along)))),
    }));
    return [...parallels, ...meridians];
  }

  longitudeName(lon, step) {
    if (!this.pane.isSigned) return `${atStep(wrapped(lon, -step / 2, 360), step)}°`;
    const signed = wrapped(lon, -180, 360);
    const text = atStep(Math.abs(signed), step);
    return text === "0" || text === "180" ? `${text}°` : `${text}°${signed < 0 ? "W" : "E"}`;
  }

  latitudeName(lat, step) {
    const text = atStep(Math.abs(lat), step);
    if (text === "0") return "0°";
    return this.pane.isSky ? `${lat < 0 ? "−" : "+"}${text}°` : `${text}°${lat < 0 ? "S" : "N"}`;
  }

  drawCoasts(pen, { points, lengths }) {
    const {
      centre: [cx, cy, cz],
      across: [ax, ay, az],
      down: [bx, by, bz],
      middle: [x0, y0],
    } = this.lens;
    const { right, bottom } = this.frame;
    pen.beginPath();
    let i = 0;
    for (const length of lengths) {
      let [lastX, lastY, isDown] = [Number.NaN, Number.NaN, false];
      for (const stop = i + 3 * length; i < stop; i += 3) {
        const isFacing = cx * points[i] + cy * points[i + 1] + cz * points[i + 2] > 0;
        const x = isFacing ? x0 + ax * points[i] + ay * points[i + 1] + az * points[i + 2] : Number.NaN;
        const y = y0 + bx * points[i] + by * points[i + 1] + bz * points[i + 2];
        if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1.5) continue; // too short to see
        const isInView =
          Math.max(x, lastX) >= 0 &&
          Math.min(x, lastX) <= right &&
          Math.max(y, lastY) >= 0 &&
          Math.min(y, lastY) <= bottom;
        if (isInView && !isDown) pen.moveTo(lastX, lastY);
        if (isInView) pen.lineTo(x, y);
        isDown = isInView;
        lastX = x;
        lastY = y;
      }
    }
    Object.assign(pen, { strokeStyle: "#7d858f", lineWidth: 0.9, lineJoin: "bevel" });
    pen.stroke();
  }

  drawAbove(pen, labels) {
    const [x0, y0] = this.middle;
    const isClear = (position) =>
      this.isInFrame(position, 16) && Math.hypot(position[0] - x0, position[1] - y0) < 0.9 * this.scale;
    const avoidsDots = this.camera.halfWidth > FINER_COASTS_HALF_WIDTHS[0] && this.dots.count < MAX_AVOIDED_DOTS;
    for (const { name, line } of this.grid) {
      const first = line.findIndex((own) => isClear(own) && !(avoidsDots && this.rowNear(own, NAME_CLEARANCE) >= 0));
      if (first >= 0) labels.add(name, line.slice(first, first + NAME_SPOTS).filter(isClear));
    }
    this.drawScaleBar(pen);
  }

  get coveredBoxes() {
    const { x, y, nameRise } = SCALE_BAR;
    const right = 2 * x + this.roundLength(SCALE_BAR.minLength).pixels;
    return [...super.coveredBoxes, { left: 0, top: y - 2 * nameRise, right, bottom: y }];
  }

  drawScaleBar(pen) {
    const { x, y, minLength, endHeight, nameRise } = SCALE_BAR;
    const { pixels, name } = this.roundLength(minLength);
    const bar = [
      [x, y - endHeight],
      [x, y],
      [x + pixels, y],
      [x + pixels, y - endHeight],
    ];
    strokeLines(pen, [bar], INK, 1);
    write(pen, name, x + pixels / 2, y - nameRise, { colour: INK });
  }

  /** A round length at the middle of the view that takes at least the given number of pixels. */
  roundLength(pixels) {
    const { radiusKm } = this.pane;
    const units = radiusKm
      ? { " km": radiusKm, " m": 1000 * radiusKm }
      : { "°": 1 / DEGREE, "′": 60 / DEGREE, "″": 3600 / DEGREE };
    const choices = Object.entries(units);
    const [name, perRadian] = choices.find(([, own]) => (own * pixels) / this.scale > 0.5) ?? choices.at(-1);
    const length = roundStep((perRadian * pixels) / this.scale);
    return { pixels: (length / perRadian) * this.scale, name: `${length.toLocaleString("en")}${name}` };
  }

  describe() {
    const [lon, lat] = this.lonLat;
    const step = this.camera.halfWidth / DEGREE / 100;
    return `centred on ${this.longitudeName(lon, step)} ${this.latitudeName(lat, step)}, with a scale bar of ${this.roundLength(SCALE_BAR.minLength).name}`;
  }
}
