/** What the views of one job share. */

import { get, isOpen } from '../api.js';
import { headcount } from '../counts.js';
import { action, el, fill, title } from '../dom.js';
import { Clock, count, lotName, modelName } from '../format.js';
import { goals, pointOf } from '../goals.js';

/** @import { Schemas } from '../api.js' */

/**
 * @typedef {object} Plan One point of a job's front.
 * @property {Schemas['Job']} job
 * @property {Schemas['StoredInstance']} instance
 * @property {Schemas['JobFront']} front
 * @property {Schemas['FrontPoint']} point
 */

/**
 * A job. Where its parent was re-planned again later, that newer re-plan counts as its successor.
 * @param {string} id
 * @returns {Promise<Schemas['Job']>}
 */
export async function readJob(id) {
  /** @type {Schemas['Job']} */
  const job = await get(`/jobs/${id}`);
  if (job.successorId || !job.parentId || job.status !== 'succeeded') return job;
  const parent = await get(`/jobs/${job.parentId}`).catch((error) => {
    if (error.status !== 404) throw error;
  });
  return parent?.successorId && parent.successorId !== id ? { ...job, successorId: parent.successorId } : job;
}

/**
 * @param {string} id A job's.
 * @param {string | null} [chosen] A point's index.
 * @returns {Promise<Plan>}
 */
export async function loadPlan(id, chosen) {
  const job = await readJob(id);
  if (isOpen(job)) throw new Error('This job is still being solved, so its plans may change. Wait for it, or cancel it.');
  const [instance, front] = await Promise.all([get(`/instances/${job.instanceId}`), get(`/jobs/${id}/front`)]);
  if (front.points.length === 0) throw new Error(`“${lotName(instance)}” has no plan. ${job.error?.message ?? 'Its job was cancelled.'}`);
  return { job, instance, front, point: pointOf(front, chosen) };
}

/**
 * Says that a re-plan has replaced a job, and leads to the last of the chain.
 * @param {Schemas['Job']} job
 * @param {string} section The view to go to.
 */
function replacedNote(job, section) {
  const errors = el('div', { class: 'stack' });
  const goOn = async () => {
    let newest = job;
    while (newest.successorId) newest = await get(`/jobs/${newest.successorId}`);
    location.hash = `#/${section}/${newest.id}`;
  };
  return job.successorId && el('div', { class: 'stack', role: 'alert' }, el('div', { class: 'note' },
    el('p', {}, el('b', {}, 'A re-plan has replaced this plan.'), ' It does not know what has happened since, so do not send it.'),
    action('Go to the newest plan', errors, goOn, { class: 'primary' })), errors);
}

/**
 * A job's heading, and the links between its views.
 * @param {'jobs' | 'day' | 'send'} section The view that shows it.
 * @param {Schemas['Job']} job
 * @param {Schemas['StoredInstance']} instance
 * @param {Node} [status]
 */
export function jobFrame(section, job, instance, status) {
  const [clock, tabs] = [new Clock(instance), el('nav', { class: 'tabs', 'aria-label': 'This plan' })];
  const { objective = 'ramp', degradationModel, foresight } = job.options;
  const heading = title(lotName(instance),
    el('a', { href: `#/instances/${instance.id}` }, count(headcount(instance.vehicles), 'vehicle')),
    ` · ${clock.span} · ${goals[objective].label.replace(/^./, (first) => first.toLowerCase())} · `,
    modelName(degradationModel),
    foresight === 'onArrival' && ', planned on arrival',
    job.now && el('span', {}, ' · ', el('a', { href: `#/jobs/${job.parentId}` }, 're-planned'), ` at ${clock.show(job.now)}`));
  const replaced = el('div', { class: 'stack' }, replacedNote(job, section));
  return {
    node: el('div', { class: 'stack' }, el('div', { class: 'heading' }, heading, status), tabs, replaced),
    /** @param {Schemas['Job']} latest The same job, read again. */
    update: (latest) => fill(replaced, replacedNote(latest, section)),
    /** @param {number} index Of the point that the links lead to. */
    point(index) {
      const links = [
        ['jobs', 'Result', `${job.id}?`],
        ['edit', 'What if?', `${instance.id}?against=${job.id}&`],
        ['day', 'Run the day', `${job.id}?`],
        ['send', 'Send', `${job.id}?`],
        ['instances', 'The lot', `${instance.id}?`],
      ];
      fill(tabs, ...links.map(([to, label, rest]) =>
        el('a', { href: `#/${to}/${rest}point=${index}`, id: `tab-${to}`, 'aria-current': to === section && 'page' }, label)));
    },
  };
}

/**
 * The schedules that chargers may be following, by key.
 * @param {Pick<Plan, 'front' | 'point'>} plan
 */
export const planChoices = ({ front, point }) =>
  ({ [point.index]: front.points.length > 1 ? `Point ${point.index}` : 'This plan', g2v: 'Charging only' });

/** @param {string} what A schedule's key for each job, kept in this tab. */
const keyByJob = (what) => ({
  /** @param {string} id */
  get: (id) => sessionStorage.getItem(`${what} ${id}`),
  /** @type {(id: string, key: string) => void} */
  set: (id, key) => sessionStorage.setItem(`${what} ${id}`, key),
});

/** The one that was last downloaded for its chargers. */
export const sent = keyByJob('sent');

/** Of a re-plan, the one of its parent that it went on from. */
export const wentOnFrom = keyByJob('followed');
