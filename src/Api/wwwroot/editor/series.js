/** A few rows of times and values stand for a value in every period. Rows with no dates are a typical day, and repeat. */

import { textsOf, tidy } from '../fields/reader.js';
import { isTimeOfDay } from '../timetable.js';

/** @import { Texts } from '../fields/field.js' */
/** @import { TableSpec } from '../fields/grid.js' */
/** @import { Reader, Values } from '../fields/reader.js' */
/** @import { Timetable } from '../timetable.js' */

/** @typedef {'lines' | 'steps'} Between What holds between two rows. */

/** A value that the rows around it give to within this share needs no row. */
const SAME_SHARE = 1e-9;

/**
 * @param {{at: number, value: number, place: string}[]} points At least one.
 * @param {number[]} instants Ascending.
 * @param {Between} between
 */
function sample(points, instants, between) {
  points.sort((a, b) => a.at - b.at);
  let i = 0;
  return instants.map((instant) => {
    while (points[i + 1]?.at <= instant) i++;
    const [{ at, value, place }, next] = [points[i], points[i + 1]];
    const isHeld = between === 'steps' || !next || instant <= at;
    return { place, value: isHeld ? value : tidy(value + ((next.value - value) * (instant - at)) / (next.at - at)) };
  });
}

/**
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {{table: TableSpec, rows: Texts[], between: Between, prefix?: string}} source The prefix is that of the series' paths.
 * @returns {Record<string, number[] | undefined>} A series for each column that has a value.
 */
export function readSeries(reader, timetable, { table, rows, between, prefix = '' }) {
  const timed = reader.rows(table, rows).filter((row) => row.values.time);
  const seen = new Set();
  for (const { values, at } of timed) {
    if (seen.has(values.time)) reader.faults.set(at('time'), 'An earlier row has this time.');
    seen.add(values.time);
  }
  const repeats = timed.every((row) => isTimeOfDay(row.texts.time));
  const dated = timed.flatMap((row) =>
    (repeats ? timetable.daily(row.texts.time) : [Date.parse(row.values.time)]).map((instant) => ({ row, instant })));
  return Object.fromEntries(table.columns.slice(1).flatMap(({ key }) => {
    if (!timed.some((row) => key in row.values)) return [];
    const points = dated.filter(({ row }) => between === 'steps' || key in row.values)
      .map(({ row, instant }) => ({ at: instant, value: row.values[key] ?? 0, place: row.at(key) }));
    const samples = sample(points, timetable.periodStarts, between);
    reader.places.set(prefix + key, samples[0].place);
    samples.forEach(({ place }, period) => reader.places.set(`${prefix}${key}[${period}]`, place));
    return [[key, samples.map(({ value }) => value)]];
  }));
}

/**
 * The fewest rows that read back as these series.
 * @param {TableSpec} table
 * @param {Values} owner Has the series under the columns' keys.
 * @param {Timetable} timetable
 * @param {Between} between
 */
export function seriesRows(table, owner, timetable, between) {
  const keys = table.columns.slice(1).map(({ key }) => key).filter((key) => owner[key]);
  /** @type {(series: number[], t: number) => boolean} */
  const follows = (series, t) => {
    const expected = between === 'steps' ? series[t - 1] : (series[t - 1] + series[t + 1]) / 2;
    return Math.abs(series[t] - expected) <= SAME_SHARE * Math.abs(expected);
  };
  return timetable.periodStarts.flatMap((instant, t) => {
    if (keys.every((key) => follows(owner[key], t))) return [];
    const values = Object.fromEntries(keys.map((key) => [key, owner[key][t]]));
    return [textsOf(table.columns, { ...values, time: timetable.zone.iso(instant) }, timetable)];
  });
}
