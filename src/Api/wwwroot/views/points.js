/** A front's points in figures. */

import { badge, el, table, tiles } from '../dom.js';
import { amount, money, percent } from '../format.js';

/** @import { Schemas } from '../api.js' */

/** The two counts of wear always differ a little. Beyond this ratio, the difference could change a choice. */
const NOTABLE_RATIO = 1.25;

/** @param {Schemas['Metrics']} metrics Null if the instance has no prices. */
const cost = ({ energyCost, degradationCost }) =>
  (energyCost === null && degradationCost === null ? null : (energyCost ?? 0) + (degradationCost ?? 0));

/**
 * @param {Schemas['JobFront']} front
 * @param {Schemas['FrontPoint']} point
 */
export function summary(front, { metrics, gap, fullForesight }) {
  const g2v = front.baselines?.g2v;
  return tiles([
    metrics.rampDownReduction === null
      ? ['Ramp', `${amount(metrics.ramp)} kW²`, `${amount(g2v?.ramp)} kW² without discharge`]
      : ['Morning ramp-down cut', percent(metrics.rampDownReduction), `${percent(g2v?.rampDownReduction)} without discharge`],
    ['Extra degradation', percent(metrics.relativeDegradation), `${amount(metrics.degradationPpm)} ppm of battery life`],
    ['Energy fed back', `${amount(metrics.dischargedKwh)} kWh`, `${amount(metrics.deliveredKwh)} kWh delivered`],
    fullForesight
      ? ['Price of not knowing', percent(gap), 'of all that V2G can win']
      : ['Gap to the optimum', `≤ ${percent(gap, 2)}`, 'of all that V2G can win, proven'],
    metrics.degradationCost !== null && ['Owed to drivers', money(metrics.degradationCost), 'for battery wear'],
    metrics.energyCost !== null && ['Energy cost', money(metrics.energyCost), `${money(g2v?.energyCost)} without discharge`],
    metrics.emissionsKg !== null
      && ['Emissions', `${amount(metrics.emissionsKg)} kg`, `${amount(g2v?.emissionsKg)} kg CO₂ without discharge`],
  ]);
}

/**
 * Rising edge can be fooled by a brief charge in the middle of a deep discharge.
 * @param {Schemas['JobFront']} front
 * @param {Schemas['Metrics']} metrics
 */
export function rainflowNote(front, { rainflowPpm, risingEdgePpm }) {
  const hidden = front.degradationModel === 'risingEdge' && rainflowPpm > NOTABLE_RATIO * risingEdgePpm && risingEdgePpm > 0;
  return hidden && el('p', { class: 'note' },
    `Counted by true cycles (rainflow), this schedule wears the batteries ${amount(rainflowPpm / risingEdgePpm)} times as much: `
    + `${amount(rainflowPpm)} ppm against ${amount(risingEdgePpm)}. Brief charges hide deep discharges from the rising-edge count. `
    + 'Solve with rainflow to limit the true wear.');
}

/**
 * The radio buttons let the arrow keys walk along the front.
 * @param {Schemas['JobFront']} front
 * @param {number} chosen
 * @param {(index: number) => void} choose
 */
export function pointTable(front, chosen, choose) {
  const priced = cost(front.points[0].metrics) !== null;
  return table(
    [
      'Point', 'Budget (ppm)', 'Extra degradation', 'Rainflow (ppm)', 'Morning cut', 'Evening cut', 'Ramp (kW²)', 'Proven bound (kW²)',
      'Gap', ...(priced ? ['Cost', 'Cost of this step'] : []),
    ],
    front.points.map(({ index, budgetPpm, metrics, rampLowerBound, gap }) => [
      el('label', { class: 'inline' },
        el('input', {
          type: 'radio',
          name: 'point',
          id: `point-${index}`,
          'aria-label': `Point ${index}`,
          checked: index === chosen,
          onchange: () => choose(index),
        }),
        index, index === front.kneeIndex && front.points.length > 2 && badge('knee')),
      amount(budgetPpm),
      percent(metrics.relativeDegradation),
      amount(metrics.rainflowPpm),
      percent(metrics.rampDownReduction),
      percent(metrics.rampUpReduction),
      amount(metrics.ramp), amount(rampLowerBound), percent(gap, 2),
      ...(priced ? [money(cost(metrics)), money(index ? (cost(metrics) ?? 0) - (cost(front.points[index - 1].metrics) ?? 0) : null)] : []),
    ]));
}
