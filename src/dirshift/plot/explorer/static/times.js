// Moments as text, and the round steps between them. A moment is in milliseconds since 1970.

import { clamp, roundStep } from "./format.js";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const TIME_STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 4, 7, 14].map((count) => count * DAY),
];
// A `Date` ends a little beyond this.
export const FARTHEST_MOMENT = 9e7 * DAY;
export const CYCLE_LENGTHS = { day: DAY, week: 7 * DAY, year: 365 * DAY };
// A Monday, in a year of 365 days.
const CYCLE_START = Date.UTC(2001, 0, 1);
const CYCLE_DAYS = { week: { weekday: "short" }, year: { month: "short", day: "numeric" } };

/** The smallest round step that is at least `gap`, or undefined if that would be months. */
export function timeStep(gap) {
  if (gap <= SECOND / 2) return roundStep(Math.max(gap, 1));
  return TIME_STEPS.find((step) => step >= gap);
}

export function dateOf(moment) {
  return new Date(Math.round(clamp(moment, -FARTHEST_MOMENT, FARTHEST_MOMENT)));
}

export function dayText(moment) {
  return dateOf(moment).toISOString().split("T")[0];
}

/** The time of day, with the digits that tell moments a `step` apart. */
export function clockText(moment, step) {
  const layout = step < SECOND ? "hh:mm:ss.sss" : step < MINUTE ? "hh:mm:ss" : "hh:mm";
  return dateOf(moment).toISOString().split("T")[1].slice(0, layout.length);
}

export function momentText(moment, step) {
  return step >= DAY ? dayText(moment) : `${dayText(moment)} ${clockText(moment, step)}`;
}

/** Write the time since the start of a day, a week or a year, as in "23:58", "Mon 14:00" or "Mar 15". */
export function phaseText(elapsed, cycle, step) {
  const moment = CYCLE_START + elapsed;
  if (cycle === "day") return clockText(moment, step);
  const day = dateOf(moment).toLocaleDateString("en", { timeZone: "UTC", ...CYCLE_DAYS[cycle] });
  return step >= DAY ? day : `${day} ${clockText(moment, step)}`;
}
