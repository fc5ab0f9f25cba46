/** Routes the address's fragment to a view, so that every view has a URL that can be shared. */

import { el, errorBox, fill } from './dom.js';
import { showQuestion } from './questions/answer.js';
import { showAsk } from './questions/ask.js';
import { showQuestions } from './questions/list.js';
import { showComparison } from './views/compare.js';
import { showDay } from './views/day.js';
import { showEditor } from './views/editor.js';
import { showHome } from './views/home.js';
import { showImport } from './views/import.js';
import { showInstance } from './views/instance.js';
import { showJob } from './views/job.js';
import { showJobs, showLots } from './views/lists.js';
import { showSend } from './views/send.js';
import { showSite } from './views/site.js';
import { showSites } from './views/sites.js';
import { showStudies, showStudy } from './views/studies.js';

/**
 * @typedef {object} View
 * @property {HTMLElement} root Where it draws.
 * @property {string} id From the address.
 * @property {URLSearchParams} query From the address.
 * @property {AbortSignal} signal Aborted when the view is left.
 */

/** @type {Record<string, (view: View) => Promise<void> | void>} */
const routes = {
  '': showHome,
  edit: showEditor,
  'edit/': showEditor,
  import: showImport,
  instances: showLots,
  'instances/': showInstance,
  jobs: showJobs,
  'jobs/': showJob,
  'day/': showDay,
  'send/': showSend,
  sites: showSites,
  'sites/': showSite,
  compare: showComparison,
  questions: showQuestions,
  'questions/': showQuestion,
  'ask/': showAsk,
  studies: showStudies,
  'studies/': showStudy,
};

/** @type {Record<string, string | undefined>} The entry of the main menu, for views that have none of their own. */
const menuEntries = { edit: '', import: '', day: 'jobs', send: 'jobs', ask: 'questions' };
const main = /** @type {HTMLElement} */ (document.getElementById('view'));
let leaving = new AbortController();

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const [, section, id = '', query] = /^(?:#\/?)?([a-z]*)(?:\/([0-9a-f-]{36}))?\/?(?:\?(.*))?$/.exec(location.hash) ?? [];
  const name = id ? `${section}/` : section;
  const root = el('div', { class: 'stack' }, el('p', { class: 'empty', role: 'status' }, 'Loading…'));
  fill(main, root);
  const entry = `#/${menuEntries[section] ?? section}`;
  for (const link of document.querySelectorAll('header nav a')) link.ariaCurrent = link.getAttribute('href') === entry ? 'page' : null;
  try {
    if (!Object.hasOwn(routes, name)) throw new Error('There is no such page.');
    await routes[name]({ root, id, query: new URLSearchParams(query), signal: leaving.signal });
  } catch (error) {
    const ways = el('p', {}, el('a', { href: '#/' }, 'Start a new job'), ' or ', el('a', { href: '#/jobs' }, 'see past jobs'), '.');
    fill(root, el('h1', {}, 'This cannot be shown'), errorBox(error), ways);
  }
}

new MutationObserver(() => {
  const heading = main.querySelector('h1')?.textContent;
  document.title = heading ? `${heading} · V2GService` : 'V2GService';
}).observe(main, { childList: true, subtree: true });

addEventListener('hashchange', () => {
  route();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
route();
