/** What is wrong with a plan. It comes before anything that the plan wins. */

import { el } from '../dom.js';
import { overrunIn } from '../editor/overrun.js';
import { Clock, count } from '../format.js';
import { breachOf } from './limits.js';
import { limitName, lineList, plainly, shortfallList } from './notices.js';

/** @import { Schemas } from '../api.js' */

/** Warnings that say how a trouble came about, or what would mend it. */
const REMEDIES = ['backupWouldHelp', 'backupUnused'];

/** Those that are shown here, and so nowhere else. */
export const TROUBLE_WARNINGS = ['readyChargeLate', ...REMEDIES];

/**
 * `verdict` is null if every limit, promise and ready charge is kept. `node` is then null too, unless stays are cut.
 * @param {Schemas['ScheduleDocument']} schedule
 * @param {Schemas['JobFront']} front
 * @param {Schemas['Instance']} instance
 */
export function troublesOf({ limits, shortfalls }, { warnings = [] }, instance) {
  const clock = new Clock(instance);
  const passed = limits.filter((use) => use.periodsOver?.length);
  const short = new Set(shortfalls.map(({ vehicleId }) => vehicleId)).size;
  /** @param {string[]} codes */
  const said = (codes) => warnings.filter(({ code }) => codes.includes(code)).map((warning) => plainly(warning));
  const [late, overrun] = [said(['readyChargeLate']), overrunIn(instance)];
  const faults = [
    passed.length > 0 && `exceeds ${passed.length > 1 ? count(passed.length, 'limit') : `the limit “${limitName(passed[0].id)}”`}`,
    short > 0 && `leaves ${count(short, 'vehicle')} short`,
    late.length > 0 && `is late with ${count(late.length, 'ready charge')}`,
  ].filter((fault) => fault !== false);
  const verdict = faults.length > 0 ? `This plan ${new Intl.ListFormat('en-GB').format(faults)}` : null;
  const breaches = passed.map((use) => `${limitName(use.id)}: ${breachOf(use, instance, clock)}`);
  const node = verdict || overrun ? el('div', { class: verdict ? 'error troubles' : 'note troubles' },
    verdict && el('p', { class: 'headline' }, verdict),
    breaches.length > 0 && lineList(breaches, `${breaches.length} limits are exceeded`),
    short > 0 && shortfallList(shortfalls),
    late.length > 0 && lineList(late, `${late.length} ready charges are late`),
    ...(verdict ? said(REMEDIES) : []).map((remedy) => el('p', {}, remedy)),
    overrun && el('p', {}, overrun.words)) : null;
  return { verdict, node };
}
