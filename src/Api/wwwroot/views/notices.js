/** Warnings and shortfalls in plain words. */

import { headcount, missingInAll } from '../counts.js';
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
  phasesNotLimited: 'limits have no fuse for their single lines',
  windowsOffTheClock: 'demand charges are not metered from midnight',
};

/** @type {Record<string, ((message: string) => string) | undefined>} By code, for messages that speak to programmers. */
const rewordings = {
  timeLimit: (message) => (message.includes('widest gap')
    ? 'The time limit ran out. Every plan is valid, but better ones may exist: “Could be better by” says how much.' : message),
  gapRemains: () => 'Every plan is valid, but not proven to be the best: “Could be better by” says how much better one might be.',
  tryRainflow: () => 'This lot is too large for the paper’s count of wear. Counting every cycle is far quicker, and truer.',
  budgetRaised: () => 'Backup needs more wear than was allowed, so that was raised to what it needs.',
  backupUnused: () => 'Backup does not discharge: no plan was found in which that helps and every charger keeps its rules.',
  backupWouldHelp: (message) => message.replace('Set its backup to allow that.', 'To allow that, give it “yes” under “Backup”.'),
  limitPassedWithoutVehicles: (message) => message.replace('load alone passes', 'load alone exceeds')
    .replace('The vehicles together add', 'Vehicles add'),
  phasesNotLimited: (message) => message.replace('Give it maxAmps.', 'Give that limit its fuse in amperes, under “Limits”.'),
  windowsOffTheClock: () => 'A demand charge is metered from the start of the plan, and a real meter cuts its windows from midnight, '
    + 'so it may bill another peak. Edit a copy and solve that: the editor meters from midnight.',
};

/**
 * @param {Schemas['Notice']} warning
 * @param {{key: string, label: string}[]} [fields] Those that it may name.
 */
export const plainly = ({ code, message }, fields) => inOwnWords(rewordings[code]?.(message) ?? message, fields);

/** @param {string} id Of a limit. */
export const limitName = (id) => (id === 'site' ? 'Grid connection' : id === 'station' ? 'All chargers' : `Circuit ${id}`);

/** @param {Schemas['Shortfall']} shortfall */
function shortfallLine({ vehicleId, missingKwh, cause, trip, limit, count: alike }) {
  const causes = {
    stayTooShort: 'its stay is too short, even at full power',
    batteryFull: 'its battery has no more room',
    stationLimit: `the limit “${limitName(limit ?? 'station')}” leaves too little`,
    tripTooLong: 'its battery cannot be charged enough before it',
  };
  const owed = trip === null ? 'promised' : `its trip ${trip + 1} needs`;
  const who = alike && alike > 1 ? `Each of the ${amount(alike)} of ${vehicleId}` : vehicleId;
  return `${who} gets ${amount(missingKwh)} kWh less than ${owed}, because ${causes[cause]}.`;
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
    group.map((warning) => plainly(warning, fields)),
    `${group.length.toLocaleString('en')} ${kinds[group[0].code] ?? 'more notes'}`)));
}

/** @param {Schemas['Shortfall'][]} shortfalls */
export function shortfallList(shortfalls) {
  const vehicles = count(headcount([...new Map(shortfalls.map((each) => [each.vehicleId, each])).values()]), 'vehicle');
  const kwh = amount(missingInAll(shortfalls));
  return lineList(shortfalls.map(shortfallLine), `${kwh} kWh less than promised in all, for ${vehicles}`);
}
