/** The figures behind each kind of answer, each with a link to its plan. */

import { el, hint, table } from '../dom.js';
import { amount, count, money } from '../format.js';
import { named } from './pictures.js';

/** @import { Schemas } from '../api.js' */

/** @type {(jobId: string, label: string) => HTMLElement} */
const plan = (jobId, label) => el('a', { href: `#/jobs/${jobId}` }, label);

/** @type {Record<string, string | undefined>} */
const limitNames = { site: 'The grid connection', station: "The chargers' supply" };

/** @type {(answer: Schemas['FlexibilityAnswer'], currency: string) => Node[]} */
export const offerFigures = ({ points, referenceKw, utmostBoundKw }, currency) => [
  table(
    ['Level held', 'Offered (kW)', named('Extra cost', currency), 'Proven least', 'This step, a kW', 'This step, a kWh', 'Wear (ppm)'],
    points.filter((point, step) => point.jobId !== points[step - 1]?.jobId).map((point) => [
      plan(point.jobId, `${amount(point.levelKw)} kW`),
      amount(Math.abs(point.levelKw - referenceKw)),
      money(point.extraCost),
      money(point.extraCostAtLeast),
      amount(point.pricePerKw),
      amount(point.pricePerKwh),
      amount(point.degradationPpm),
    ])),
  hint('The first level is that of the cheapest plan. Below zero the site feeds back. ',
    `It is proven that no plan holds a level beyond ${amount(utmostBoundKw)} kW. One ppm is a millionth of one battery's life.`),
];

/** @param {Schemas['CapacityAnswer']} answer */
export function capacityFigures(answer) {
  // Rounded up, so that the figure shown is enough.
  const connectionKw = Math.ceil(Number((100 * answer.leastConnectionKw).toFixed(1))) / 100;
  const { limit, limitJobId } = answer;
  return [table(['Figure', 'Answer'], [
    [plan(answer.jobId, 'Today'), count(answer.vehicles, 'vehicle')],
    [plan(answer.moreVehiclesJobId, 'More, planned'), `${limit ? '' : 'At least '}${answer.moreVehicles}`],
    [plan(answer.moreUncontrolledJobId, 'More, at full power'), answer.fitsUncontrolled ? answer.moreUncontrolled : "Not even today's"],
    limit && limitJobId ? [plan(limitJobId, 'What one more runs into'), limitNames[limit] ?? `The circuit “${limit}”`]
      : ['Where the search stopped', `At ${answer.stoppedAt} more, with no limit met`],
    [plan(answer.leastConnectionJobId, 'Least connection for today'), `${money(connectionKw)} kW`],
  ], 'spread')];
}

/** @type {(answer: Schemas['BusinessCaseAnswer'], currency: string) => Node[]} */
export function paybackFigures({ smartCharging, v2g, v2gChargers, uncontrolledBillPerYear }, currency) {
  /** @type {[string, (payoff: Schemas['Payoff']) => string][]} */
  const rows = [
    [named('Investment', currency), (payoff) => money(payoff.investment)],
    [named('Saving a year', currency), (payoff) => money(payoff.savingPerYear)],
    ['Battery wear, already taken off', (payoff) => money(payoff.wearCostPerYear)],
    ['Proven most that it can save', (payoff) => money(payoff.savingPerYearAtMost)],
    ['Years to pay back', (payoff) => (payoff.paybackYears === null ? 'Never' : amount(payoff.paybackYears))],
  ];
  return [
    table(['Figure', 'Smart charging', 'V2G, on top'], rows.map(([label, show]) => [label, show(smartCharging), show(v2g)]), 'spread'),
    hint(`With uncontrolled charging the bill is ${`${money(uncontrolledBillPerYear)} ${currency}`.trim()} a year. `,
      `V2G pays for ${count(v2gChargers, 'charger')}. `, plan(v2g.jobId, 'See the plans'), '.'),
  ];
}
