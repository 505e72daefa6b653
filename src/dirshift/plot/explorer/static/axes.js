// The ticks of an axis: of numbers, of angles that wrap around, or of dates.

import { atStep, multiplesWithin, roundDegrees, roundStep, wrapped } from "./format.js";

// Dates are days since 1970.
const MILLISECONDS_PER_DAY = 864e5;
const SECONDS_PER_DAY = 86400;
const DAYS_PER_MONTH = 30.44;
const SECOND_STEPS = [
  1,
  5,
  15,
  60,
  300,
  900,
  3600,
  3 * 3600,
  6 * 3600,
  12 * 3600,
  86400,
  2 * 86400,
  7 * 86400,
  14 * 86400,
];
const MONTH_STEPS = [1, 3, 6];
const FARTHEST_DAY = 2.9e6; // the year 9909

/** Return `{ value, name }` for round values that lie at least `gap` apart. */
export function ticksOf(axis, low, high, gap) {
  if (axis.isDate && Math.max(-low, high) < FARTHEST_DAY) return dateTicks(low, high, gap);
  const step = axis.period === 360 ? roundDegrees(gap) : roundStep(gap);
  const shown = (value) => (axis.period ? wrapped(value, axis.start - step / 1000, axis.period) : value);
  return multiplesWithin(step, low, high).map((value) => ({ value, name: atStep(shown(value), step) }));
}

function dateOf(days) {
  return new Date(Math.round(days * MILLISECONDS_PER_DAY));
}

function dateTicks(low, high, gap) {
  const seconds = SECOND_STEPS.find((step) => step >= gap * SECONDS_PER_DAY);
  if (!seconds) return monthTicks(low, high, gap / DAYS_PER_MONTH);
  return multiplesWithin(seconds / SECONDS_PER_DAY, low, high).map((value, number) => {
    const [day, time] = dateOf(value).toISOString().split("T");
    const clock = time.slice(0, seconds < 60 ? 8 : 5);
    const name = time.startsWith("00:00:00") ? day : number ? clock : `${day} ${clock}`;
    return { value, name };
  });
}

function monthTicks(low, high, months) {
  const step = MONTH_STEPS.find((own) => own >= months) ?? 12 * roundStep(Math.max(months / 12, 1));
  const monthOf = (days) => 12 * dateOf(days).getUTCFullYear() + dateOf(days).getUTCMonth();
  return multiplesWithin(step, monthOf(low) + 1, monthOf(high)).map((month) => {
    const year = Math.floor(month / 12);
    const value = new Date(0).setUTCFullYear(year, month - 12 * year) / MILLISECONDS_PER_DAY;
    return { value, name: step < 12 ? `${year}-${String(month - 12 * year + 1).padStart(2, "0")}` : String(year) };
  });
}
