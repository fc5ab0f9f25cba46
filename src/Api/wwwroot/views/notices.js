/** Warnings and shortfalls in plain words. */

import { el } from '../dom.js';
import { amount, count } from '../format.js';
import { inOwnWords } from '../words.js';

/** @import { Schemas } from '../api.js' */

const MOST_LISTED = 300;
const FEW_WARNINGS = 4;
const FEW_LINES = 10;

/** @type {Record<string, string>} */
const kinds = {
  valueAssumed: 'values were assumed',
  rowSkipped: 'rows were skipped',
  columnUsed: 'notes on the columns that were read',
  gapFilled: 'gaps were filled',
  requestScaled: 'requests were scaled to the horizon',
  arrivedBeforeStart: 'vehicles arrived before the start',
  leavesAfterEnd: 'vehicles leave after the end',
  outsideHorizon: 'entries lie outside the horizon',
  arrivalOutsideBand: 'vehicles arrive outside their band',
};

/** @param {string} id Of a limit. */
export const limitName = (id) => (id === 'site' ? 'Grid connection' : id === 'station' ? 'All chargers' : `Circuit ${id}`);

/** @param {Schemas['Shortfall']} shortfall */
function shortfallLine({ vehicleId, missingKwh, cause, trip, limit }) {
  const causes = {
    stayTooShort: 'its stay is too short, even at full power',
    batteryFull: 'its battery has no more room',
    stationLimit: `the limit “${limitName(limit ?? 'station')}” leaves too little`,
    tripTooLong: 'its battery cannot be charged enough before it',
  };
  const owed = trip === null ? 'promised' : `its trip ${trip + 1} needs`;
  return `${vehicleId} gets ${amount(missingKwh)} kWh less than ${owed}, because ${causes[cause]}.`;
}

/**
 * A few lines are shown; many are folded under a summary.
 * @param {string[]} lines
 * @param {string} summary
 * @param {number} [most] How many are few.
 */
function list(lines, summary, most = FEW_WARNINGS) {
  const items = lines.slice(0, MOST_LISTED).map((line) => el('li', {}, line));
  const more = lines.length > MOST_LISTED && el('li', {}, `And ${lines.length - MOST_LISTED} more.`);
  return lines.length <= most ? items : [el('li', {}, el('details', {}, el('summary', {}, summary), el('ul', {}, ...items, more)))];
}

/**
 * @param {string[]} lines
 * @param {string} summary Stands for them if they are many.
 */
export const lineList = (lines, summary) => el('ul', { class: 'notices' }, ...list(lines, summary, FEW_LINES));

/**
 * @param {Schemas['Notice'][]} warnings
 * @param {{key: string, label: string}[]} [fields] Those that the messages may name.
 */
export function warningList(warnings, fields) {
  /** @type {Map<string, Schemas['Notice'][]>} */
  const groups = new Map();
  for (const warning of warnings) {
    const key = `${warning.code} ${warning.path?.includes('[')}`;
    groups.set(key, groups.get(key) ?? []).get(key)?.push(warning);
  }
  return el('ul', { class: 'notices' }, ...[...groups.values()].flatMap((group) => list(
    group.map((warning) => inOwnWords(warning.message, fields)),
    `${group.length.toLocaleString('en')} ${kinds[group[0].code] ?? 'more notes'}`)));
}

/** @param {Schemas['Shortfall'][]} shortfalls */
export function shortfallList(shortfalls) {
  const vehicles = count(new Set(shortfalls.map((each) => each.vehicleId)).size, 'vehicle');
  const kwh = amount(shortfalls.reduce((sum, each) => sum + each.missingKwh, 0));
  return lineList(shortfalls.map(shortfallLine), `${kwh} kWh less than promised in all, for ${vehicles}`);
}
