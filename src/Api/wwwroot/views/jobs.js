import { get } from '../api.js';
import { action, badge, el, fill, table } from '../dom.js';
import { modelName, moment } from '../format.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/**
 * A table that grows by a page at a time.
 * @template Item
 * @param {string} path
 * @param {string[]} headings
 * @param {(item: Item) => import('../dom.js').Child[]} row
 * @param {Node} whenEmpty
 */
export async function pagedTable(path, headings, row, whenEmpty) {
  const [node, errors] = [el('section', { class: 'card stack' }), el('div', { class: 'stack' })];
  /** @type {Item[]} */
  const items = [];
  /** @param {string} cursor */
  async function more(cursor) {
    const page = await get(`${path}?cursor=${encodeURIComponent(cursor)}`);
    items.push(...page.items);
    const older = page.next && el('div', {}, action('Show older', errors, () => more(page.next), { id: 'older' }));
    fill(node, items.length ? table(headings, items.map(row), 'plain') : whenEmpty, older, errors);
  }
  await more('');
  return node;
}

/** @param {View} view */
export async function showJobs({ root }) {
  document.title = 'Jobs · V2GService';
  const headings = ['Lot', 'Status', 'Model', 'Points', 'Posted (your time)'];
  const list = await pagedTable('/jobs', headings, (/** @type {Schemas['Job']} */ job) => [
    el('a', { href: `#/jobs/${job.id}` }, job.instanceName || 'Unnamed lot'),
    badge(job.status),
    modelName(job.options.degradationModel) + (job.parentId ? ', re-plan' : job.options.foresight === 'onArrival' ? ', on arrival' : ''),
    job.progress.total,
    moment(job.createdAt),
  ], el('p', { class: 'empty' }, 'No jobs yet. ', el('a', { href: '#/' }, 'Run the example'), ' to see a front.'));
  fill(root, el('h1', {}, 'Jobs'), list);
}
