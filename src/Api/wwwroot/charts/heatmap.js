import { amount } from '../format.js';
import { powerAt } from '../series.js';
import { colours, timeline } from './chart.js';
import { laneAxis } from './stays.js';

/** @import uPlot from 'uplot' */
/** @import { Schemas } from '../api.js' */
/** @import { Clock } from '../format.js' */
/** @import { Chart } from './chart.js' */

/** @typedef {import('./stays.js').Stay & {plan: Schemas['VehicleSchedule']}} Lane A vehicle's stay and its schedule. */

const [charging, discharging, away] = [[0, 114, 178], [213, 94, 0], [228, 232, 236]];

/**
 * One pixel for each vehicle and period. With more of either than there is room for, neighbours are averaged, so none goes
 * missing. Each vehicle costs only its own stay.
 * @param {Lane[]} lanes
 * @param {number} periods
 * @param {number} mostKw
 * @param {{width: number, height: number}} room
 */
function paint(lanes, periods, mostKw, room) {
  const [rows, columns] = [Math.min(lanes.length, Math.floor(room.height)), Math.min(periods, Math.floor(room.width))];
  const image = new ImageData(columns, rows);
  const cells = new Float64Array(columns);
  const columnOf = (/** @type {number} */ period) => Math.floor((period * columns) / periods);
  for (let t = 0; t < periods; t++) cells[columnOf(t)]++;
  for (let row = 0; row < rows; row++) {
    const group = lanes.slice(Math.floor((row * lanes.length) / rows), Math.floor(((row + 1) * lanes.length) / rows));
    const sums = new Float64Array(3 * columns);
    for (const { plan, plugged } of group) {
      for (let t = plan.firstPeriod, part = 0; t < plan.firstPeriod + plan.powerKw.length; t++) {
        while (part < plugged.length && plugged[part][1] <= t) part++;
        const share = powerAt(plan, t) / mostKw;
        const tint = share > 0 ? charging : discharging;
        if (share === 0 && !(t + 1 > plugged[part]?.[0])) continue;
        for (let c = 0; c < 3; c++) sums[3 * columnOf(t) + c] += 255 + Math.abs(share) * (tint[c] - 255) - away[c];
      }
    }
    for (let x = 0; x < columns; x++) {
      image.data.set([...away.map((grey, c) => grey + sums[3 * x + c] / (cells[x] * group.length)), 255], 4 * (row * columns + x));
    }
  }
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/**
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {Lane[]} lanes Top to bottom.
 * @param {{mostKw: number, chosen: string, choose: (id: string) => void, describe: (text: string) => void}} state
 */
export function drawHeatmap(chart, clock, lanes, { mostKw, chosen, choose, describe }) {
  const time = timeline(clock);
  /** @type {(plot: uPlot, top: number) => Lane} */
  const laneAt = (plot, top) => lanes[Math.max(0, Math.min(lanes.length - 1, Math.floor(plot.posToVal(top, 'y'))))];

  /** @param {uPlot} plot */
  function draw(plot) {
    const [pen, { left, top, width, height }, row] = [plot.ctx, plot.bbox, lanes.findIndex((lane) => lane.plan.id === chosen)];
    pen.save();
    Object.assign(pen, { imageSmoothingEnabled: false, strokeStyle: colours.ink, lineWidth: devicePixelRatio });
    pen.drawImage(paint(lanes, clock.periods, mostKw, plot.bbox), left, top, width, height);
    if (row >= 0) pen.strokeRect(left, top + (row * height) / lanes.length, width, height / lanes.length);
    pen.restore();
  }

  /** @param {uPlot} plot */
  function point(plot) {
    const { left = -1, top = -1 } = plot.cursor;
    const [period, { plan }] = [Math.min(clock.periods - 1, Math.floor(plot.posToVal(left, 'x'))), laneAt(plot, top)];
    describe(left < 0 ? '' : `${plan.id} at ${clock.label(period)}: ${amount(powerAt(plan, period))} kW`);
  }

  const plot = chart.draw('Power by vehicle and time. The CSV download has the same figures.', {
    scales: { x: time.scale, y: { range: [0, lanes.length], dir: -1 } },
    axes: [time.axis, laneAxis(lanes)],
    series: [{}, {}],
    legend: { show: false },
    cursor: { y: true, points: { show: false } },
    hooks: { draw: [draw], setCursor: [point] },
  }, [[0, clock.periods], [0, lanes.length]]);
  plot.over.addEventListener('click', (event) => choose(laneAt(plot, event.offsetY).plan.id), { capture: true });
}
