import { get, isOpen, poll } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawLoads, styles } from '../charts/loads.js';
import { card, el, errorBox, fill, hint, title } from '../dom.js';
import { Clock, count, lotName, moment } from '../format.js';
import { goals, marksOf, Yardstick } from '../goals.js';
import { rangeOf } from '../series.js';
import { figureTable, lotDifferences } from './differences.js';
import { lineList } from './notices.js';
import { loadPlan } from './plan.js';
import { headline } from './points.js';
import { troublesOf } from './troubles.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** @typedef {import('./plan.js').Plan & Record<'schedule' | 'uncontrolled', Schemas['ScheduleDocument']>} Side */

/** In the address, a and b are the jobs, and pointA and pointB their points. */
const SIDES = ['A', 'B'];
const JOBS_OFFERED = 100;

/**
 * @param {string} label
 * @param {[string, string][]} choices Values and labels.
 * @param {string} chosen
 * @param {(value: string) => void} choose
 */
function picker(label, choices, chosen, choose) {
  /** @type {HTMLSelectElement} */
  const list = el('select', { id: label.replace(' ', '-'), onchange: () => choose(list.value) },
    ...choices.map(([value, text]) => el('option', { value, selected: value === chosen }, text)));
  return el('label', {}, label, list);
}

/** @type {(id: string, point: string | null) => Promise<Side>} */
async function loadSide(id, point) {
  const plan = await loadPlan(id, point);
  const [schedule, uncontrolled] = await Promise.all([plan.point.index, 'uncontrolled']
    .map((key) => get(`/jobs/${id}/schedules/${key}?compact=true`)));
  return { ...plan, schedule, uncontrolled };
}

/**
 * Two jobs side by side.
 * @param {View} view
 */
export async function showComparison({ root, query, signal }) {
  /** @type {Schemas['Job'][]} */
  const jobs = (await get(`/jobs?limit=${JOBS_OFFERED}`)).items;
  const ids = () => SIDES.map((side) => encodeURIComponent(query.get(side.toLowerCase()) ?? ''));
  for (const id of ids()) if (id && !jobs.some((job) => job.id === id)) jobs.push(await get(`/jobs/${id}`));
  const [body, outage, charts] = [el('div', { class: 'stack' }), el('div', { class: 'stack' }), SIDES.map(() => new Chart(signal))];
  let latest = 0;

  /** @param {Record<string, string>} changes To the address. */
  function change(changes) {
    for (const [name, value] of Object.entries(changes)) query.set(name, value);
    history.replaceState(null, '', `#/compare?${query}`);
    refresh();
  }

  /** @param {Side[]} sides */
  function draw(sides) {
    const [a, b] = sides;
    const aims = sides.map(({ front }) => goals[front.objective].label);
    const troubles = sides.map(({ schedule, front, instance }) => troublesOf(schedule, front, instance));
    const differences = [
      ...(a.front.objective === b.front.objective ? [] : [`Goal: ${aims.join(' → ')}`]),
      ...lotDifferences(a.instance, b.instance),
    ];
    fill(body,
      card('What differs', differences.length ? lineList(differences, count(differences.length, 'difference'))
        : hint('The lots are alike.')),
      el('div', { class: 'pair' }, ...sides.map(({ job, instance, front, point }, i) => el('section', { class: 'card' },
        el('div', { class: 'heading' },
          el('h2', {}, `${SIDES[i]}: `, el('a', { href: `#/jobs/${job.id}?point=${point.index}` }, lotName(instance))),
          el('div', { class: 'beside', hidden: front.points.length < 2 }, picker(`Point ${SIDES[i]}`,
            front.points.map(({ index }) => [String(index), [index, ...marksOf(front, index)].join(', ')]),
            String(point.index), (index) => change({ [`point${SIDES[i]}`]: index })))),
        troubles[i].node,
        headline(front, point.metrics, new Yardstick(front, instance), job, Boolean(troubles[i].verdict)),
        charts[i].node))),
      card('In figures', figureTable(['A', 'B'], sides)));
    const kw = sides.flatMap(({ schedule, uncontrolled }) => [...schedule.netLoadKw, ...uncontrolled.netLoadKw]);
    sides.forEach(({ instance, schedule, uncontrolled }, i) => drawLoads(charts[i], new Clock(instance), 'Net load', [
      { label: 'Uncontrolled', kw: uncontrolled.netLoadKw, style: styles.uncontrolled },
      { label: `Plan ${SIDES[i]}`, kw: schedule.netLoadKw, style: styles.chosen },
    ], rangeOf(kw)));
  }

  function refresh() {
    const [turn, chosen] = [++latest, ids()];
    if (!chosen.every(Boolean)) return fill(body, el('p', { class: 'card empty' }, 'Choose two jobs, or use “What if?” on a result.'));
    poll(signal, (error) => fill(outage, error && errorBox(`${error.message} Still trying.`)), async () => {
      const open = (await Promise.all(chosen.map((id) => get(`/jobs/${id}`)))).find(isOpen);
      const sides = open ? null : await Promise.all(chosen.map((id, i) => loadSide(id, query.get(`point${SIDES[i]}`))));
      if (turn !== latest || signal.aborted) return false;
      if (sides) draw(sides);
      else fill(body, el('p', { class: 'card empty' }, `Solving: ${open.progress.done} of ${open.progress.total} points finished…`));
      return !sides;
    }).catch((error) => turn === latest && fill(body, errorBox(error)));
  }

  /** @type {[string, string][]} */
  const choices = jobs.map(({ id, instanceName, parentId, createdAt }) =>
    [id, `${lotName({ name: instanceName })}${parentId ? ', re-plan' : ''} (${moment(createdAt)})`]);
  fill(root,
    title('Compare', 'Two results side by side, drawn to one scale.'),
    el('div', { class: 'pair' }, ...SIDES.map((side, i) => picker(
      `Job ${side}`, [['', 'Choose a job'], ...choices], ids()[i], (id) => change({ [side.toLowerCase()]: id, [`point${side}`]: '' })))),
    outage, body);
  refresh();
}
