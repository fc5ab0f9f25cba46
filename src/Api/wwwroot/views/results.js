import { download, get } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawFront } from '../charts/front.js';
import { drawLoads, styles } from '../charts/loads.js';
import { action, card, el, errorBox, fill, hint } from '../dom.js';
import { fleetPanel } from './fleet.js';
import { netLoad } from './instance.js';
import { shortfallList, warningList } from './notices.js';
import { pointTable, rainflowNote, summary } from './points.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Clock } from '../format.js' */

/** Warnings about the solve itself, which go beside the charts; those about the data go last. */
const SOLVE_WARNINGS = ['timeLimit', 'gapRemains', 'tryRainflow', 'noTradeOff', 'numericalFallback'];

/**
 * A front and its chosen point. Until the reader chooses one, it follows the knee.
 * @param {View} view
 * @param {Schemas['StoredInstance']} instance
 * @param {Clock} clock
 */
export function resultsPanel({ id, query, signal }, instance, clock) {
  const [loads, curve] = [new Chart(signal), new Chart(signal, 'pick')];
  const [chosenCard, points] = [el('section', { class: 'card' }), el('div')];
  const [notes, shortfalls, notices, errors, failures] = Array.from({ length: 5 }, () => el('div', { class: 'stack' }));
  const fleet = fleetPanel(instance, clock, { signal, chosen: query.get('vehicle'), remember: (vehicle) => remember('vehicle', vehicle) });
  const measure = el('select', { onchange: () => { remember('axis', measure.value); render(); } },
    el('option', { value: 'cut' }, 'Morning cut'),
    el('option', { value: 'ramp', selected: query.get('axis') === 'ramp' }, 'Ramp, with gaps'));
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
    const schedule = await get(`/jobs/${id}/schedules/${chosen}`);
    baselines ??= await Promise.all(['uncontrolled', 'g2v'].map((key) => get(`/jobs/${id}/schedules/${key}/timeseries`)));
    if (version !== shown || signal.aborted) return;
    const [uncontrolled, g2v] = baselines.map((rows) => rows.map((row) => row.netLoadKw));
    drawLoads(loads, clock, 'Net load', [
      { label: 'No vehicles', kw: netLoad(instance), style: styles.none },
      { label: 'Uncontrolled', kw: uncontrolled, style: styles.uncontrolled },
      { label: 'G2V', kw: g2v, style: styles.g2v },
      { label: `Point ${chosen}`, kw: schedule.netLoadKw, style: styles.chosen },
    ]);
    fleet.show(schedule);
    const warnings = (front.warnings ?? []).filter((warning) => !SOLVE_WARNINGS.includes(warning.code));
    fill(failures);
    fill(shortfalls, schedule.shortfalls.length > 0 && card('Promises that cannot be kept', shortfallList(schedule.shortfalls)));
    fill(notices, warnings.length > 0 && card('Notes on the data', warningList(warnings)));
  }

  function render() {
    const point = front.points.find(({ index }) => String(index) === query.get('point')) ?? front.points[front.kneeIndex ?? 0];
    chosen = point.index;
    const isKnee = chosen === front.kneeIndex && front.points.length > 2;
    fill(chosenCard, el('h2', {}, `Point ${chosen}${isKnee ? ', the knee' : ''}`), summary(front, point));
    const ofSolve = front.warnings.filter((warning) => SOLVE_WARNINGS.includes(warning.code));
    fill(notes, rainflowNote(front, point.metrics), ...ofSolve.map((warning) => el('p', { class: 'note' }, warning.message)));
    fill(points, pointTable(front, chosen, choose));
    drawFront(curve, front, { chosen, byRamp: measure.value === 'ramp', choose });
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
    node: el('div', { class: 'stack' }, failures, chosenCard,
      el('div', { class: 'pair' },
        card('Net load through the day', loads.node),
        el('section', { class: 'card' },
          el('div', { class: 'heading' }, el('h2', {}, 'The trade-off'), el('label', { class: 'inline' }, 'Show', measure)),
          curve.node,
          hint('Click a point to choose it. A gap is the most by which its ramp can miss the optimum.'))),
      notes,
      shortfalls,
      fleet.node,
      card('All points', points),
      notices,
      card('Downloads', el('div', { class: 'actions' },
        file('Schedule (CSV)', () => `${schedule()}?format=csv`, () => `schedule-${chosen}.csv`),
        file('Schedule (JSON)', schedule, () => `schedule-${chosen}.json`),
        file('Charger profiles (OCPP 2.1)', () => `${schedule()}/ocpp?version=2.1`, () => `ocpp-${chosen}.json`),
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
