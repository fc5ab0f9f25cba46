import { download, get } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawFront } from '../charts/front.js';
import { drawLoads, netLoad, styles } from '../charts/loads.js';
import { drawPrices } from '../charts/steps.js';
import { action, card, el, errorBox, fill, hint } from '../dom.js';
import { marksOf, pointOf, Yardstick } from '../goals.js';
import { importFields } from '../importer/parts.js';
import { inOwnWords } from '../words.js';
import { billTable } from './bill.js';
import { fleetPanel } from './fleet.js';
import { limitsPanel } from './limits.js';
import { hasMorningRamp } from './morning.js';
import { shortfallList, warningList } from './notices.js';
import { headline, pointTable, rainflowNote, summary } from './points.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Clock } from '../format.js' */

/** Warnings about the solve itself, which go beside the charts; those about the data go last. */
const SOLVE_WARNINGS = ['timeLimit', 'gapRemains', 'tryRainflow', 'noTradeOff', 'numericalFallback', 'plainSchedule'];

/**
 * A front and its chosen point. Until the reader chooses one, it follows the cheapest or the knee.
 * @param {View} view
 * @param {Schemas['StoredInstance']} instance
 * @param {Clock} clock
 * @param {object} context
 * @param {Schemas['Job']} context.job
 * @param {(index: number) => void} context.onChoice
 * @param {ReturnType<typeof import('./changes.js').changesPanel>} [context.changes] For a re-plan.
 */
export function resultsPanel({ id, query, signal }, instance, clock, { job, onChoice, changes }) {
  const [loads, curve, prices] = [new Chart(signal), new Chart(signal, 'pick'), new Chart(signal, 'low')];
  const [chosenCard, points, bill] = [el('section', { class: 'card' }), el('div'), el('div')];
  const limits = limitsPanel(instance, clock, signal);
  const [notes, shortfalls, notices, errors, failures] = Array.from({ length: 5 }, () => el('div', { class: 'stack' }));
  const fleet = fleetPanel(instance, clock, { signal, chosen: query.get('vehicle'), remember: (vehicle) => remember('vehicle', vehicle) });
  const measure = el('select', { onchange: () => { remember('axis', measure.value); render(); } },
    el('option', { value: 'ramp' }, 'Ramp, with gaps'),
    el('option', { value: 'cut', selected: query.get('axis') !== 'ramp' }, 'Morning cut'));
  const measureChoice = el('label', { class: 'inline' }, 'Show', measure);
  const tradeOff = el('section', { class: 'card' },
    el('div', { class: 'heading' }, el('h2', {}, 'The trade-off'), measureChoice),
    curve.node,
    hint('Click a point to choose it. Further right, more is won for more battery wear.'));
  const allPoints = card('All points', points);
  const priceSeries = instance.tariff ?? (instance.pricePerKwh && { importPricePerKwh: instance.pricePerKwh });
  if (priceSeries) drawPrices(prices, clock, priceSeries);
  /** @type {Schemas['JobFront']} */
  let front;
  /** @type {Schemas['TimeseriesRow'][][] | undefined} */
  let baselines;
  let [chosen, shown] = [0, ''];

  /** @type {(name: string, value: string) => void} */
  function remember(name, value) {
    query.set(name, value);
    history.replaceState(null, '', `#/jobs/${id}?${query}`);
  }

  /** @param {number} index */
  function choose(index) {
    remember('point', String(index));
    render();
  }

  /** @param {string} version What it is showing; an answer for an older one is dropped. */
  async function showSchedule(version) {
    /** @type {Schemas['ScheduleDocument']} */
    const schedule = await get(`/jobs/${id}/schedules/${chosen}?compact=true`);
    baselines ??= await Promise.all(['uncontrolled', 'g2v'].map((key) => get(`/jobs/${id}/schedules/${key}/timeseries`)));
    if (version !== shown || signal.aborted) return;
    const [uncontrolled, g2v] = baselines.map((rows) => rows.map((row) => row.netLoadKw));
    drawLoads(loads, clock, 'Net load', [
      { label: 'No vehicles', kw: netLoad(instance), style: styles.none },
      { label: 'Uncontrolled', kw: uncontrolled, style: styles.uncontrolled },
      { label: 'Charging only', kw: g2v, style: styles.g2v },
      { label: front.points.length > 1 ? `Point ${chosen}` : 'This plan', kw: schedule.netLoadKw, style: styles.chosen },
    ]);
    fleet.show(schedule);
    limits.show(schedule, new Yardstick(front, instance));
    await changes?.show(front, schedule);
    const warnings = (front.warnings ?? []).filter((warning) => !SOLVE_WARNINGS.includes(warning.code));
    fill(failures);
    fill(shortfalls, schedule.shortfalls.length > 0
      && el('section', { class: 'card warning' }, el('h2', {}, 'Promises that cannot be kept'), shortfallList(schedule.shortfalls)));
    fill(notices, warnings.length > 0 && card('Notes on the data', warningList(warnings, importFields)));
  }

  function render() {
    const [point, yardstick] = [pointOf(front, query.get('point')), new Yardstick(front, instance)];
    const [hasMorning, isSingle] = [hasMorningRamp(front, instance), front.points.length === 1 && front.complete];
    onChoice(chosen = point.index);
    const name = isSingle ? 'The plan' : [`Point ${chosen}`, ...marksOf(front, chosen)].join(', the ');
    fill(chosenCard, el('h2', { class: 'over' }, name),
      headline(front, point.metrics, yardstick, job), summary(front, point, yardstick, hasMorning));
    const ofSolve = front.warnings.filter((warning) => SOLVE_WARNINGS.includes(warning.code));
    fill(notes, rainflowNote(front, point.metrics), ...ofSolve.map(({ message }) => el('p', { class: 'note' }, inOwnWords(message))));
    fill(points, pointTable(front, { yardstick, hasMorning, chosen, choose }));
    fill(bill, front.baselines && billTable(front.baselines, point.metrics, instance));
    measureChoice.hidden = !hasMorning;
    tradeOff.hidden = allPoints.hidden = isSingle;
    drawFront(curve, front, { yardstick, chosen, byCut: hasMorning && measure.value === 'cut', choose });
    const version = JSON.stringify([chosen, point.metrics]);
    if (version !== shown) {
      showSchedule(shown = version).catch((error) => {
        shown = '';
        fill(failures, errorBox(error));
      });
    }
  }

  /** @type {(label: string, path: () => string, name: () => string) => HTMLElement} */
  const file = (label, path, name) => action(label, errors, () => download(path(), name()));
  const schedule = () => `/jobs/${id}/schedules/${chosen}`;
  return {
    node: el('div', { class: 'stack' }, failures, chosenCard, shortfalls, changes?.node,
      el('div', { class: 'pair' }, card('Net load through the day', loads.node), tradeOff),
      notes,
      priceSeries && el('div', { class: 'pair' }, card('Prices', prices.node), card('The bill', bill)),
      limits.node,
      fleet.node,
      allPoints,
      notices,
      card('Downloads', el('div', { class: 'actions' },
        file('Schedule (CSV)', () => `${schedule()}?format=csv`, () => `schedule-${chosen}.csv`),
        file('Schedule (JSON)', schedule, () => `schedule-${chosen}.json`),
        file('Front (CSV)', () => `/jobs/${id}/front?format=csv`, () => 'front.csv'),
        file('Lot (JSON)', () => `/instances/${instance.id}`, () => 'instance.json'))),
      errors),
    /** @param {Schemas['JobFront']} latest With at least one point. */
    show(latest) {
      if (JSON.stringify(latest) !== JSON.stringify(front)) {
        front = latest;
        render();
      }
    },
  };
}
