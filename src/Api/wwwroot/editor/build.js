/** Makes an instance of a draft. What cannot be read is left in the reader as faults; the service checks the rest. */

import { tidy } from '../fields/reader.js';
import { Timetable, Zone } from '../timetable.js';
import { readSeries } from './series.js';
import * as specs from './specs.js';
import { readTariff } from './tariff.js';

/** @import { Schemas } from '../api.js' */
/** @import { Reader, Values } from '../fields/reader.js' */
/** @import { Draft } from './draft.js' */

/** Far above what a service takes. It keeps a mistyped length from freezing the page. */
const MOST_PERIODS = 100_000;

/**
 * The horizon with its load and solar, and no vehicles yet.
 * @param {Reader} reader Is given the timetable.
 * @param {Draft} draft
 * @returns {Schemas['Instance'] | null} Null if there is no horizon.
 */
export function readSite(reader, { texts, tables }) {
  const { name, start, timeZone, hours, periodMinutes } = reader.read(specs.horizon, texts);
  let zone;
  try {
    zone = new Zone(timeZone ?? 'UTC');
  } catch {
    reader.faults.set('timeZone', 'Choose one from the list, such as Europe/Berlin.');
  }
  const periods = Math.round((1e6 * hours * 60) / periodMinutes) / 1e6;
  if (!Number.isNaN(hours + periodMinutes) && !(Number.isInteger(periods) && periods > 0 && periods <= MOST_PERIODS && hours > 0)) {
    reader.faults.set('hours', `It must be a whole number of periods, from 1 to ${MOST_PERIODS.toLocaleString('en')}.`);
  }
  if (start && Number.isNaN(Date.parse(`${start}Z`))) reader.faults.set('start', 'The year must have four digits.');
  if (!zone || reader.faults.size > 0) return null;

  const timetable = reader.timetable = new Timetable(zone, zone.instant(Date.parse(`${start}Z`)), periodMinutes, periods);
  const series = readSeries(reader, timetable, { table: specs.profile, rows: tables.profile, between: 'lines' });
  const { loadScale = 1, solarScale = 1 } = reader.read(specs.scales, texts);
  reader.places.set('baseLoadKw', 'hours');
  return {
    name,
    start: zone.iso(timetable.start),
    periodMinutes,
    timeZone: zone.fixed === null ? timeZone : null,
    ...series,
    baseLoadKw: timetable.periodStarts.map((_, t) => tidy(loadScale * (series.baseLoadKw?.[t] ?? 0))),
    solarKw: series.solarKw?.map((kw) => tidy(solarScale * kw)),
    station: { maxChargeKw: 0 },
    vehicles: [],
  };
}

/** @type {(reader: Reader, draft: Draft) => Values[]} */
function readVehicles(reader, { tables }) {
  const vehicles = reader.rows(specs.vehicles, tables.vehicles).map(({ values, texts, sendAs }, i) => {
    sendAs(`vehicles[${i}]`);
    return { ...JSON.parse(texts.kept ?? '{}'), ...values };
  });
  const indexes = new Map(vehicles.map(({ id }, i) => [id, i]));
  /** @param {string | undefined} id */
  const owner = (id) => vehicles[indexes.get(id?.trim()) ?? -1];
  const trips = reader.rows(specs.trips, tables.trips, (texts) => Date.parse(owner(texts.vehicle)?.arrival) - 1 || undefined);
  trips.sort((a, b) => Date.parse(a.values.departure) - Date.parse(b.values.departure));
  for (const { values: { vehicle: id, ...trip }, at, sendAs } of trips) {
    if (owner(id)) sendAs(`vehicles[${indexes.get(id)}].trips[${(owner(id).trips ??= []).push(trip) - 1}]`);
    else if (id) reader.faults.set(at('vehicle'), `There is no vehicle “${id}”.`);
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
  for (const [path, value] of Object.entries(reader.read(specs.settings, draft.texts))) {
    const names = path.split('.');
    names.slice(0, -1).reduce((outer, name) => (outer[name] ??= {}), instance)[names[names.length - 1]] = value;
  }
  instance.circuits = readCircuits(reader, draft, site.baseLoadKw.length);
  addTimedLimits(reader, draft, instance);
  const tariff = readTariff(reader, reader.timetable, draft.tables);
  return /** @type {Schemas['Instance']} */ ({ ...instance, tariff: tariff && { ...instance.tariff, ...tariff } });
}
