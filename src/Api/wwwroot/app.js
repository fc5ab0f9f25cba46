/** Routes the address's fragment to a view, so that every view has a URL that can be shared. */

import { el, errorBox, fill } from './dom.js';
import { showHome } from './views/home.js';
import { showInstance } from './views/instance.js';
import { showJob } from './views/job.js';
import { showJobs } from './views/jobs.js';
import { showStudies, showStudy } from './views/studies.js';

/**
 * @typedef {object} View
 * @property {HTMLElement} root Where it draws.
 * @property {string} id From the address.
 * @property {URLSearchParams} query From the address.
 * @property {AbortSignal} signal Aborted when the view is left.
 */

/** @type {Record<string, (view: View) => Promise<void> | void>} */
const routes = { '': showHome, 'instances/': showInstance, jobs: showJobs, 'jobs/': showJob, studies: showStudies, 'studies/': showStudy };
const main = /** @type {HTMLElement} */ (document.getElementById('view'));
let leaving = new AbortController();

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const [, section, id = '', query] = /^(?:#\/?)?([a-z]*)(?:\/([0-9a-f-]{36}))?\/?(?:\?(.*))?$/.exec(location.hash) ?? [];
  const name = id ? `${section}/` : section;
  const root = el('div', { class: 'stack' }, el('p', { class: 'empty', role: 'status' }, 'Loading…'));
  fill(main, root);
  document.title = 'V2GService';
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.getAttribute('href') === `#/${section}` ? 'page' : null;
  try {
    if (!Object.hasOwn(routes, name)) throw new Error('There is no such page.');
    await routes[name]({ root, id, query: new URLSearchParams(query), signal: leaving.signal });
  } catch (error) {
    const ways = el('p', {}, el('a', { href: '#/' }, 'Start a new job'), ' or ', el('a', { href: '#/jobs' }, 'see past jobs'), '.');
    fill(root, errorBox(error), ways);
  }
}

addEventListener('hashchange', () => {
  route();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
route();
