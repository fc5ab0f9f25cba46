/** The list of live sites, each with the gravest thing that is wrong there. */

import { get } from '../api.js';
import { action, card, el, fill, hint, title } from '../dom.js';
import { moment, siteName } from '../format.js';
import { startDemo } from '../live/demo.js';
import { siteTime } from '../live/outline.js';
import { troublesNow } from '../live/troubles.js';
import { pagedTable } from './lists.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** @param {Schemas['StoredSite']} site */
function verdictOf(site) {
  if (!site.state) return 'No update yet';
  const [gravest] = troublesNow(site, site.state);
  return gravest ? el('b', { class: 'grave' }, gravest.headline) : `Nothing wrong on ${siteTime(site, site.state.now)}`;
}

/** @param {Schemas['SiteSummary']} site */
function row(site) {
  const verdict = el('div', { class: 'state' }, 'Loading…');
  get(`/sites/${site.id}`).then(verdictOf, () => 'Could not be read').then((words) => fill(verdict, words));
  const made = el('div', { class: 'hint' }, `Made ${moment(site.createdAt)}, your time`);
  return [el('div', {}, el('a', { href: `#/sites/${site.id}` }, siteName(site)), made), verdict];
}

/** @param {View} view */
export async function showSites({ root }) {
  const errors = el('div', { class: 'stack' });
  const empty = el('p', { class: 'empty' }, 'No sites yet. Play the demo, or connect yours through the ',
    el('a', { href: 'swagger' }, 'API'), '.');
  fill(root,
    title('Live sites', 'A live site reports its meter and its vehicles as things happen, and is told what each charger may draw.'),
    await pagedTable('/sites', ['Site', 'State'], row, empty),
    card('See it run a site',
      hint('A made-up day at an office with solar and a tight grid connection, in about a minute. It replaces any earlier demo.'),
      action('Play the demo', errors, startDemo, { class: 'primary' })),
    errors);
}
