/** Trips, between their table and their vehicles. */

import { textsOf } from '../fields/reader.js';
import * as specs from './specs.js';

/** @import { Schemas } from '../api.js' */
/** @import { Texts } from '../fields/field.js' */
/** @import { Reader, Values } from '../fields/reader.js' */
/** @import { Timetable } from '../timetable.js' */

/** @param {string} arrival A trip's time of day is the next from its vehicle's arrival on. */
const justBefore = (arrival) => Date.parse(arrival) - 1;

/** @type {(vehicles: Schemas['Vehicle'][], timetable: Timetable) => Texts[]} */
export const tripRows = (vehicles, timetable) => vehicles.flatMap(({ id, arrival, trips }) =>
  (trips ?? []).map((trip) => textsOf(specs.trips.columns, { ...trip, vehicle: id }, timetable, justBefore(arrival))));

/**
 * By the vehicle's id, in order of time. A trip of an unknown vehicle is a fault.
 * @param {Reader} reader
 * @param {Texts[]} rows
 * @param {Values[]} vehicles
 */
export function readTrips(reader, rows, vehicles) {
  const arrivals = new Map(vehicles.map(({ id, arrival }) => [id, arrival]));
  const read = reader.rows(specs.trips, rows, (texts) => justBefore(arrivals.get(texts.vehicle?.trim())) || undefined)
    .sort((a, b) => Date.parse(a.values.departure) - Date.parse(b.values.departure));
  /** @type {Map<string, {trip: Values, at: (key: string) => string, sendAs: (path: string) => void}[]>} */
  const owned = new Map(vehicles.map(({ id }) => [id, []]));
  for (const { values: { vehicle: id, ...trip }, at, sendAs } of read) {
    if (id && !owned.get(id)?.push({ trip, at, sendAs })) reader.faults.set(at('vehicle'), `There is no vehicle “${id}”.`);
  }
  return owned;
}
