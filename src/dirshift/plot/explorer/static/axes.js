// The ticks of an axis and its range in words: of numbers, of angles that wrap around, of dates or of times of day.
//
// An axis of angles has a `start` and a `period`, and a `cycle` if a turn is a day, a week or a year. An axis of dates
// counts days since 1970, and one of times of day counts hours.

import { atStep, multiplesWithin, roundDegrees, roundStep, withMinus, wrapped } from "./format.js";
import {
  CYCLE_LENGTHS,
  clockText,
  DAY,
  dateOf,
  dayText,
  FARTHEST_MOMENT,
  HOUR,
  momentText,
  phaseText,
  timeStep,
} from "./times.js";

const DAYS_PER_MONTH = 30.44;
const MONTH_STEPS = [1, 2, 3, 6];
const HOUR_STEPS = [1, 2, 3, 6, 12];
const MULTIPLES_OF_PI = new Map([
  [-Math.PI, "−π"],
  [Math.PI, "π"],
  [2 * Math.PI, "2π"],
]);
// A tick that is exactly one gap from the end of a turn must not be lost to rounding.
const GAP_ROUNDING = 1e-6;
// A range is described to this share of its length.
const DESCRIBED_SHARE = 0.01;

/** Return `{ value, name }` for round values that lie at least `gap` apart. A time may also have its `day`. */
export function ticksOf(axis, low, high, gap) {
  if (axis.isDate) return dateTicks(low * DAY, high * DAY, gap * DAY);
  if (axis.isClock) return clockTicks(low * HOUR, high * HOUR, gap * HOUR);
  if (axis.period) return angleTicks(axis, low, high, gap);
  const step = roundStep(gap);
  return multiplesWithin(step, low, high).map((value) => ({ value, name: atStep(value, step) }));
}

/** Say what an axis shows, for a screen reader. */
export function describeRange(axis, low, high) {
  const step = DESCRIBED_SHARE * (high - low);
  const text = (value) => {
    if (axis.isDate) return momentText(value * DAY, step * DAY);
    if (axis.isClock) return clockText(Math.min(Math.max(value * HOUR, 0), DAY - 1), step * HOUR);
    return axis.period ? angleText(axis, wrapped(value, axis.start, axis.period), step) : atStep(value, step);
  };
  if (high - low >= axis.period) return `${axis.name} through a whole turn around ${text((low + high) / 2)}`;
  return `${axis.name} from ${text(low)} to ${text(high)}`;
}

export function angleText({ period, cycle }, angle, step) {
  if (!cycle) return atStep(angle, step);
  const inMilliseconds = (value) => Math.round((value / period) * CYCLE_LENGTHS[cycle]);
  return phaseText(inMilliseconds(angle), cycle, inMilliseconds(step));
}

function angleStep({ period, cycle }, gap) {
  if (cycle) {
    const unit = CYCLE_LENGTHS[cycle] / period;
    return (timeStep(gap * unit) ?? DAY * roundStep((gap * unit) / DAY)) / unit;
  }
  if (period === 360) return roundDegrees(gap);
  if (period === 24 && gap > HOUR_STEPS[0]) return HOUR_STEPS.find((step) => step >= gap) ?? period;
  return roundStep(gap);
}

/** A round step need not divide a turn, as in radians. So each turn has its own ticks, and one at its start. */
function angleTicks(axis, low, high, gap) {
  const { start, period } = axis;
  const step = angleStep(axis, gap);
  const end = start + period;
  const clearance = gap * (1 - GAP_ROUNDING);
  return multiplesWithin(period, low - end, high - start).flatMap((shift) => {
    const angles = multiplesWithin(
      step,
      Math.max(low - shift, start + clearance),
      Math.min(high - shift, end - clearance),
    );
    const ticks = angles.map((angle) => ({ value: angle + shift, name: angleText(axis, angle, step) }));
    const seam = start + shift;
    if (seam < low || seam > high) return ticks;
    // Where two turns meet, the name is that in the turn which holds the middle of the view.
    const angle = seam <= (low + high) / 2 ? start : end;
    const exactName = MULTIPLES_OF_PI.get(angle) ?? withMinus(String(angle));
    return [{ value: seam, name: axis.cycle ? angleText(axis, angle, step) : exactName }, ...ticks];
  });
}

/** The first time, and each midnight, also says which day it is. */
function dateTicks(low, high, gap) {
  if (Math.max(-low, high) > FARTHEST_MOMENT) return [];
  const step = timeStep(gap);
  if (!step) return monthTicks(low, high, gap / DAY / DAYS_PER_MONTH);
  return multiplesWithin(step, low, high).map((moment, number) => {
    const value = moment / DAY;
    if (step >= DAY) return { value, name: dayText(moment) };
    const needsDay = number === 0 || moment % DAY === 0;
    return { value, name: clockText(moment, step), day: needsDay ? dayText(moment) : undefined };
  });
}

function monthTicks(low, high, months) {
  const step = MONTH_STEPS.find((own) => own >= months) ?? 12 * roundStep(Math.max(months / 12, 1));
  const monthOf = (moment) => 12 * dateOf(moment).getUTCFullYear() + dateOf(moment).getUTCMonth();
  return multiplesWithin(step, monthOf(low) + 1, monthOf(high)).map((month) => {
    const year = Math.floor(month / 12);
    const value = new Date(0).setUTCFullYear(year, month - 12 * year) / DAY;
    return { value, name: step < 12 ? `${year}-${String(month - 12 * year + 1).padStart(2, "0")}` : String(year) };
  });
}

function clockTicks(low, high, gap) {
  const step = timeStep(Math.min(gap, DAY));
  const moments = multiplesWithin(step, Math.max(low, 0), Math.min(high, gap > DAY ? 0 : DAY));
  return moments.map((moment) => ({ value: moment / HOUR, name: moment === DAY ? "24:00" : clockText(moment, step) }));
}
