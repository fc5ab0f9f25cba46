/** New forecasts, prices and settings for a re-plan. Their fields begin as the plan has them, and only what differs is sent. */

import { nest, Reader } from '../fields/reader.js';
import { readProfile } from './build.js';
import * as specs from './specs.js';
import { readCharges, readPrices } from './tariff.js';

/** @import { Texts } from '../fields/field.js' */
/** @import { Values } from '../fields/reader.js' */
/** @import { Timetable } from '../timetable.js' */
/** @import { Draft } from './draft.js' */

/** The editor's settings that a re-plan offers. */
export const switches = specs.settings.filter(({ key }) => ['policy.chargeEarly', 'site.curtailsSolar', 'station.volts'].includes(key));

/** @type {(one: unknown, other: unknown) => boolean} */
const differs = (one, other) => JSON.stringify(one) !== JSON.stringify(other);

/** @type {(reader: Reader, before: Texts, after: Texts) => Values} By path. */
function readSettings(reader, before, after) {
  const changed = [...switches, ...specs.billing].filter(({ key }) => before[key] !== after[key]);
  const values = reader.read(changed, after);
  for (const { key, kind } of changed.filter(({ key }) => !after[key].trim())) {
    if (kind === 'flag') values[key] = false;
    else reader.faults.set(key, `A re-plan cannot take this away. It was ${before[key]}.`);
  }
  return values;
}

/**
 * A peak that is sent counts as read off now, and replaces the plan's past. So one that nobody changed keeps the time that it had.
 * @type {(reader: Reader, timetable: Timetable, rows: Texts[]) => Values[]}
 */
const readNewCharges = (reader, timetable, rows) => readCharges(reader, timetable, rows).map(({ texts, charge }) => {
  const { reachedKw, reachedAt } = JSON.parse(texts.read ?? '{}');
  if (texts.reachedKw !== reachedKw) return { ...charge, reachedAt: texts.reachedAt === reachedAt ? undefined : charge.reachedAt };
  return { reachedAt: timetable.zone.iso(timetable.start), ...charge };
});

/**
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {Draft} before
 * @param {Draft} after
 * @returns {Values} By path, as in tariff.rates.
 */
function readTariffNews(reader, timetable, before, after) {
  const prices = readPrices(reader, timetable, after.tables);
  /** @type {Values} */
  const news = {};
  if (differs(before.tables.demandCharges, after.tables.demandCharges)) {
    news['tariff.demandCharges'] = readNewCharges(reader, timetable, after.tables.demandCharges);
  }
  if (!differs(prices, readPrices(new Reader(timetable), timetable, before.tables))) return news;
  if (!prices) reader.faults.set('tariff', 'A re-plan cannot take the prices away. Give a price or a rate.');
  return prices?.rates ? { ...news, 'tariff.rates': prices.rates } : {
    ...news,
    'tariff.importPricePerKwh': prices?.importPricePerKwh,
    'tariff.exportPricePerKwh': prices?.exportPricePerKwh ?? timetable.periodStarts.map(() => 0),
  };
}

/**
 * @param {Reader} reader
 * @param {Timetable} timetable
 * @param {{before: Draft, after: Draft}} drafts
 * @param {Values} update Changed in place.
 */
export function addOutlook(reader, timetable, { before, after }, update) {
  /** @type {Values[]} */
  const [old, fresh] = [readProfile(new Reader(timetable), timetable, before), readProfile(reader, timetable, after)];
  for (const { key } of specs.profile.columns.slice(1).filter(({ key }) => differs(old[key], fresh[key]))) {
    update[key] = fresh[key] ?? timetable.periodStarts.map(() => 0);
  }
  return nest({ ...readSettings(reader, before.texts, after.texts), ...readTariffNews(reader, timetable, before, after) }, update);
}
