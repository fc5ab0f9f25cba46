/** Stays that outlast the time planned, as one over midnight does in a plan for a calendar day. */

import { count } from '../format.js';
import { Timetable } from '../timetable.js';

/** @import { Schemas } from '../api.js' */

/**
 * Null if every vehicle has left by the end. `end` is the end of the period in which the last one leaves.
 * @param {{id?: string, arrival?: string, departure?: string}[]} vehicles
 * @param {Timetable} timetable
 * @returns {{end: number, words: string} | null}
 */
export function overrunOf(vehicles, timetable) {
  const late = vehicles.filter(({ departure = '' }) => Date.parse(departure) > timetable.end);
  if (late.length === 0) return null;
  const last = late.reduce((latest, { departure = '' }) => Math.max(latest, Date.parse(departure)), timetable.end);
  const period = (timetable.end - timetable.start) / timetable.periodStarts.length;
  const [who, their] =
    late.length === 1 ? [`${late[0].id ?? 'One vehicle'} stays`, 'its'] : [`${count(late.length, 'vehicle')} stay`, 'their'];
  return {
    end: timetable.end + Math.ceil((last - timetable.end) / period) * period,
    words: `${who} beyond the end of the time planned, ${timetable.dated(timetable.end)}, so only part of ${their} stay is planned.`,
  };
}

/** @param {Schemas['Instance']} instance */
export const overrunIn = (instance) => overrunOf(instance.vehicles, Timetable.of(instance));
