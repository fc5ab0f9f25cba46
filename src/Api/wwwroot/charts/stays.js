import { axis, colours, timeline } from './chart.js';

/** @import uPlot from 'uplot' */
/** @import { Schemas } from '../api.js' */
/** @import { Clock } from '../format.js' */
/** @import { Chart } from './chart.js' */

/** @typedef {{index: number, id: string, from: number, until: number, plugged: number[][]}} Stay In periods. Trips split `plugged`. */

const MOST_LANES_NAMED = 16;
const LONGEST_LANE_NAME = 10;

/**
 * @param {Schemas['Instance']} instance
 * @param {Clock} clock
 * @returns {Stay[]} By arrival.
 */
export const staysOf = (instance, clock) => instance.vehicles.map(({ id, arrival, departure, trips }, index) => {
  const edges = [arrival, ...(trips ?? []).flatMap((trip) => [trip.departure, trip.arrival]), departure].map((at) => clock.periodOf(at));
  const plugged = edges.flatMap((edge, i) => (i % 2 ? [] : [[edge, edges[i + 1]]]));
  return { index, id, from: edges[0], until: edges[edges.length - 1], plugged };
}).sort((a, b) => a.from - b.from || a.until - b.until);

/** @param {Stay[]} stays One a row. A long name shows its end, which is where names differ. */
export const laneAxis = (stays) => axis('Vehicles, by arrival', stays.length > MOST_LANES_NAMED ? {} : {
  size: 14 + 7 * Math.min(LONGEST_LANE_NAME, Math.max(0, ...stays.map(({ id }) => id.length))),
  grid: { show: false },
  splits: () => stays.map((_, row) => row + 0.5),
  values: () => stays.map(({ id }) => (id.length > LONGEST_LANE_NAME ? `…${id.slice(1 - LONGEST_LANE_NAME)}` : id)),
});

/**
 * A bar for each time that a vehicle is plugged in.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {Stay[]} stays
 */
export function drawStays(chart, clock, stays) {
  const [time, rows] = [timeline(clock), Math.max(1, stays.length)];

  /** @param {uPlot} plot */
  function draw(plot) {
    const lane = plot.bbox.height / rows;
    const thickness = Math.min(0.7 * lane, 20 * devicePixelRatio);
    plot.ctx.save();
    plot.ctx.fillStyle = colours.blue;
    for (const [row, { plugged }] of stays.entries()) {
      for (const span of plugged) {
        const [left, right] = span.map((period) => plot.valToPos(Math.max(0, Math.min(clock.periods, period)), 'x', true));
        plot.ctx.fillRect(left, plot.bbox.top + (row + 0.5) * lane - thickness / 2, right - left, thickness);
      }
    }
    plot.ctx.restore();
  }

  chart.draw('When each vehicle is plugged in. The table of vehicles has the same times.', {
    scales: { x: time.scale, y: { range: [0, rows], dir: -1 } },
    axes: [time.axis, laneAxis(stays)],
    series: [{}, {}],
    legend: { show: false },
    cursor: { show: false },
    hooks: { draw: [draw] },
  }, [[0, clock.periods], [0, rows]]);
}
