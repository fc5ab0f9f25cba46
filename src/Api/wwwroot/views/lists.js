import { get } from '../api.js';
import { action, badge, el, fill, table } from '../dom.js';
import { lotName, modelName, moment } from '../format.js';
import { goals } from '../goals.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/**
 * A table that grows by a page at a time.
 * @template Item
 * @param {string} path
 * @param {string[]} headings
 * @param {(item: Item) => import('../dom.js').Child[]} row
 * @param {Node | null} whenEmpty Null leaves the table out.
 */
export async function pagedTable(path, headings, row, whenEmpty) {
  const [node, errors] = [el('section', { class: 'card stack' }), el('div', { class: 'stack' })];
  /** @type {Item[]} */
  const items = [];
  /** @param {string} cursor */
  async function more(cursor) {
    const page = await get(`${path}${path.includes('?') ? '&' : '?'}cursor=${encodeURIComponent(cursor)}`);
    items.push(...page.items);
    const older = page.next && el('div', {}, action('Show older', errors, () => more(page.next), { id: 'older' }));
    fill(node, items.length ? table(headings, items.map(row), 'plain') : whenEmpty, older, errors);
  }
  await more('');
  return items.length > 0 || whenEmpty ? node : null;
}

/**
 * @param {Node | null} whenEmpty
 * @param {string} [instanceId] Only this lot's.
 */
export const jobTable = (whenEmpty, instanceId) => pagedTable(
  instanceId ? `/jobs?instanceId=${instanceId}` : '/jobs',
  [instanceId ? 'Solved as' : 'Lot', 'Status', 'Goal', 'Method', 'Points', 'Posted (your time)'],
  (/** @type {Schemas['Job']} */ job) => [
    el('a', { href: `#/jobs/${job.id}` }, lotName({ name: job.instanceName })),
    badge(job.successorId ? 'replaced' : job.status),
    goals[job.options.objective ?? 'ramp'].label,
    modelName(job.options.degradationModel) + (job.parentId ? ', re-plan' : job.options.foresight === 'onArrival' ? ', on arrival' : ''),
    job.progress.total,
    moment(job.createdAt),
  ],
  whenEmpty);

/** @param {View} view */
export async function showJobs({ root }) {
  const empty = el('p', { class: 'empty' }, 'No jobs yet. ', el('a', { href: '#/' }, 'Run the example'), ' to see a front.');
  fill(root, el('h1', {}, 'Jobs'), await jobTable(empty));
}

/** @param {View} view */
export async function showLots({ root }) {
  const empty = el('p', { class: 'empty' }, 'No lots yet. ', el('a', { href: '#/' }, 'Describe your site, or import your files'), '.');
  const headings = ['Lot', 'Vehicles', 'Periods', 'Stored (your time)'];
  fill(root, el('h1', {}, 'Lots'), await pagedTable('/instances', headings, (/** @type {Schemas['InstanceSummary']} */ lot) =>
    [el('a', { href: `#/instances/${lot.id}` }, lotName(lot)), lot.vehicleCount, lot.periodCount, moment(lot.createdAt)], empty));
}
