/** Makes an instance of a draft. What cannot be read is left in the reader as faults; the service checks the rest. */

import { nest, Reader, tidy } from '../fields/reader.js';
import { DAY, HOUR, MINUTE, Timetable, Zone } from '../timetable.js';
import { overrunOf } from './overrun.js';
import { readSeries } from './series.js';
import * as specs from './specs.js';
import { readTariff } from './tariff.js';
import { readTrips } from './trips.js';

/** @import { Schemas } from '../api.js' */
/** @import { Values } from '../fields/reader.js' */
/** @import { Draft } from './draft.js' */

/** Far above what a service takes. It keeps a mistyped length from freezing the page. */
const MOST_PERIODS = 100_000;

/**
 * The vehicles that stay beyond the end, whatever faults their rows have.
 * @param {Timetable} timetable
 * @param {Draft} draft
 */
export const overrunOfRows = (timetable, { tables }) =>
  overrunOf(new Reader(timetable).rows(specs.vehicles, tables.vehicles).map(({ values }) => values), timetable);

/**
 * With no length given, it is a day, or as much more as the stays need.
 * @param {Reader} reader
 * @param {Draft} draft
 */
export function readTimetable(reader, draft) {
  const { start, timeZone, hours, periodMinutes } = reader.read(specs.horizon, draft.texts);
  let zone;
  try {
    zone = new Zone(timeZone ?? 'UTC');
  } catch {
    reader.faults.set('timeZone', 'Choose one from the list, such as Europe/Berlin.');
  }
  if (start && Number.isNaN(Date.parse(`${start}Z`))) reader.faults.set('start', 'The year must have four digits.');
  if (periodMinutes < 1) reader.faults.set('periodMinutes', 'It must be a minute or more.');
  if (!zone || reader.faults.size > 0) return null;

  const [first, period] = [zone.instant(Date.parse(`${start}Z`)), periodMinutes * MINUTE];
  const day = new Timetable(zone, first, periodMinutes, Math.ceil(DAY / period));
  const length = hours === undefined ? (overrunOfRows(day, draft) ?? day).end - first : hours * HOUR;
  const periods = Math.round((1e6 * length) / period) / 1e6;
  if (Number.isInteger(periods) && periods > 0 && periods <= MOST_PERIODS) return new Timetable(zone, first, periodMinutes, periods);
  reader.faults.set('hours', `It must be a whole number of periods, from 1 to ${MOST_PERIODS.toLocaleString('en')}.`);
  return null;
}

/**
 * The load, solar and the other series of their table.
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Draft} draft
 */
export function readProfile(reader, timetable, { texts, tables }) {
  const series = readSeries(reader, timetable, { table: specs.profile, rows: tables.profile, between: 'lines' });
  const { loadScale = 1, solarScale = 1 } = reader.read(specs.scales, texts);
  return {
    ...series,
    baseLoadKw: timetable.periodStarts.map((_, t) => tidy(loadScale * (series.baseLoadKw?.[t] ?? 0))),
    solarKw: series.solarKw?.map((kw) => tidy(solarScale * kw)),
  };
}

/**
 * The horizon with its load and solar, and no vehicles yet.
 * @param {Reader} reader Is given the timetable.
 * @param {Draft} draft
 * @returns {Schemas['Instance'] | null} Null if there is no horizon.
 */
export function readSite(reader, draft) {
  const timetable = readTimetable(reader, draft);
  if (!timetable) return null;
  reader.timetable = timetable;
  const [{ name, periodMinutes }, { zone }] = [reader.read(specs.horizon, draft.texts), timetable];
  const profile = readProfile(reader, timetable, draft);
  reader.places.set('baseLoadKw', 'hours');
  const timeZone = zone.fixed === null ? zone.name : null;
  return { name, start: zone.iso(timetable.start), periodMinutes, timeZone, ...profile, station: { maxChargeKw: 0 }, vehicles: [] };
}

/** @type {(reader: Reader, draft: Draft) => Values[]} */
function readVehicles(reader, { tables }) {
  const vehicles = reader.rows(specs.vehicles, tables.vehicles).map(({ values, texts, sendAs }, i) => {
    sendAs(`vehicles[${i}]`);
    return { ...JSON.parse(texts.kept ?? '{}'), ...values };
  });
  const trips = readTrips(reader, tables.trips, vehicles);
  for (const [i, vehicle] of vehicles.entries()) {
    for (const { trip, sendAs } of trips.get(vehicle.id) ?? []) sendAs(`vehicles[${i}].trips[${(vehicle.trips ??= []).push(trip) - 1}]`);
  }
  return vehicles;
}

/** @type {(reader: Reader, draft: Draft, periods: number) => Values[]} */
const readCircuits = (reader, { tables }, periods) => reader.rows(specs.circuits, tables.circuits).map((row, i) => {
  row.sendAs(`circuits[${i}]`);
  if (row.values.otherLoadKw === specs.KEPT) return { ...row.values, otherLoadKw: JSON.parse(row.texts.kept ?? 'null') };
  const { otherLoadKw } = reader.read([{ key: 'otherLoadKw', label: '' }], row.texts, row.at(''));
  return { ...row.values, otherLoadKw: otherLoadKw === undefined ? null : Array(periods).fill(otherLoadKw) };
});

/** @type {(reader: Reader, draft: Draft, instance: Values) => void} */
function addTimedLimits(reader, { tables }, instance) {
  for (const { values: { owner = specs.OWNERS.site, ...limit }, at, sendAs } of reader.rows(specs.timedLimits, tables.timedLimits)) {
    const circuit = instance.circuits.findIndex((/** @type {Values} */ { id }) => id === owner);
    const [whole] = Object.entries(specs.OWNERS).find((names) => names.includes(owner.toLowerCase())) ?? [];
    const path = circuit >= 0 ? `circuits[${circuit}]` : whole;
    const limited = circuit >= 0 ? instance.circuits[circuit] : whole && (instance[whole] ??= {});
    if (limited) sendAs(`${path}.timedLimits[${(limited.timedLimits ??= []).push(limit) - 1}]`);
    else reader.faults.set(at('owner'), `Write ${specs.OWNERS.site}, ${specs.OWNERS.station}, or the name of a circuit.`);
  }
}

/**
 * @param {Reader} reader
 * @param {Draft} draft
 * @returns {Schemas['Instance'] | null} Null if there is no horizon.
 */
export function readInstance(reader, draft) {
  const site = readSite(reader, draft);
  if (!site || !reader.timetable) return null;
  /** @type {Values} */
  const instance = { ...draft.kept, ...site, vehicles: readVehicles(reader, draft) };
  nest(reader.read(specs.settings, draft.texts), instance);
  instance.circuits = readCircuits(reader, draft, site.baseLoadKw.length);
  addTimedLimits(reader, draft, instance);
  const tariff = readTariff(reader, reader.timetable, draft.tables);
  return /** @type {Schemas['Instance']} */ ({ ...instance, tariff: tariff && { ...instance.tariff, ...tariff } });
}
