import { get } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawLoads, styles } from '../charts/loads.js';
import { card, el, fill, hint } from '../dom.js';
import { amount, Clock } from '../format.js';
import { powerAt, rangeOf } from '../series.js';
import { figureTable, lotDifferences, shareHorizon } from './differences.js';
import { lineList } from './notices.js';
import { loadPlan, wentOnFrom } from './plan.js';

/** @import { Schemas } from '../api.js' */

/** A vehicle's plan counts as changed once this much energy flows at other times. */
const NOTABLE_KWH = 0.5;

/**
 * @param {Schemas['ScheduleDocument']} before
 * @param {Schemas['ScheduleDocument']} after On the same horizon.
 */
function changedVehicles(before, after) {
  const earlier = new Map(before.vehicles.map((plan) => [plan.id, plan]));
  return after.vehicles.flatMap((plan) => {
    const [{ id, energyKwh }, old] = [plan, earlier.get(plan.id)];
    if (!old) return [];
    const [first, end] = rangeOf([plan, old].flatMap(({ firstPeriod, powerKw }) => [firstPeriod, firstPeriod + powerKw.length]));
    let movedKwh = 0;
    for (let t = first; t < end; t++) movedKwh += (Math.abs(powerAt(plan, t) - powerAt(old, t)) * after.periodMinutes) / 60 / 2;
    const [was, is] = [old.energyKwh, energyKwh].map((kwh) => kwh[kwh.length - 1]);
    if (Math.abs(is - was) >= NOTABLE_KWH) return [`${id} leaves with ${amount(is)} kWh, not ${amount(was)}.`];
    return movedKwh >= NOTABLE_KWH ? [`${id} moves ${amount(movedKwh)} kWh to other times.`] : [];
  });
}

/**
 * A re-plan takes its budget from the point that it followed. Unless it was made in this tab, the nearest budget tells which that was.
 * @param {Schemas['Job']} job
 * @param {number} budgetPpm
 */
async function followed({ id, parentId }, budgetPpm) {
  const { instance, front } = await loadPlan(parentId ?? '');
  const budgets = [...front.points.map((point) => Math.max(point.budgetPpm, point.metrics.rainflowPpm)), 0];
  const distances = budgets.map((ppm) => Math.abs(ppm - budgetPpm));
  const key = wentOnFrom.get(id) ?? front.points[distances.indexOf(Math.min(...distances))]?.index ?? 'g2v';
  /** @type {Schemas['ScheduleDocument']} */
  const schedule = await get(`/jobs/${parentId}/schedules/${key}?compact=true`);
  return { instance, schedule };
}

/**
 * A re-plan against the plan that it replaced.
 * @param {Schemas['Job']} job
 * @param {Schemas['Instance']} instance
 * @param {AbortSignal} signal
 */
export function changesPanel(job, instance, signal) {
  const [clock, chart, body] = [new Clock(instance), new Chart(signal), el('div', { class: 'stack' })];
  return {
    node: card('What changed', body),
    /**
     * @param {Schemas['JobFront']} front
     * @param {Schemas['ScheduleDocument']} schedule
     */
    async show(front, schedule) {
      const before = await followed(job, front.points[0].budgetPpm).catch((error) => {
        if (error.status !== 404) throw error;
      });
      if (!before) return fill(body, hint('The earlier plan has been deleted.'));
      const measured = schedule.vehicles.flatMap(({ id, corrections }) => corrections
        .filter(({ time }) => Date.parse(time) === Date.parse(job.now ?? ''))
        .map(({ kwh }) => `${id} · measured ${amount(Math.abs(kwh))} kWh ${kwh < 0 ? 'below' : 'above'} the plan`));
      const news = [...lotDifferences(before.instance, instance), ...measured];
      const isAligned = shareHorizon(before.instance, instance);
      const moves = isAligned ? changedVehicles(before.schedule, schedule) : [];
      fill(body,
        el('div', { class: 'pair' },
          el('div', {}, el('h3', {}, 'At the site'), news.length ? lineList(news, `${news.length} changes`) : hint('Nothing.')),
          isAligned && el('div', {}, el('h3', {}, 'In the plan'),
            moves.length ? lineList(moves, `${moves.length} vehicles have a new plan`) : hint('No vehicle that stays has a new plan.'))),
        el('div', { class: 'pair' }, figureTable(['Before', 'Now'], [before, { instance, schedule }]), isAligned && chart.node));
      if (!isAligned) return;
      drawLoads(chart, clock, 'Net load', [
        { label: 'Before', kw: before.schedule.netLoadKw, style: styles.uncontrolled },
        { label: 'Now', kw: schedule.netLoadKw, style: styles.chosen },
      ]);
    },
  };
}
