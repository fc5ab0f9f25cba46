/** Warnings and shortfalls in plain words. */

import { el } from '../dom.js';
import { amount, count } from '../format.js';

/** @import { Schemas } from '../api.js' */

const MOST_LISTED = 300;

/** @type {Record<string, string>} */
const kinds = {
  valueAssumed: 'values were assumed',
  rowSkipped: 'rows were skipped',
  gapFilled: 'gaps were filled',
  requestScaled: 'requests were scaled to the horizon',
  arrivedBeforeStart: 'vehicles arrived before the start',
  leavesAfterEnd: 'vehicles leave after the end',
  outsideHorizon: 'entries lie outside the horizon',
  arrivalOutsideBand: 'vehicles arrive outside their band',
};

const causes = {
  stayTooShort: 'its stay is too short, even at full power',
  batteryFull: 'its battery has no more room',
  stationLimit: "the station's limit is shared with other vehicles",
};

/**
 * A few lines are shown; many are folded under a summary.
 * @param {string[]} lines
 * @param {string} summary
 */
function list(lines, summary) {
  const items = lines.slice(0, MOST_LISTED).map((line) => el('li', {}, line));
  const more = lines.length > MOST_LISTED && el('li', {}, `And ${lines.length - MOST_LISTED} more, which the JSON download lists.`);
  return lines.length <= 4 ? items : [el('li', {}, el('details', {}, el('summary', {}, summary), el('ul', {}, ...items, more)))];
}

/** @param {Schemas['Notice'][]} warnings */
export function warningList(warnings) {
  /** @type {Map<string, Schemas['Notice'][]>} */
  const groups = new Map();
  for (const warning of warnings) {
    const key = `${warning.code} ${warning.path?.includes('[')}`;
    groups.set(key, groups.get(key) ?? []).get(key)?.push(warning);
  }
  return el('ul', { class: 'notices' }, ...[...groups.values()].flatMap((group) =>
    list(group.map((warning) => warning.message), `${group.length.toLocaleString('en')} ${kinds[group[0].code] ?? 'more notes'}`)));
}

/** @param {Schemas['Shortfall'][]} shortfalls */
export const shortfallList = (shortfalls) => el('ul', { class: 'notices' }, ...list(
  shortfalls.map(
    ({ vehicleId, missingKwh, cause }) => `${vehicleId} gets ${amount(missingKwh)} kWh less than promised, because ${causes[cause]}.`),
  `${count(shortfalls.length, 'vehicle')} get ${amount(shortfalls.reduce((sum, each) => sum + each.missingKwh, 0))} kWh less than `
    + 'promised in all'));
