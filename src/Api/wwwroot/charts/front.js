import { isMoney, marksOf } from '../goals.js';
import { axis, colours, font, line, valueAxis } from './chart.js';

/** @import uPlot from 'uplot' */
/** @import { Schemas } from '../api.js' */
/** @import { Yardstick } from '../goals.js' */
/** @import { Chart } from './chart.js' */

/** In pixels. A shorter one would only blur its dot. */
const SHORTEST_WHISKER = 4;

/**
 * The gain over uncontrolled charging, or the paper's morning cut. Wear is in the paper's measure where every point has it.
 * @param {Schemas['JobFront']} front
 * @param {Yardstick} yardstick
 * @param {boolean} byCut
 */
function measures(front, yardstick, byCut) {
  const relative = front.objective === 'ramp' && front.points.every((point) => point.metrics.relativeDegradation !== null);
  const priced = isMoney(front.objective) && front.points.every((point) => point.metrics.degradationCost !== null);
  /** @type {(label: string, unit: string) => string} */
  const named = (label, unit) => (unit ? `${label} (${unit})` : label);
  /** @type {[string, (metrics: Schemas['Metrics']) => number]} */
  const [xLabel, x] = priced ? [named('Owed to drivers for wear', yardstick.currency), (metrics) => metrics.degradationCost ?? 0]
    : relative ? ['Extra degradation (% on top of charging)', (metrics) => 100 * (metrics.relativeDegradation ?? 0)]
    : ['Degradation (ppm of battery life)', (metrics) => metrics.degradationPpm];
  /** @type {(metrics: Schemas['Metrics']) => number} */
  const y = (metrics) => (byCut ? 100 * (metrics.rampDownReduction ?? 0) : yardstick.gain(yardstick.valueOf(metrics)));
  const yLabel = byCut ? 'Morning ramp-down cut (%)' : named(yardstick.goal.gained, yardstick.gainUnit);
  return { xLabel, yLabel, x, y, bound: byCut ? null : yardstick.gain.bind(yardstick) };
}

/**
 * The front, with the chosen point ringed and the knee named. Gaps are in the goal's unit, so they are whiskers only on that axis.
 * @param {Chart} chart
 * @param {Schemas['JobFront']} front
 * @param {{yardstick: Yardstick, chosen: number, byCut: boolean, choose: (index: number) => void}} state
 */
export function drawFront(chart, front, { yardstick, chosen, byCut, choose }) {
  const { xLabel, yLabel, x, y, bound } = measures(front, yardstick, byCut);
  const foreseen = front.points.flatMap((point) => (point.fullForesight ? [point.fullForesight] : []));
  const dots = [...front.points.map((point) => point.metrics), ...foreseen]
    .map((metrics, i) => ({ x: x(metrics), y: y(metrics), own: i < front.points.length }))
    .sort((a, b) => a.x - b.x);
  const heights = [...dots.map((dot) => dot.y), ...(bound ? front.points.map((point) => bound(point.lowerBound)) : [])];
  const [low, high, right] = [Math.min(...heights), Math.max(...heights), dots[dots.length - 1].x || 1];
  const margin = 0.1 * (high - low || 10);
  /** @type {(plot: uPlot, point: Schemas['FrontPoint'], onCanvas: boolean) => [number, number]} */
  const place = (plot, point, onCanvas) => [plot.valToPos(x(point.metrics), 'x', onCanvas), plot.valToPos(y(point.metrics), 'y', onCanvas)];

  /** @param {uPlot} plot */
  function annotate(plot) {
    const [pen, px] = [plot.ctx, devicePixelRatio];
    pen.save();
    pen.setLineDash([]);
    Object.assign(pen, { font: font(12), textBaseline: 'middle', fillStyle: colours.ink });
    for (const point of front.points) {
      const [left, top] = place(plot, point, true);
      pen.beginPath();
      Object.assign(pen, { strokeStyle: colours.vermilion, lineWidth: 1.5 * px });
      const best = bound ? plot.valToPos(bound(point.lowerBound), 'y', true) : top;
      if (top - best > SHORTEST_WHISKER * px) {
        pen.moveTo(left, top);
        pen.lineTo(left, best);
        pen.moveTo(left - 6 * px, best);
        pen.lineTo(left + 6 * px, best);
      }
      pen.stroke();
      pen.beginPath();
      pen.strokeStyle = colours.ink;
      if (point.index === chosen) pen.arc(left, top, 9 * px, 0, 2 * Math.PI);
      pen.stroke();
      const words = marksOf(front, point.index);
      pen.textAlign = left > plot.bbox.left + 0.8 * plot.bbox.width ? 'right' : 'left';
      pen.fillText(words.join(', '), left + (pen.textAlign === 'left' ? 10 : 6) * px, top + (pen.textAlign === 'left' ? 19 : -17) * px);
    }
    pen.restore();
  }

  /** @type {(label: string, stroke: string, dash?: number[]) => uPlot.Series} */
  const dotted = (label, stroke, dash) =>
    line(label, stroke, '%', { dash, spanGaps: true, points: { show: true, size: 8, fill: dash ? '#fff' : stroke } });
  const plot = chart.draw(`${yLabel} against ${xLabel}. The table below has the same points.`, {
    scales: { x: { time: false, range: [-0.04 * right, 1.04 * right] }, y: { range: [low - 1.3 * margin, high + 1.3 * margin] } },
    axes: [axis(xLabel, { size: 28 }), valueAxis(yLabel)],
    series: [{}, dotted('Knowing each vehicle on arrival', colours.blue), dotted('Knowing the whole day', colours.grey, [5, 4])],
    legend: { show: foreseen.length > 0, live: false },
    cursor: { x: false, points: { show: false } },
    hooks: { draw: [annotate] },
  }, [dots.map((dot) => dot.x), dots.map((dot) => (dot.own ? dot.y : null)), dots.map((dot) => (dot.own ? null : dot.y))]);

  plot.over.addEventListener('click', (event) => {
    const distances = front.points.map((point) => place(plot, point, false))
      .map(([left, top]) => Math.hypot(left - event.offsetX, top - event.offsetY));
    choose(distances.indexOf(Math.min(...distances)));
  }, { capture: true });
}
