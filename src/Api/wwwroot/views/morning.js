import { netLoad } from '../charts/loads.js';
import { DAY, MINUTE, Timetable } from '../timetable.js';

/** @import { Schemas } from '../api.js' */

/** The service measures the morning's slope from 07:15 to 11:30. */
const [FROM, UNTIL] = [435 * MINUTE, 690 * MINUTE];

/** A duck curve falls by at least this share of its whole range in the morning. */
const LEAST_FALL = 0.25;

/**
 * Whether the paper's morning cut means something here: the goal is a smooth load, the net load falls through the morning as under
 * much solar, and the plans flatten that fall. Elsewhere it is a ratio to a slope that is noise.
 * @param {Schemas['JobFront']} front
 * @param {Schemas['Instance']} instance
 */
export function hasMorningRamp(front, instance) {
  if (front.objective !== 'ramp' || !front.points.every(({ metrics }) => (metrics.rampDownReduction ?? -1) >= 0)) return false;
  const [{ zone, periodStarts }, load] = [Timetable.of(instance), netLoad(instance)];
  const sinceMidnight = periodStarts.map((instant) => zone.wall(instant) % DAY);
  const isMorning = sinceMidnight.map((time) => time >= FROM && time <= UNTIL);
  const mornings = isMorning.filter((is, t) => is && !isMorning[t - 1]).length;
  const fall = load.reduce((sum, kw, t) => (isMorning[t] && isMorning[t - 1] ? sum + load[t - 1] - kw : sum), 0);
  return fall > LEAST_FALL * mornings * (Math.max(...load) - Math.min(...load));
}
