/** Prices and demand charges, between their tables and a tariff. */

import { textsOf } from '../fields/reader.js';
import { isTimeOfDay } from '../timetable.js';
import { readSeries, seriesRows } from './series.js';
import { demandCharges, KEPT, prices } from './specs.js';

/** @import { Schemas } from '../api.js' */
/** @import { Texts } from '../fields/field.js' */
/** @import { Reader } from '../fields/reader.js' */
/** @import { Timetable } from '../timetable.js' */

/**
 * @param {string} hours Such as "08:00-10:00, 16:00-21:00", on every day.
 * @param {Timetable} timetable
 * @returns {Schemas['TimeRange'][] | null} Null if it cannot be read.
 */
function rangesOf(hours, timetable) {
  const pairs = hours.split(/[,;]/).map((range) => range.split(/[-–]|to/));
  if (!pairs.every((pair) => pair.length === 2 && pair.every(isTimeOfDay))) return null;
  return pairs.flatMap(([from, until]) => timetable.daily(from).map((start) => [start, timetable.read(until, start)]))
    .map(([start, end]) => ({ start: timetable.zone.iso(start), end: timetable.zone.iso(end) }));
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

/**
 * @param {Schemas['Tariff'] | null | undefined} tariff
 * @param {Timetable} timetable
 * @returns {{prices: Texts[], demandCharges: Texts[]}}
 */
export const tariffRows = (tariff, timetable) => ({
  prices: tariff ? seriesRows(prices, tariff, timetable, 'steps') : [],
  demandCharges: (tariff?.demandCharges ?? []).map((charge) => ({
    ...textsOf(demandCharges.columns, { ...charge, during: charge.during?.length ? hoursOf(charge.during, timetable) : null }),
    kept: JSON.stringify(charge.during ?? null),
  })),
});

/**
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Record<string, Texts[]>} tables
 * @returns {Schemas['Tariff'] | null} Null if both tables are empty.
 */
export function readTariff(reader, timetable, tables) {
  const series = readSeries(reader, timetable, { table: prices, rows: tables.prices, between: 'steps', prefix: 'tariff.' });
  const charges = reader.rows(demandCharges, tables.demandCharges).map(({ values, texts, at, sendAs }, i) => {
    sendAs(`tariff.demandCharges[${i}]`);
    const during = values.during === KEPT ? JSON.parse(texts.kept ?? 'null') : values.during && rangesOf(values.during, timetable);
    if (during === null) reader.faults.set(at('during'), 'Write hours such as 16:00-21:00, with commas between several.');
    return /** @type {Schemas['DemandCharge']} */ ({ ...values, during });
  });
  if (!series.importPricePerKwh && charges.length === 0) return null;
  return { importPricePerKwh: timetable.periodStarts.map(() => 0), ...series, demandCharges: charges };
}
