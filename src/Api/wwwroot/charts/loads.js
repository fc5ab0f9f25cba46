import { largestSize } from '../series.js';
import { colours, line, Plot, timeline, valueAxis } from './chart.js';

/** @import { Schemas } from '../api.js' */
/** @import { Chart } from './chart.js' */
/** @import { Clock } from '../format.js' */

/** Each curve differs in its dashes too, so that colour is never the only clue. */
export const styles = {
  none: { stroke: colours.grey, dash: [2, 3] },
  uncontrolled: { stroke: colours.orange, dash: [7, 4] },
  g2v: { stroke: colours.green, width: 1.5 },
  chosen: { stroke: colours.blue, width: 3 },
  curtailed: { stroke: colours.vermilion, dash: [10, 3, 2, 3] },
};

/** @param {Schemas['Instance']} instance */
export const netLoad = (instance) => instance.baseLoadKw.map((kw, t) => kw - (instance.solarKw?.[t] ?? 0));

/**
 * Curves in kW, with each value at the middle of its period.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {string} quantity
 * @param {{label: string, kw: number[], style: {stroke: string}}[]} curves
 * @param {[number, number]} [rangeKw] To draw several charts to one scale.
 */
export function drawLoads(chart, clock, quantity, curves, rangeKw) {
  const peak = largestSize(rangeKw ?? curves.flatMap((curve) => curve.kw));
  const [unit, divisor] = peak >= 1e7 ? ['GW', 1e6] : peak >= 1e4 ? ['MW', 1e3] : ['kW', 1];
  const time = timeline(clock);
  chart.draw(`${quantity} over time: ${curves.map((curve) => curve.label).join(', ')}`, {
    scales: { x: time.scale, y: rangeKw ? { range: Plot.rangeNum(rangeKw[0] / divisor, rangeKw[1] / divisor, 0.1, true) } : {} },
    axes: [time.axis, valueAxis(`${quantity} (${unit})`)],
    series: [time.series, ...curves.map((curve) => line(curve.label, curve.style.stroke, unit, curve.style))],
    legend: { markers: { dash: (_, index) => (index && 'dash' in curves[index - 1].style ? 'dashed' : 'solid') } },
  }, [curves[0].kw.map((_, period) => period + 0.5), ...curves.map((curve) => curve.kw.map((kw) => kw / divisor))]);
}

/**
 * A site without its vehicles.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {Schemas['Instance']} instance
 */
export const drawSite = (chart, clock, instance) => drawLoads(chart, clock, 'Power', instance.solarKw?.some(Boolean) ? [
  { label: 'Load', kw: instance.baseLoadKw, style: styles.none },
  { label: 'Solar', kw: instance.solarKw, style: styles.uncontrolled },
  { label: 'Net load', kw: netLoad(instance), style: styles.chosen },
] : [{ label: 'Load', kw: instance.baseLoadKw, style: styles.chosen }]);
