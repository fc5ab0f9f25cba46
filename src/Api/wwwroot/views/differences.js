/** How two lots differ, and how their plans do. */

import { missingInAll } from '../counts.js';
import { el, table } from '../dom.js';
import { draftOf } from '../editor/draft.js';
import * as specs from '../editor/specs.js';
import { amount, count, money } from '../format.js';

/** @import { Schemas } from '../api.js' */
/** @import { Spec, Texts } from '../fields/field.js' */

/** @type {(fields: Spec[], before: Texts, after: Texts) => string[]} */
function changedFields(fields, before, after) {
  /** @type {(spec: Spec, texts: Texts) => string} */
  const shown = ({ key, kind, blank = 'blank' }, texts) => (kind === 'datetime' ? texts[key].replace('T', ' ') : texts[key] || blank);
  return fields.filter(({ key }) => before[key] !== after[key])
    .map((spec) => `${spec.label}: ${shown(spec, before)} → ${shown(spec, after)}`);
}

/** @type {(columns: Spec[], noun: string, before: Texts[], after: Texts[]) => string[]} */
function changedRows(columns, noun, before, after) {
  const [old, fresh] = [before, after].map((rows) => new Map(rows.map((row) => [row.id, row])));
  return [...new Set([...old.keys(), ...fresh.keys()])].flatMap((id) => {
    const [was, is] = [old.get(id), fresh.get(id)];
    const changes = was && is ? changedFields(columns, was, is) : [was ? 'taken out' : 'added'];
    return changes.length ? [`${noun}${id} · ${changes.join(' · ')}`] : [];
  });
}

/** @param {Texts} row */
function timedLimitLine({ owner, start, end, importLimitKw, exportLimitKw }) {
  const ways = [importLimitKw && `draws ${importLimitKw} kW`, exportLimitKw && `feeds back ${exportLimitKw} kW`].filter(Boolean);
  return `limit on ${owner}, ${start}–${end}: ${ways.join(' and ')} at most`;
}

/** @param {Texts} row */
const tripLine = ({ vehicle, departure, arrival, kwh }) => `trip of ${vehicle}, ${departure}–${arrival}, ${kwh} kWh`;

/** @type {(lineOf: (row: Texts) => string, before: Texts[], after: Texts[]) => string[]} */
function changedLines(lineOf, before, after) {
  const [old, fresh] = [before, after].map((rows) => rows.map(lineOf));
  return [
    ...fresh.filter((line) => !old.includes(line)).map((line) => `New ${line}`),
    ...old.filter((line) => !fresh.includes(line)).map((line) => `No more ${line}`),
  ];
}

/** @type {(list: import('../fields/grid.js').TableSpec, before: Texts[], after: Texts[]) => string[]} Rows that have no names. */
function changedList({ noun, columns }, before, after) {
  if (before.length !== after.length) return [`${count(after.length, noun)}, not ${before.length}`];
  return before.flatMap((row, i) => changedFields(columns, row, after[i]).map((change) => `In ${noun} ${i + 1} · ${change}`));
}

/** @type {(column: Spec, before: Record<string, any>, after: Record<string, any>) => string[]} A series of zeros is the same as none. */
function changedSeries({ key, label }, before, after) {
  /** @type {number[][]} */
  const both = [before, after].map((instance) => (instance[key]?.some(Boolean) ? instance[key] : [0]));
  const [old, fresh] = both.map((series) => amount(series.reduce((sum, value) => sum + value) / series.length));
  if (new Set(both.map((series) => series.map(Math.fround).join())).size === 1) return [];
  return [old === fresh ? `${label} differs in shape` : `${label}: ${old} → ${fresh} on average`];
}

/**
 * In the editor's words. A name is no difference.
 * @param {Schemas['Instance']} before
 * @param {Schemas['Instance']} after
 */
export function lotDifferences(before, after) {
  const [a, b] = [draftOf(before), draftOf(after)];
  const fields = [...specs.horizon.filter(({ key }) => key !== 'name'), ...specs.settings];
  return [
    ...changedFields(fields, a.texts, b.texts),
    ...changedRows(specs.vehicles.columns, '', a.tables.vehicles, b.tables.vehicles),
    ...changedRows(specs.circuits.columns, 'Circuit ', a.tables.circuits, b.tables.circuits),
    ...changedLines(tripLine, a.tables.trips, b.tables.trips),
    ...changedLines(timedLimitLine, a.tables.timedLimits, b.tables.timedLimits),
    ...specs.profile.columns.slice(1).flatMap((column) => changedSeries(column, before, after)),
    ...specs.tariffTables.flatMap((list) => changedList(list, a.tables[list.name], b.tables[list.name])),
  ];
}

/** @typedef {{instance: Schemas['Instance'], schedule: Schemas['ScheduleDocument']}} Side */

/** @type {[string, (schedule: Schemas['ScheduleDocument']) => number | null, ((value: number | null) => string)?][]} */
const figures = [
  ['Bill', ({ metrics }) => metrics.bill, money],
  ['Owed to drivers', ({ metrics }) => metrics.degradationCost, money],
  ['Worth of energy stored', ({ metrics }) => metrics.storedWorth, money],
  ['Peak (kW)', ({ metrics }) => metrics.peakKw],
  ['Ramp (kW²)', ({ metrics }) => metrics.ramp],
  ['Emissions (kg)', ({ metrics }) => metrics.emissionsKg],
  ['Distance from the target (kW²)', ({ metrics }) => metrics.trackingError],
  ['Delivered (kWh)', ({ metrics }) => metrics.deliveredKwh],
  ['Short of promises (kWh)', ({ shortfalls }) => missingInAll(shortfalls)],
  ['Over limits (kWh)', ({ limits }) => (limits.length ? limits.reduce((sum, each) => sum + (each.overKwh ?? 0), 0) : null)],
  ['Solar turned down (kWh)', ({ metrics }) => metrics.curtailedKwh],
  ['Fed back (kWh)', ({ metrics }) => metrics.dischargedKwh],
  ['Wear (ppm of battery life)', ({ metrics }) => metrics.rainflowPpm],
];

/**
 * @param {[string, string]} headings
 * @param {Side[]} sides Before and after.
 */
export function figureTable(headings, sides) {
  const currencies = sides.map(({ instance }) => instance.tariff?.currency).filter(Boolean);
  const currency = [...new Set(currencies)].join(', ');
  return table(['Figure', ...headings, 'Change'], figures.flatMap(([label, pick, show = amount]) => {
    const [before, after] = sides.map(({ schedule }) => pick(schedule));
    if (before === null && after === null) return [];
    const isComparable = before !== null && after !== null && (show !== money || new Set(currencies).size < 2);
    const change = !isComparable ? '–' : show(before) === show(after) ? 'same'
      : `${after > before ? '+' : '−'}${show(Math.abs(after - before))}`;
    return [[show === money && currency ? `${label} (${currency})` : label, show(before), show(after), el('b', {}, change)]];
  }), 'spread');
}

/**
 * Whether two lots' periods are the same moments.
 * @param {Schemas['Instance'][]} instances
 */
export function shareHorizon(...instances) {
  const horizons = instances.map(({ start, periodMinutes, baseLoadKw }) => [Date.parse(start), periodMinutes, baseLoadKw.length].join());
  return new Set(horizons).size === 1;
}
