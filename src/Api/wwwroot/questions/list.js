import { badge, el, fill, title } from '../dom.js';
import { count, lotName, moment } from '../format.js';
import { pagedTable } from '../views/lists.js';
import { asked, askedIn } from './kinds.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** @param {View} view */
export async function showQuestions({ root }) {
  const noLots = el('p', { class: 'empty' },
    'A question is about a lot. First ', el('a', { href: '#/' }, 'describe your site, or import your files'), '.');
  const [questions, lots] = await Promise.all([
    pagedTable('/questions', ['Question', 'Lot', 'Status', 'Asked (your time)'], (/** @type {Schemas['QuestionSummary']} */ each) => [
      el('a', { href: `#/questions/${each.id}` }, askedIn(each.request)),
      lotName({ name: each.instanceName }),
      badge(each.status),
      moment(each.createdAt),
    ], null),
    pagedTable('/instances', ['Ask about', 'Size', 'Stored (your time)'], (/** @type {Schemas['InstanceSummary']} */ lot) =>
      [el('a', { href: `#/ask/${lot.id}` }, lotName(lot)), count(lot.vehicleCount, 'vehicle'), moment(lot.createdAt)], noLots),
  ]);
  fill(root, title('Questions', Object.values(asked).join(' ')), questions, lots);
}
