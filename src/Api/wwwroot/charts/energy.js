import { colours, line, shade, timeline, valueAxis } from './chart.js';

/** @import { Clock } from '../format.js' */
/** @import { Chart } from './chart.js' */
/** @import { Lane } from './heatmap.js' */

/**
 * One battery's energy while it is plugged in, with its discharge windows shaded.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {Lane} lane
 */
export function drawEnergy(chart, clock, { plan, from, until }) {
  const time = timeline(clock);
  const windows = plan.dischargeWindows.map(({ firstPeriod, endPeriod }) => [firstPeriod, endPeriod]);
  const edges = Array.from({ length: clock.periods + 1 }, (_, edge) => edge);
  chart.draw(`The energy in ${plan.id}'s battery over time, with ${plan.dischargeWindows.length} discharge windows`, {
    scales: { x: time.scale },
    axes: [time.axis, valueAxis('Energy in the battery (kWh)')],
    series: [time.series, line('Energy', colours.blue, 'kWh', { width: 2.5 })],
    hooks: { drawAxes: [(plot) => shade(plot, windows)] },
  }, [edges, edges.map((edge) => (edge + 1 > from && edge - 1 < until ? plan.energyKwh[edge - plan.firstPeriod] ?? null : null))]);
}
