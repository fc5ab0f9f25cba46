/** Each limit against its load, and what binds. */

import { Chart } from '../charts/chart.js';
import { drawLimit } from '../charts/steps.js';
import { missingInAll } from '../counts.js';
import { card, el, fill, hint } from '../dom.js';
import { amount, count, money } from '../format.js';
import { limitName } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { Clock } from '../format.js' */
/** @import { Yardstick } from '../goals.js' */

const LIMITS_AT_ONCE = 6;
const USUAL_VOLTS = 230;

/** What three lines carry for each ampere and volt. */
const BALANCED_KW = 3 / 1000;

/** In the goal's unit, for each kW. */
const LEAST_WORTH = 0.005;

/**
 * The site, the station and each circuit, with the limits that they have.
 * @param {Schemas['Instance']} instance
 * @returns {Schemas['Circuit'][]}
 */
export const limitsOf = ({ site, station, circuits }) => [{ ...site, id: 'site' }, { ...station, id: 'station' }, ...(circuits ?? [])];

/**
 * The limit in force in each period. A timed one covers every period that it touches.
 * @param {Schemas['GridConnection']} limit
 * @param {'importLimitKw' | 'exportLimitKw'} way
 * @param {Clock} clock
 * @returns {(number | null)[]}
 */
function inForce(limit, way, clock) {
  const kw = Array(clock.periods).fill(limit[way] ?? Infinity);
  for (const timed of limit.timedLimits ?? []) {
    const end = Math.min(clock.periods, clock.periodOf(timed.end));
    for (let t = Math.max(0, Math.floor(clock.periodOf(timed.start))); t < end; t++) kw[t] = Math.min(kw[t], timed[way] ?? Infinity);
  }
  return kw.map((each) => (each === Infinity ? null : each));
}

/** @param {Schemas['Instance']} instance Between a line and neutral. */
export const voltsOf = ({ station }) => station.volts ?? USUAL_VOLTS;

/**
 * When a limit is passed, and by how much.
 * @param {Schemas['LimitUse']} use
 * @param {Schemas['Instance']} instance
 * @param {Clock} clock
 */
export function breachOf({ id, loadKw, periodsOver = [], overKwh }, instance, clock) {
  const limit = limitsOf(instance).find((each) => each.id === id) ?? { id };
  const [drawnKw, fedKw] = [inForce(limit, 'importLimitKw', clock), inForce(limit, 'exportLimitKw', clock)];
  /** @param {number} t */
  const allowedKw = (t) => (loadKw[t] < 0 ? fedKw : drawnKw)[t] ?? Infinity;
  /** @param {number} t */
  const excessKw = (t) => Math.abs(loadKw[t]) - allowedKw(t);
  const worst = periodsOver.reduce((most, t) => (excessKw(t) > excessKw(most) ? t : most));
  const feeds = loadKw[worst] < 0;
  const how = excessKw(worst) > 0
    ? `It ${feeds ? 'feeds back' : 'draws'} up to ${amount(Math.abs(loadKw[worst]))} kW where ${amount(allowedKw(worst))} are allowed`
    : `A line carries more than the ${amount(limit.maxAmps)} A of its fuse`;
  const isSold = feeds && id === 'site' && !instance.site?.curtailsSolar && instance.solarKw?.[worst];
  return `Over its limit ${clock.spans(periodsOver)}. ${how}, ${amount(overKwh)} kWh too much in all.`
    + (isSold ? ' The figures count that solar as sold. If the inverter turns it down, set “Solar can be turned down”.' : '');
}

/** @param {Schemas['LimitUse']} use */
const binds = (use) => use.periodsAtImportLimit.length + use.periodsAtExportLimit.length > 0;

/**
 * @param {Schemas['LimitUse']} use
 * @param {Schemas['Shortfall'][]} shortfalls
 * @param {Clock} clock
 * @param {Yardstick} yardstick
 */
function verdict(use, shortfalls, clock, { goal, unit }) {
  const passed = new Set(use.periodsOver);
  /** @type {(opening: string, reached: number[], worth: number | null) => string | false} */
  const way = (opening, reached, worth) => {
    const periods = reached.filter((t) => !passed.has(t));
    const gain = `${goal.unit ? amount(worth) : money(worth)} ${unit}`.trim();
    const lowers = Number(worth) < LEAST_WORTH ? 'More room would gain next to nothing.'
      : `One more kW would lower the ${goal.noun.toLowerCase()} by ${gain}.`;
    return periods.length > 0 && `${opening} ${clock.spans(periods)}. ${worth === null ? '' : lowers}`;
  };
  const missingKwh = missingInAll(shortfalls.filter(({ limit }) => limit === use.id));
  return [
    !binds(use) && `Never reached: the load is at most ${amount(Math.max(...use.loadKw))} kW.`,
    way('At its limit', use.periodsAtImportLimit, use.importWorthPerKw),
    way('At its limit on feeding back', use.periodsAtExportLimit, use.exportWorthPerKw),
    missingKwh > 0 && `It leaves vehicles ${amount(missingKwh)} kWh short.`,
  ].filter(Boolean).join(' ');
}

/** @param {number | null} [maxAmps] */
const fuseRemark = (maxAmps) => typeof maxAmps === 'number'
  && ` Its fuse of ${amount(maxAmps)} A holds on each line, so vehicles on fewer than three can reach it at a lower load.`;

/**
 * @param {Schemas['Instance']} instance
 * @param {Clock} clock
 * @param {AbortSignal} signal
 */
export function limitsPanel(instance, clock, signal) {
  const limits = new Map(limitsOf(instance).map((limit) => [limit.id, limit]));
  const [overview, grid, more] = [el('p'), el('div', { class: 'multiples' }), el('div')];
  const node = card('Limits', overview, grid, more);
  /** @type {Chart[]} */
  const charts = [];
  let most = LIMITS_AT_ONCE;
  node.hidden = true;

  /**
   * @param {Schemas['ScheduleDocument']} schedule
   * @param {Yardstick} yardstick
   */
  function show(schedule, yardstick) {
    const binding = schedule.limits.filter(binds);
    const uses = [...new Set([...binding.filter((use) => use.periodsOver?.length), ...binding, ...schedule.limits])];
    const names = binding.slice(0, LIMITS_AT_ONCE).map((use) => limitName(use.id) + (use.periodsOver?.length ? ' (exceeded)' : ''));
    if (binding.length > names.length) names.push(count(binding.length - names.length, 'other'));
    node.hidden = uses.length === 0;
    fill(overview, names.length === 0 ? 'No limit binds.' : `What binds, in the shaded times: ${names.join(', ')}.`);
    fill(grid, ...uses.slice(0, most).map((use, i) => el('div', {},
      el('h3', {}, limitName(use.id)),
      (charts[i] ??= new Chart(signal, 'low')).node,
      use.periodsOver?.length ? el('p', { class: 'fault' }, breachOf(use, instance, clock)) : null,
      hint(verdict(use, schedule.shortfalls, clock, yardstick), fuseRemark(limits.get(use.id)?.maxAmps)))));
    for (const [i, use] of uses.slice(0, most).entries()) {
      const limit = limits.get(use.id) ?? { id: use.id };
      const fuseKw = typeof limit.maxAmps === 'number' ? BALANCED_KW * limit.maxAmps * voltsOf(instance) : null;
      const kw = { drawnKw: inForce(limit, 'importLimitKw', clock), fedKw: inForce(limit, 'exportLimitKw', clock) };
      drawLimit(charts[i], clock, limitName(use.id), use, { ...kw, fuseKw });
    }
    const onclick = () => {
      most *= 2;
      show(schedule, yardstick);
    };
    fill(more, uses.length > most && el('button', { type: 'button', id: 'more-limits', onclick }, `Show more of the ${uses.length}`));
  }

  return { node, show };
}
