/** Plays the made-up day against a real site. All that it needs is in the site's state, so it can go on after a reload. */

import { get, post, remove } from '../api.js';
import { action, el, errorBox, fill, hint } from '../dom.js';
import { amount, count } from '../format.js';
import { DEMO_NAME, demoHistory, demoOutcome, demoSite, nextUpdate, sharePlayed } from './demo-day.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** The least real time between two updates, which makes the day last about a minute. */
const STEP_MS = 350;

/** @param {Schemas['StoredSite']} site One that has been renamed is its user's own. */
export const isDemo = ({ name, clock }) => name === DEMO_NAME && clock === 'caller';

async function removeOldDemos() {
  for (let cursor = ''; cursor !== null;) {
    /** @type {{items: Schemas['SiteSummary'][], next: string}} */
    const { items, next } = await get(`/sites?cursor=${encodeURIComponent(cursor)}`);
    for (const { id } of items.filter(({ name }) => name === DEMO_NAME)) {
      if (isDemo(await get(`/sites/${id}`))) await remove(`/sites/${id}`);
    }
    cursor = next ?? null;
  }
}

/** The site copies its history, so that lot is deleted at once. */
export async function startDemo() {
  await removeOldDemos();
  const history = await post('/instances', demoHistory());
  const site = await post('/sites', { ...demoSite, historyInstanceId: history.id }).finally(() => remove(`/instances/${history.id}`));
  location.hash = `#/sites/${site.id}?play`;
}

/**
 * The demo's buttons and progress. It plays only while its view is open.
 * @param {View} view
 * @param {Schemas['StoredSite']} site
 */
export function demoBar({ id, query, signal }, site) {
  const [errors, words] = [el('div', { class: 'stack' }), el('span', { role: 'status' })];
  const bar = el('progress', { 'aria-label': 'The day so far', value: site.state ? sharePlayed(site.state.now) : 0 });
  const toggle = el('button', { type: 'button', class: 'primary', onclick: () => setPlaying(!wanted) });
  let [wanted, isRunning] = [false, false];

  async function finish() {
    const { cars, gotKwh, wantedKwh } = demoOutcome(await get(`/sites/${id}/sessions`));
    toggle.hidden = bar.hidden = true;
    fill(words, `The day is over. Its ${count(cars, 'car')} got ${amount(gotKwh)} of the ${amount(wantedKwh)} kWh that they had room for.`);
  }

  async function play() {
    /** @type {import('./demo-day.js').Moment | null} */
    let last = (await get(`/sites/${id}`)).state;
    while (wanted && !signal.aborted) {
      const update = nextUpdate(last);
      if (!update) return finish();
      const pace = new Promise((resolve) => setTimeout(resolve, STEP_MS));
      /** @type {Schemas['SiteAnswer']} */
      const { setPoints } = await post(`/sites/${id}/updates?wait=true`, update);
      last = { now: update.now, vehicles: update.vehicles.map((vehicle, i) => ({ ...vehicle, setPoint: setPoints[i] })) };
      bar.value = sharePlayed(update.now);
      await pace;
    }
  }

  /** @param {boolean} playing */
  function setPlaying(playing) {
    wanted = playing;
    fill(toggle, playing ? 'Pause' : 'Play');
    fill(words, playing ? 'Playing' : 'Paused');
    if (!playing || isRunning) return;
    isRunning = true;
    fill(errors);
    play().catch((error) => {
      fill(errors, errorBox(error));
      setPlaying(false);
    }).finally(() => {
      isRunning = false;
    });
  }

  setPlaying(query.has('play') || bar.value >= 1);
  history.replaceState(null, '', `#/sites/${id}`);
  const stop = action('Stop and delete', errors, async () => {
    setPlaying(false);
    await remove(`/sites/${id}`);
    location.replace('#/sites');
  });
  return el('section', { class: 'card', 'aria-label': 'The demo' },
    hint('This page plays the meter and the cars, and the service runs the site as it would a real one. Cars come unannounced, and take '
      + 'less than they ask for. Energy is cheapest from 10:00 to 15:00, and dearest from 16:00.'),
    el('div', { class: 'actions' }, toggle, stop, bar, words),
    errors);
}
