import { percent } from '../format.js';
import { axis, colours, font, line, valueAxis } from './chart.js';

/** @import uPlot from 'uplot' */
/** @import { Schemas } from '../api.js' */
/** @import { Chart } from './chart.js' */

/**
 * The paper's measures where they are defined for every point; otherwise ppm, and the ramp itself.
 * @param {Schemas['JobFront']} front
 * @param {boolean} byRamp
 */
function measures(front, byRamp) {
  const g2v = front.baselines?.g2v.ramp ?? 0;
  const span = g2v - (front.rampFloor ?? g2v);
  const relative = front.points.every((point) => point.metrics.relativeDegradation !== null);
  const cut = !byRamp && front.points.every((point) => point.metrics.rampDownReduction !== null);
  /** @param {number} ramp */
  const won = (ramp) => (span > 0 ? (100 * (g2v - ramp)) / span : 0);
  return {
    xLabel: relative ? 'Extra degradation (% on top of charging)' : 'Degradation (ppm of battery life)',
    yLabel: cut ? 'Morning ramp-down cut (%)' : 'Ramp won (% of what V2G can win)',
    x: (/** @type {Schemas['Metrics']} */ metrics) => (relative ? 100 * (metrics.relativeDegradation ?? 0) : metrics.degradationPpm),
    y: (/** @type {Schemas['Metrics']} */ metrics) => (cut ? 100 * (metrics.rampDownReduction ?? 0) : won(metrics.ramp)),
    bound: cut ? null : won,
  };
}

/**
 * The front, with the chosen point ringed and the knee named. Gaps are in ramp, so they are whiskers only on that axis.
 * @param {Chart} chart
 * @param {Schemas['JobFront']} front
 * @param {{chosen: number, byRamp: boolean, choose: (index: number) => void}} state
 */
export function drawFront(chart, front, { chosen, byRamp, choose }) {
  const { xLabel, yLabel, x, y, bound } = measures(front, byRamp);
  const foreseen = front.points.flatMap((point) => (point.fullForesight ? [point.fullForesight] : []));
  const dots = [...front.points.map((point) => point.metrics), ...foreseen]
    .map((metrics, i) => ({ x: x(metrics), y: y(metrics), own: i < front.points.length }))
    .sort((a, b) => a.x - b.x);
  const heights = [...dots.map((dot) => dot.y), ...(bound ? front.points.map((point) => bound(point.rampLowerBound)) : [])];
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
      if (bound) {
        const best = plot.valToPos(bound(point.rampLowerBound), 'y', true);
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
      const isKnee = point.index === front.kneeIndex && front.points.length > 2;
      const words = [isKnee && 'knee', point.index === chosen && `gap ${percent(point.gap, 2)}`].filter(Boolean);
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
