// The spokes and rings of a dial, with their names, for whichever part of it is in view.
//
// A `phase` is an angle as a share of a turn from the dial's zero, and a `radius` is 1 at its rim.

import { angleText, ticksOf } from "./axes.js";
import { atStep, multiplesWithin, roundDegrees, roundStep, wrapped } from "./format.js";
import { DEGREE } from "./unpack.js";

// With fewer of the dial's own spokes in view, finer ones take their place.
const MIN_SPOKES = 3;
// Maximum number of steps between the finer spokes, and between the rings, that are in view.
const MAX_STEPS = 6;
const MAX_RING_STEPS = 5;

function withUnit(dial, angle) {
  // Three digits tell a bearing from the degrees of a ring.
  const text = dial.rings?.sign ? angle.replace(/^\d+/, (whole) => whole.padStart(3, "0")) : angle;
  return dial.period === 360 ? `${text}°` : text;
}

/** Return `{ phase, name }` for the spokes between two phases. */
export function spokesOf(dial, low, high) {
  const { names, period, cycle } = dial;
  const count = names.length;
  const own = multiplesWithin(1, low * count, high * count).slice(0, count);
  if (own.length >= MIN_SPOKES) return own.map((i) => ({ phase: i / count, name: names[wrapped(i, 0, count)] }));
  const gap = (high - low) / MAX_STEPS;
  const ticks = ticksOf({ start: 0, period, cycle }, low * period, high * period, gap * period);
  return ticks.map(({ value, name }) => ({ phase: value / period, name: withUnit(dial, name) }));
}

/** On Lambert's equal-area net, rings are inclinations in degrees. On a polar plot they are magnitudes. */
function valueAtRadius(rings, radius) {
  return rings.sign ? (rings.sign * Math.asin(1 - radius ** 2)) / DEGREE : radius * rings.largest;
}

function radiusOfValue(rings, value) {
  return rings.sign ? Math.sqrt(1 - Math.sin(Math.abs(value) * DEGREE)) : value / rings.largest;
}

function ringName(rings, value, step) {
  return `${atStep(value, step)}${rings.sign ? "°" : ""}`;
}

/** Return `{ radius, name }` for the rings between two radii. */
export function ringsOf({ rings }, inner, outer) {
  if (!rings) return [];
  const [low, high] = [inner, outer].map((radius) => valueAtRadius(rings, radius)).sort((a, b) => a - b);
  const step = (rings.sign ? roundDegrees : roundStep)((high - low) / MAX_RING_STEPS);
  return multiplesWithin(step, low, high)
    .map((value) => ({ radius: radiusOfValue(rings, value), name: ringName(rings, value, step) }))
    .filter(({ radius }) => radius > 0 && radius < 1);
}

/** Say where a point of the dial is, to a `precision` that is a share of its radius. */
export function describePoint(dial, phase, radius, precision) {
  const { period, rings } = dial;
  const angle = withUnit(dial, angleText(dial, wrapped(phase, 0, 1) * period, (precision * period) / (2 * Math.PI)));
  if (radius > 1) return `${angle}, outside the rim`;
  if (!rings) return angle;
  const ringStep = precision * (rings.largest ?? 90);
  return `${angle}, ${rings.name} ${ringName(rings, valueAtRadius(rings, radius), ringStep)}`;
}
