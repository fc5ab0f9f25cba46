/** Prices and demand charges, between their tables and a tariff. */

import { textsOf } from '../fields/reader.js';
import { timeOfDay } from '../timetable.js';
import { readSeries, seriesRows } from './series.js';
import { demandCharges, KEPT, prices, rates } from './specs.js';

/** @import { Schemas } from '../api.js' */
/** @import { Texts } from '../fields/field.js' */
/** @import { Reader } from '../fields/reader.js' */
/** @import { Timetable } from '../timetable.js' */

/** @param {string} hours Such as "08:00-10:00, 16:00-21:00". Gives null if it cannot be read. */
function runsOf(hours) {
  const pairs = hours.split(/[,;]/).map((range) => range.split(/[-–]|to/).map(timeOfDay));
  return pairs.every((pair) => pair.length === 2 && pair.every(Boolean)) ? /** @type {string[][]} */ (pairs) : null;
}

/**
 * @param {string} hours On every day.
 * @param {Timetable} timetable
 * @returns {Schemas['TimeRange'][] | null} Null if it cannot be read.
 */
function rangesOf(hours, timetable) {
  return runsOf(hours)?.flatMap(([from, until]) => timetable.daily(from).map((start) => [start, timetable.read(until, start)]))
    .map(([start, end]) => ({ start: timetable.zone.iso(start), end: timetable.zone.iso(end) })) ?? null;
}

/**
 * Daily hours if those say the same within the horizon. Null for all of it.
 * @param {Schemas['TimeRange'][]} ranges
 * @param {Timetable} timetable
 */
function hoursOf(ranges, timetable) {
  /** @param {string} time */
  const clock = (time) => timetable.zone.iso(Date.parse(time)).slice(11, 16);
  /** @param {Schemas['TimeRange'][] | null} some */
  const covered = (some) => timetable.periodStarts
    .map((instant) => some?.some(({ start, end }) => Date.parse(start) <= instant && instant < Date.parse(end))).join();
  if (!covered(ranges).includes('false')) return null;
  const hours = [...new Set(ranges.map(({ start, end }) => `${clock(start)}-${clock(end)}`))].join(', ');
  return covered(rangesOf(hours, timetable)) === covered(ranges) ? hours : KEPT;
}

/** @type {(charge: Schemas['DemandCharge'], timetable: Timetable) => Texts} Its `read` is the peak that it came with. */
function chargeRow({ during, from, to, onTheClock, ...charge }, timetable) {
  const hours = during?.length ? hoursOf(during, timetable) : (from ?? to) && `${from ?? '00:00'}-${to ?? '24:00'}`;
  const values = { ...charge, during: hours, onTheClock: onTheClock === false ? false : null };
  const texts = textsOf(demandCharges.columns, values, timetable);
  const read = JSON.stringify({ reachedKw: texts.reachedKw, reachedAt: texts.reachedAt });
  return { ...texts, kept: JSON.stringify(during ?? null), read };
}

/**
 * A stored tariff that has rates has their series too. Only the rates are shown, so that the two cannot come to differ.
 * @param {Schemas['Tariff'] | null | undefined} tariff
 * @param {Timetable} timetable
 * @returns {{prices: Texts[], rates: Texts[], demandCharges: Texts[]}}
 */
export const tariffRows = (tariff, timetable) => ({
  prices: tariff && !tariff.rates ? seriesRows(prices, tariff, timetable, 'steps') : [],
  rates: (tariff?.rates ?? []).map((rate) => textsOf(rates.columns, rate)),
  demandCharges: (tariff?.demandCharges ?? []).map((charge) => chargeRow(charge, timetable)),
});

/**
 * Either series or rates. Null if both tables are empty.
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Record<string, Texts[]>} tables
 * @returns {Schemas['Tariff'] | null}
 */
export function readPrices(reader, timetable, tables) {
  const series = readSeries(reader, timetable, { table: prices, rows: tables.prices, between: 'steps', prefix: 'tariff.' });
  const rows = reader.rows(rates, tables.rates);
  if (rows.length === 0) return series.importPricePerKwh ? series : null;
  const first = rows[0].at('months');
  if (series.importPricePerKwh) reader.faults.set(first, 'Give either prices or rates. Remove the rows of the other table.');
  reader.places.set('tariff.rates', first);
  rows.forEach(({ sendAs }, i) => sendAs(`tariff.rates[${i}]`));
  return { rates: rows.map(({ values }) => /** @type {Schemas['Rate']} */ (values)) };
}

/**
 * One run of hours holds on any day, also beyond the time planned. Several can only be given as ranges within that time.
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Texts[]} rows
 */
export const readCharges = (reader, timetable, rows) => reader.rows(demandCharges, rows).map(({ values, texts, at, sendAs }, i) => {
  sendAs(`tariff.demandCharges[${i}]`);
  const { during: hours, ...rest } = values;
  const charge = /** @type {Schemas['DemandCharge']} */ ({ onTheClock: true, ...rest });
  if (!hours) return { texts, charge };
  const runs = runsOf(hours);
  if (runs?.length === 1) return { texts, charge: { ...charge, from: runs[0][0], to: runs[0][1] } };
  const during = hours === KEPT ? JSON.parse(texts.kept ?? 'null') : rangesOf(hours, timetable);
  if (!during) reader.faults.set(at('during'), 'Write hours such as 16:00-21:00, with commas between several.');
  else if (charge.months ?? charge.weekdays) reader.faults.set(at('during'), 'Beside months or days, give one run of hours only.');
  return { texts, charge: { ...charge, during } };
});

/**
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Record<string, Texts[]>} tables
 * @returns {Schemas['Tariff'] | null} Null if all its tables are empty.
 */
export function readTariff(reader, timetable, tables) {
  const energy = readPrices(reader, timetable, tables);
  const charges = readCharges(reader, timetable, tables.demandCharges).map(({ charge }) => charge);
  if (!energy && charges.length === 0) return null;
  return { ...energy ?? { importPricePerKwh: timetable.periodStarts.map(() => 0) }, demandCharges: charges };
}
