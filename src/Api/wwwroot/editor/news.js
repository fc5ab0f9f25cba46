/** What can happen during a day, as tables, and the re-plan that they make. */

import { amount } from '../format.js';
import { limitsOf } from '../views/limits.js';
import { limitName } from '../views/notices.js';
import { needs, vehicles, wiring } from './specs.js';
import { readTrips } from './trips.js';

/** @import { Schemas } from '../api.js' */
/** @import { Spec, Texts } from '../fields/field.js' */
/** @import { TableSpec } from '../fields/grid.js' */
/** @import { Reader, Values } from '../fields/reader.js' */
/** @import { Clock } from '../format.js' */

const WAYS = /** @type {const} */ (['importLimitKw', 'exportLimitKw']);

/** @type {Spec[]} */
export const nowField = [{ key: 'now', label: 'Time now', kind: 'time', required: true }];

/** @type {TableSpec} */
export const stays = {
  name: 'stays',
  noun: 'vehicle',
  closed: true,
  columns: [
    { key: 'id', label: 'Vehicle', kind: 'text', fixed: true },
    { key: 'planned', label: 'Planned', kind: 'text', fixed: true },
    { key: 'news', label: 'News', choices: { '': 'As planned', late: 'Late', gone: 'Gone', leaves: 'Leaves at', absent: 'Absent' } },
    { key: 'time', label: 'At', kind: 'time' },
    { key: 'measuredKwh', label: 'Measured now (kWh)' },
    ...[{ key: 'requestedKwh', label: 'Asks for (kWh)' }, ...needs, ...wiring, { key: 'count', label: 'How many alike' }]
      .map((column) => ({ ...column, blank: 'same', rare: true })),
  ],
};

/** @type {TableSpec} */
export const limits = {
  name: 'limits',
  noun: 'limit',
  closed: true,
  columns: [
    { key: 'name', label: 'Limit', kind: 'text', fixed: true },
    { key: 'planned', label: 'Planned', kind: 'text', fixed: true },
    { key: 'importLimitKw', label: 'Draws from now (kW)' },
    { key: 'exportLimitKw', label: 'Feeds back from now (kW)' },
    { key: 'end', label: 'Until', kind: 'time', blank: 'the end' },
    { key: 'maxAmps', label: 'Fuse (A)', blank: 'same', rare: true },
  ],
};

/** @type {TableSpec} */
export const newcomers = { ...vehicles, name: 'newcomers' };

/**
 * @param {Schemas['Instance']} instance
 * @param {Clock} clock
 * @returns {Record<string, Texts[]>}
 */
export const noNews = (instance, clock) => ({
  stays: instance.vehicles.map(({ id, arrival, departure }) =>
    ({ id, arrival, planned: `${clock.show(arrival)}–${clock.show(departure)}` })),
  limits: limitsOf(instance).map(({ id, importLimitKw = null, maxAmps = null, timedLimits }) => ({
    id,
    name: limitName(id),
    planned: [
      importLimitKw !== null && `${amount(importLimitKw)} kW`,
      maxAmps !== null && `${amount(maxAmps)} A`,
      timedLimits?.length && 'lower at times',
    ].filter(Boolean).join(', ') || 'no limit',
  })),
  newcomers: [],
});

/** @type {(one: string, other: string) => boolean} */
const isBefore = (one, other) => Date.parse(one) < Date.parse(other);

/** @param {Values[]} trips */
const asInstants = (trips) => JSON.stringify(trips.map(({ departure, arrival, kwh }) => [Date.parse(departure), Date.parse(arrival), kwh]));

/**
 * Adds the trips that have changed. One that a changed stay leaves out is a fault, since only the operator knows what becomes of it.
 * @param {Reader} reader
 * @param {Texts[]} rows
 * @param {Schemas['Instance']} instance
 * @param {{vehicles: Values[], removeVehicles: string[]}} update Changed in place.
 */
function addTrips(reader, rows, instance, update) {
  /** @type {Map<string, Values>} */
  const planned = new Map([...update.vehicles, ...instance.vehicles].map((vehicle) => [vehicle.id, vehicle]));
  const places = new Map(update.vehicles.map(({ id }, place) => [id, place]));
  for (const [id, own] of readTrips(reader, rows, [...planned.values()])) {
    if (update.removeVehicles.includes(id)) continue;
    const { arrival, departure, trips } = { ...planned.get(id), ...update.vehicles[places.get(id) ?? -1] };
    for (const { trip, at } of own) {
      const when = isBefore(trip.departure, arrival) ? 'sets out before it comes'
        : isBefore(departure, trip.arrival) && 'returns after it leaves';
      if (when) reader.faults.set(at('departure'), `On this trip ${id} ${when}. Move the trip, or remove it.`);
    }
    if (asInstants(own.map(({ trip }) => trip)) === asInstants(trips ?? [])) continue;
    const place = places.get(id) ?? update.vehicles.push({ id }) - 1;
    update.vehicles[place].trips = own.map(({ trip }) => trip);
    own.forEach(({ sendAs }, i) => sendAs(`vehicles[${place}].trips[${i}]`));
  }
}

/** @type {(reader: Reader, tables: Record<string, Texts[]>, instance: Schemas['Instance'], now: string) => Values} */
function readVehicles(reader, tables, instance, now) {
  /** @type {{vehicles: Values[], removeVehicles: string[]}} */
  const update = { vehicles: [], removeVehicles: [] };
  const marked = reader.rows(stays, tables.stays, (row) => Date.parse(row.arrival));
  for (const { texts, values: { news, time, ...values }, at, sendAs } of marked) {
    if (news === 'absent') {
      sendAs(`removeVehicles[${update.removeVehicles.push(texts.id) - 1}]`);
      continue;
    }
    if (time && !news) reader.faults.set(at('news'), 'Say what happens at that time.');
    if (!texts.time?.trim() && (news === 'late' || news === 'leaves')) reader.faults.set(at('time'), 'Say when.');
    const stay = news && (news === 'late' ? { arrival: time } : { departure: time ?? now });
    const path = `vehicles[${update.vehicles.push({ ...values, id: texts.id, planned: undefined, ...stay }) - 1}]`;
    sendAs(path);
    for (const key of ['arrival', 'departure', 'trips']) reader.places.set(`${path}.${key}`, at('time'));
  }
  for (const { values, at, sendAs } of reader.rows(newcomers, tables.newcomers)) {
    if (tables.stays.some(({ id }) => id === values.id)) reader.faults.set(at('id'), 'The plan has a vehicle of this name.');
    sendAs(`vehicles[${update.vehicles.push(values) - 1}]`);
  }
  addTrips(reader, tables.trips, instance, update);
  return update;
}

/**
 * What is left of a timed limit once a newer one holds for some of its time.
 * @param {Schemas['TimedLimit']} old
 * @param {Schemas['TimedLimit']} fresh
 * @returns {Schemas['TimedLimit'][]}
 */
function around(old, fresh) {
  const start = isBefore(old.start, fresh.start) ? fresh.start : old.start;
  const end = isBefore(fresh.end, old.end) ? fresh.end : old.end;
  if (!isBefore(start, end)) return [old];
  const [importLimitKw, exportLimitKw] = WAYS.map((way) => (fresh[way] === undefined ? old[way] : null));
  return [{ ...old, end: start }, { start, end, importLimitKw, exportLimitKw }, { ...old, start: end }]
    .filter((piece) => isBefore(piece.start, piece.end) && WAYS.some((way) => typeof piece[way] === 'number'));
}

/**
 * A new limit is a timed one from now on, so that the past keeps the limit that it had.
 * @type {(reader: Reader, rows: Texts[], instance: Schemas['Instance'], now: string) => Values}
 */
function readLimits(reader, rows, instance, now) {
  /** @type {Values} */
  const update = {};
  const known = new Map(limitsOf(instance).map((limit) => [limit.id, limit]));
  const horizonEnd = reader.timetable?.zone.iso(reader.timetable.end);
  for (const { texts: { id }, values, at, sendAs } of reader.rows(limits, rows, () => Date.parse(now) || undefined)) {
    const { importLimitKw, exportLimitKw, maxAmps, end = horizonEnd } = values;
    if (maxAmps !== undefined && values.end) reader.faults.set(at('end'), 'A fuse holds for the whole plan. Leave this blank.');
    const fresh = { start: now, end, importLimitKw, exportLimitKw };
    const timedLimits = [...(known.get(id)?.timedLimits ?? []).flatMap((old) => around(old, fresh)), fresh];
    /** @type {Values} */
    const change = maxAmps !== undefined && (importLimitKw ?? exportLimitKw) === undefined ? { maxAmps } : { maxAmps, timedLimits };
    for (const way of WAYS) {
      if (!(values[way] > (known.get(id)?.[way] ?? Infinity))) continue;
      if (values.end) reader.faults.set(at('end'), 'A limit can be raised only for the rest of the plan. Leave this blank.');
      change[way] = values[way];
    }
    const isCircuit = id !== 'site' && id !== 'station';
    if (!isCircuit) update[id] = change;
    const path = isCircuit ? `circuits[${(update.circuits ??= []).push({ id, ...change }) - 1}]` : id;
    sendAs(path);
    sendAs(`${path}.timedLimits[${timedLimits.length - 1}]`);
  }
  return update;
}

/**
 * @param {Reader} reader
 * @param {Texts} texts
 * @param {Record<string, Texts[]>} tables
 * @param {Schemas['Instance']} instance
 */
export function readNews(reader, texts, tables, instance) {
  const { now } = reader.read(nowField, texts);
  return { now, ...readVehicles(reader, tables, instance, now), ...readLimits(reader, tables.limits, instance, now) };
}
