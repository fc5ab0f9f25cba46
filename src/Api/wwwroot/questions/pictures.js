/** One picture for each kind of answer. */

import { axis, colours, line, valueAxis } from '../charts/chart.js';
import { el } from '../dom.js';

/** @import { Schemas } from '../api.js' */
/** @import { Chart } from '../charts/chart.js' */

/** A business case is drawn for this many years. */
const YEARS = 10;

/** @type {(label: string, unit: string) => string} */
export const named = (label, unit) => (unit ? `${label} (${unit})` : label);

/**
 * @param {Chart} chart
 * @param {Schemas['FlexibilityAnswer']} answer
 * @param {string} currency
 */
export function drawOffer(chart, { points, referenceKw }, currency) {
  chart.draw('The extra cost against the power offered. The table below has the same points.', {
    scales: { x: { time: false } },
    axes: [axis('Offered (kW)', { size: 28 }), valueAxis(named('Extra cost', currency))],
    series: [
      {},
      line('Plans found', colours.blue, currency, { width: 3, points: { show: true, size: 8, fill: colours.blue } }),
      line('Proven least', colours.green, currency, { dash: [5, 4] }),
    ],
    legend: { live: false },
  }, [
    points.map((point) => Math.abs(point.levelKw - referenceKw)),
    points.map((point) => point.extraCost),
    points.map((point) => point.extraCostAtLeast),
  ]);
}

/**
 * @param {Chart} chart
 * @param {Schemas['BusinessCaseAnswer']} answer
 * @param {string} currency
 */
export function drawPayback(chart, { smartCharging, v2g }, currency) {
  const years = Array.from({ length: YEARS + 1 }, (_, year) => year);
  /** @param {Schemas['Payoff']} payoff */
  const balance = (payoff) => years.map((year) => year * payoff.savingPerYear - payoff.investment);
  chart.draw(`The savings less the investment, over ${YEARS} years. The table below has the figures.`, {
    scales: { x: { time: false } },
    axes: [axis('Years', { size: 28 }), valueAxis(named('Savings less the investment', currency))],
    series: [
      {},
      line('Smart charging', colours.blue, currency, { width: 3 }),
      line('V2G, on top of that', colours.orange, currency, { width: 3, dash: [7, 4] }),
      line('Paid back', colours.grey, currency, { width: 1 }),
    ],
    legend: { live: false },
  }, [years, balance(smartCharging), balance(v2g), years.map(() => 0)]);
}

/** @param {Schemas['CapacityAnswer']} answer */
export function fleetBars({ vehicles, moreVehicles, moreUncontrolled, fitsUncontrolled, limit }) {
  /** @type {(kind: string, number: number) => HTMLElement} */
  const part = (kind, number) => {
    const node = el('i', { class: kind });
    node.style.width = `${(100 * number) / (vehicles + moreVehicles)}%`;
    return node;
  };
  /** @type {(label: string, more: number, fits?: boolean) => HTMLElement} */
  const bar = (label, more, fits = true) =>
    el('div', {}, label, el('div', { class: 'fleet' }, part(fits ? 'today' : 'unfit', vehicles), part('more', more)));
  return el('div', { class: 'stack' },
    fitsUncontrolled ? bar(`At full power: today's ${vehicles}, and ${moreUncontrolled} more`, moreUncontrolled)
      : bar(`At full power: today's ${vehicles} do not all fit`, 0, false),
    bar(`Planned: today's ${vehicles}, and ${limit ? '' : 'at least '}${moreVehicles} more`, moreVehicles));
}
