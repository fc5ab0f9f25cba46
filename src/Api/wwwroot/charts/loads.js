import { colours, line, timeline, valueAxis } from './chart.js';

/** @import { Chart } from './chart.js' */
/** @import { Clock } from '../format.js' */

/** Each curve differs in its dashes too, so that colour is never the only clue. */
export const styles = {
  none: { stroke: colours.grey, dash: [2, 3] },
  uncontrolled: { stroke: colours.orange, dash: [7, 4] },
  g2v: { stroke: colours.green, width: 1.5 },
  chosen: { stroke: colours.blue, width: 3 },
};

/**
 * Curves in kW, with each value at the middle of its period.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {string} quantity
 * @param {{label: string, kw: number[], style: {stroke: string}}[]} curves
 */
export function drawLoads(chart, clock, quantity, curves) {
  const peak = Math.max(...curves.flatMap((curve) => curve.kw.map(Math.abs)));
  const [unit, divisor] = peak >= 1e7 ? ['GW', 1e6] : peak >= 1e4 ? ['MW', 1e3] : ['kW', 1];
  const time = timeline(clock);
  chart.draw(`${quantity} over time: ${curves.map((curve) => curve.label).join(', ')}`, {
    scales: { x: time.scale },
    axes: [time.axis, valueAxis(`${quantity} (${unit})`)],
    series: [time.series, ...curves.map((curve) => line(curve.label, curve.style.stroke, unit, curve.style))],
    legend: { markers: { dash: (_, index) => (index && 'dash' in curves[index - 1].style ? 'dashed' : 'solid') } },
  }, [curves[0].kw.map((_, period) => period + 0.5), ...curves.map((curve) => curve.kw.map((kw) => kw / divisor))]);
}
