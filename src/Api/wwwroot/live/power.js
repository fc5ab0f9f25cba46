/** The chart of a live site's power, with the metered past that it needs. */

import { get } from '../api.js';
import { Chart, colours } from '../charts/chart.js';
import { drawSteps } from '../charts/steps.js';
import { el, errorBox, fill, hint } from '../dom.js';
import { select } from '../forms.js';
import { outlineOf, periodStart } from './outline.js';

/** @import { Schemas } from '../api.js' */

const HOUR_MS = 3_600_000;
const HEIGHT = 280;

/** By hours. */
const spans = { 12: '12 hours', 48: '2 days', 168: '7 days' };

/**
 * @param {AbortSignal} signal
 * @param {() => void} onChange Called when another span is chosen, and when more of the past has been read.
 */
export function powerPanel(signal, onChange) {
  const [chart, errors, span] = [new Chart(signal), el('div', { class: 'stack' }), select('Look back', 'span', spans)];
  const hoursBack = () => Number(span.querySelector('select')?.value);
  span.className = 'inline';
  span.addEventListener('change', onChange);
  /** @type {Schemas['MeteredPeriod'][]} */
  let past = [];
  let [asked, isReading] = ['', false];

  /** @param {string} path It differs once a period has ended. One that failed is asked for again at the next update. */
  async function readPast(path) {
    if (isReading || path === asked) return;
    isReading = true;
    try {
      [past, asked] = [await get(path), path];
    } catch {
      fill(errors, errorBox('The metered past could not be read, so the chart may lack some of it.'));
      return;
    } finally {
      isReading = false;
    }
    fill(errors);
    onChange();
  }

  return {
    node: el('section', { class: 'card' },
      el('div', { class: 'heading' }, el('h2', {}, 'Power from the grid, so far and as planned'), span),
      errors,
      chart.node,
      hint('Each step is the mean of one period. The plan ends when the vehicles that are here have left, and counts others expected '
        + 'by then. A limit that came with an update is drawn only for the present.')),
    /**
     * @param {Schemas['StoredSite']} site
     * @param {Schemas['SiteStatus']} state
     * @param {Schemas['StoredPlan'] | null} plan
     */
    show(site, state, plan) {
      const end = periodStart(site, state);
      const [from, until] = [end - hoursBack() * HOUR_MS, end].map((time) => new Date(time).toISOString());
      readPast(`/sites/${site.id}/timeseries?start=${from}&end=${until}`);
      const outline = outlineOf(site, state, plan, past, hoursBack());
      const curves = [
        { label: 'Metered', values: outline.meteredKw, style: { stroke: colours.blue, width: 3 } },
        { label: 'Planned', values: outline.plannedKw, style: { stroke: colours.green, dash: [5, 3] } },
        { label: 'Without the vehicles', values: outline.otherKw, style: { stroke: colours.grey, width: 1 } },
        { label: 'Limit', values: outline.limitKw, style: { stroke: colours.vermilion, dash: [10, 4] } },
        { label: 'Peak target now', values: outline.limitKw.map(() => state.targetKw), style: { stroke: colours.orange, dash: [2, 3] } },
      ].filter(({ values }) => values.some((kw) => kw !== null));
      const about = `The site’s power over time: ${curves.map(({ label }) => label).join(', ')}`;
      drawSteps(chart, outline.clock, { about, quantity: 'Power', unit: 'kW', height: HEIGHT }, curves);
      return outline;
    },
  };
}
