import { download, get } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawFront } from '../charts/front.js';
import { drawLoads, netLoad, styles } from '../charts/loads.js';
import { drawPrices } from '../charts/steps.js';
import { action, card, el, errorBox, fill, hint } from '../dom.js';
import { explained, pointWords } from '../glossary.js';
import { marksOf, pointOf, Yardstick } from '../goals.js';
import { importFields } from '../importer/parts.js';
import { billTable } from './bill.js';
import { fleetPanel } from './fleet.js';
import { limitsPanel } from './limits.js';
import { hasMorningRamp } from './morning.js';
import { plainly, warningList } from './notices.js';
import { backupNote, headline, pointTable, rainflowNote, summary } from './points.js';
import { TROUBLE_WARNINGS, troublesOf } from './troubles.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Clock } from '../format.js' */

/** Warnings about the solve itself, which go beside the charts; those about the data go last. */
const SOLVE_WARNINGS = ['timeLimit', 'gapRemains', 'tryRainflow', 'noTradeOff', 'numericalFallback', 'plainSchedule', 'budgetRaised'];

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
  const [chosenCard, points, bill] = [el('section', { class: 'card', hidden: true }), el('div'), el('div')];
  const limits = limitsPanel(instance, clock, signal);
  const [notes, notices, errors, failures] = Array.from({ length: 4 }, () => el('div', { class: 'stack' }));
  const fleet = fleetPanel(instance, clock, { signal, chosen: query.get('vehicle'), remember: (vehicle) => remember('vehicle', vehicle) });
  const measure = el('select', { onchange: () => { remember('axis', measure.value); render(); } },
    el('option', { value: 'ramp' }, 'Ramping cut'),
    el('option', { value: 'cut', selected: query.get('axis') !== 'ramp' }, 'Morning cut'));
  const measureChoice = el('label', { class: 'inline' }, 'Show', measure);
  const tradeOff = el('section', { class: 'card' },
    el('div', { class: 'heading' }, el('h2', {}, 'The trade-off'), measureChoice),
    curve.node,
    hint('Click a point to choose it. Further right, more is won for more battery wear. Beyond the knee, it is little more. ',
      'A whisker shows how much better a plan could still be.'));
  const allPoints = card('All points', points, explained('What the columns mean', pointWords));
  const priceSeries = instance.tariff ?? (instance.pricePerKwh && { importPricePerKwh: instance.pricePerKwh });
  if (priceSeries) drawPrices(prices, clock, priceSeries);
  /** @type {Schemas['JobFront']} */
  let front;
  /** @type {Schemas['TimeseriesRow'][][] | undefined} */
  let baselines;
  /** @type {Promise<Schemas['ScheduleDocument']>} */
  let loading;
  /** @type {Schemas['ScheduleDocument'] | undefined} */
  let drawn;
  let [chosen, shown, latest] = [0, '', 0];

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

  /**
   * What a plan wins is never shown before its schedule has told what is wrong with it.
   * @param {Schemas['FrontPoint']} point
   * @param {Schemas['ScheduleDocument']} schedule
   */
  function showVerdict(point, schedule) {
    const [yardstick, troubles] = [new Yardstick(front, instance), troublesOf(schedule, front, instance)];
    const name = front.points.length === 1 && front.complete ? 'The plan' : [`Point ${chosen}`, ...marksOf(front, chosen)].join(', the ');
    const wrong = Boolean(troubles.verdict);
    fill(chosenCard, el('h2', { class: 'over' }, name), troubles.node,
      headline(front, point.metrics, yardstick, job, wrong), summary(front, point, yardstick, hasMorningRamp(front, instance)));
    chosenCard.hidden = false;
    const elsewhere = [...SOLVE_WARNINGS, ...wrong ? TROUBLE_WARNINGS : []];
    const warnings = front.warnings.filter(({ code }) => !elsewhere.includes(code));
    fill(notices, warnings.length > 0 && card('Notes on the data', warningList(warnings, importFields)));
  }

  /** @param {Schemas['FrontPoint']} point An answer that comes after a later call is dropped. */
  async function showSchedule(point) {
    const [turn, version] = [++latest, JSON.stringify([chosen, point.metrics])];
    if (version !== shown) [shown, loading] = [version, get(`/jobs/${id}/schedules/${chosen}?compact=true`)];
    const schedule = await loading;
    baselines ??= await Promise.all(['uncontrolled', 'g2v'].map((key) => get(`/jobs/${id}/schedules/${key}/timeseries`)));
    if (turn !== latest || signal.aborted) return;
    showVerdict(point, schedule);
    fill(failures);
    if (schedule === drawn) return;
    drawn = schedule;
    const [uncontrolled, g2v] = baselines.map((rows) => rows.map((row) => row.netLoadKw));
    drawLoads(loads, clock, 'Net load', [
      { label: 'No vehicles', kw: netLoad(instance), style: styles.none },
      { label: 'Uncontrolled', kw: uncontrolled, style: styles.uncontrolled },
      { label: 'Charging only', kw: g2v, style: styles.g2v },
      { label: front.points.length > 1 ? `Point ${chosen}` : 'This plan', kw: schedule.netLoadKw, style: styles.chosen },
      ...schedule.curtailedKw?.some(Boolean) ? [{ label: 'Solar turned down', kw: schedule.curtailedKw, style: styles.curtailed }] : [],
    ]);
    fleet.show(schedule);
    limits.show(schedule, new Yardstick(front, instance));
    await changes?.show(front, schedule);
  }

  function render() {
    const [point, yardstick] = [pointOf(front, query.get('point')), new Yardstick(front, instance)];
    const hasMorning = hasMorningRamp(front, instance);
    onChoice(chosen = point.index);
    const ofSolve = front.warnings.filter(({ code }) => SOLVE_WARNINGS.includes(code)).map((warning) => plainly(warning));
    fill(notes, backupNote(front), rainflowNote(front, point.metrics), ...ofSolve.map((words) => el('p', { class: 'note' }, words)));
    fill(points, pointTable(front, { yardstick, hasMorning, chosen, choose }));
    fill(bill, front.baselines && billTable(front.baselines, point.metrics, instance));
    measureChoice.hidden = !hasMorning;
    tradeOff.hidden = allPoints.hidden = front.points.length === 1 && front.complete;
    drawFront(curve, front, { yardstick, chosen, byCut: hasMorning && measure.value === 'cut', choose });
    return showSchedule(point).catch((error) => {
      [shown, chosenCard.hidden] = ['', true];
      fill(failures, errorBox(error));
    });
  }

  /** @type {(label: string, path: () => string, name: () => string) => HTMLElement} */
  const file = (label, path, name) => action(label, errors, () => download(path(), name()));
  const schedule = () => `/jobs/${id}/schedules/${chosen}`;
  return {
    node: el('div', { class: 'stack' }, failures, chosenCard, changes?.node,
      el('div', { class: 'pair' }, card('Net load through the day', loads.node), tradeOff),
      notes,
      priceSeries && el('div', { class: 'pair' }, card('Prices', prices.node), card('The bill', bill)),
      limits.node,
      fleet.node,
      allPoints,
      notices,
      card('Downloads', el('div', { class: 'actions' },
        file('Report (HTML)', () => `/jobs/${id}/report?schedule=${chosen}`, () => `report-${chosen}.html`),
        file('Schedule (CSV)', () => `${schedule()}?format=csv`, () => `schedule-${chosen}.csv`),
        file('Schedule (JSON)', schedule, () => `schedule-${chosen}.json`),
        file('Front (CSV)', () => `/jobs/${id}/front?format=csv`, () => 'front.csv'),
        file('Lot (JSON)', () => `/instances/${instance.id}`, () => 'instance.json'))),
      errors),
    /** @param {Schemas['JobFront']} fresh With at least one point. */
    async show(fresh) {
      if (JSON.stringify(fresh) !== JSON.stringify(front)) {
        front = fresh;
        await render();
      }
    },
  };
}
