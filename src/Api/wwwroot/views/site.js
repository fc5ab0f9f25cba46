/** One live site, as its event stream tells it. What is wrong comes first. */

import { ApiError, download, get, put, remove } from '../api.js';
import { action, card, el, errorBox, fill, hint } from '../dom.js';
import { siteName } from '../format.js';
import { demoBar, isDemo } from '../live/demo.js';
import { monthTiles, powerTiles } from '../live/figures.js';
import { siteTime } from '../live/outline.js';
import { powerPanel } from '../live/power.js';
import { follow } from '../live/stream.js';
import { hasStopped, lesserWarnings, troublesInView, troublesNow } from '../live/troubles.js';
import { vehicleTable } from '../live/vehicles.js';
import { manage } from './manage.js';
import { warningList } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Trouble } from '../live/troubles.js' */

/** Events that come within this time are drawn together. */
const DRAW_AFTER_MS = 100;

/** @type {Trouble} */
const outage = { headline: 'This page has lost the service', detail: 'What it shows may be out of date. It is still trying.' };

/** The headline stays in place, so that a screen reader says it only when it changes. */
function verdictBox() {
  const [headline, details] = [el('p', { role: 'status' }), el('div')];
  const node = el('div', {}, headline, details);
  return {
    node,
    /**
     * @param {Trouble[]} troubles
     * @param {string} otherwise
     */
    show([first, ...others], otherwise) {
      const words = first?.headline ?? otherwise;
      [node.className, headline.className] = first ? ['error troubles verdict', 'headline'] : ['card troubles verdict', 'gain'];
      if (headline.textContent !== words) fill(headline, words);
      fill(details, first?.detail, ...others.map((each) => el('p', {}, el('b', {}, `${each.headline}. `), each.detail)));
    },
  };
}

/** @param {() => Schemas['StoredSite']} shown */
const siteActions = (shown) => manage({
  name: () => shown().name ?? '',
  async rename(name) {
    await put(`/sites/${shown().id}`, { ...await get(`/sites/${shown().id}`), name });
  },
  renameHint: 'An API key that is limited to the old name will no longer reach this site.',
  warning: () => `Delete “${siteName(shown())}” and its metered past, for good? Its updates will be refused from then on.`,
  deleteLabel: 'Delete the site and its past',
  async erase() {
    await remove(`/sites/${shown().id}`);
    location.replace('#/sites');
  },
});

/** @param {string} id */
function downloads(id) {
  const errors = el('div', { class: 'stack' });
  /** @type {(label: string, name: string) => HTMLElement} */
  const file = (label, name) => action(label, errors, () => download(`/sites/${id}/${name}?format=csv`, `${name}.csv`));
  return card('Downloads', hint('The 31 days up to the last update.'),
    el('div', { class: 'actions' }, file('Metered power (CSV)', 'timeseries'), file('Ended stays (CSV)', 'sessions')), errors);
}

/** @param {View} view */
export async function showSite(view) {
  const { root, id, signal } = view;
  /** @type {Schemas['StoredSite']} */
  let site = await get(`/sites/${id}`);
  if (signal.aborted) return;
  /** @type {Schemas['StoredPlan'] | null} */
  let plan = null;
  let [isCutOff, timer] = [false, 0];
  const [name, about, verdict, power] = [el('h1'), hint(), verdictBox(), powerPanel(signal, drawSoon)];
  const [now, month, vehicles, notes] = Array.from({ length: 4 }, () => el('section', { class: 'card' }));
  const body = el('div', { class: 'stack live' }, el('div', { class: 'pair' }, now, month), power.node, vehicles, downloads(id));
  const { buttons, question } = siteActions(() => site);

  function draw() {
    const { state, timeZone } = site;
    const lost = isCutOff ? [outage] : [];
    fill(name, siteName(site));
    fill(about, `Times are in ${timeZone}.`, site.clock === 'caller' && ' This is a simulation: only its updates move its clock.');
    body.hidden = !state;
    notes.hidden = !state || lesserWarnings(state).length === 0;
    if (!state) return verdict.show(lost, 'Waiting for the site’s first update');

    const outline = power.show(site, state, state.planMadeAt && !hasStopped(state) ? plan : null);
    verdict.show([...lost, ...troublesNow(site, state), ...troublesInView(outline)], 'Nothing is wrong at the last update');
    fill(notes, el('h2', {}, 'Warnings'), warningList(lesserWarnings(state)));
    fill(now, el('h2', {}, `At the last update, ${siteTime(site, state.now)}`), powerTiles(site, state));
    const monthName = new Date(state.now).toLocaleString('en-GB', { timeZone, month: 'long' });
    fill(month, el('h2', {}, `${monthName} so far`), ...monthTiles(site, state));
    fill(vehicles, el('h2', {}, 'Vehicles'), ...vehicleTable(site, state));
  }

  function drawSoon() {
    timer ||= setTimeout(() => {
      timer = 0;
      if (!signal.aborted) draw();
    }, DRAW_AFTER_MS);
  }

  const heading = el('div', { class: 'heading' }, el('div', { class: 'title' }, name, about), buttons);
  fill(root, heading, question, isDemo(site) && demoBar(view, site), verdict.node, notes, body);
  draw();
  await follow(`/sites/${id}/events`, signal, (event, data) => {
    if (event === 'plan') plan = data;
    else site = data;
    isCutOff = false;
    drawSoon();
  }, () => {
    isCutOff = true;
    drawSoon();
  }).catch((error) => {
    const isGone = error instanceof ApiError && error.status === 404;
    fill(root, name, errorBox(isGone ? 'This site has been deleted.' : error), el('p', {}, el('a', { href: '#/sites' }, 'See all sites')));
  });
}
