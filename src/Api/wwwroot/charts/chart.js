/** What all charts share. Colours are Okabe and Ito's, which stay apart for colour-blind readers. */

import { el } from '../dom.js';
import { amount } from '../format.js';

/** @import uPlot from 'uplot' */
/** @import { Clock } from '../format.js' */

export const colours = { grey: '#5f6b76', orange: '#e69f00', green: '#009e73', blue: '#0072b2', vermilion: '#d55e00', ink: '#1b2733' };

export const Plot = /** @type {{uPlot: typeof uPlot}} */ (/** @type {unknown} */ (globalThis)).uPlot;
const family = 'system-ui, "Liberation Sans", sans-serif';

/** @param {number} size In CSS pixels, for drawing on a chart's canvas. */
export const font = (size) => `${size * devicePixelRatio}px ${family}`;

/**
 * @param {string} label With the unit.
 * @param {Partial<uPlot.Axis>} [more]
 * @returns {uPlot.Axis}
 */
export const axis = (label, more = {}) => ({
  label,
  stroke: colours.ink,
  font: `12px ${family}`,
  labelFont: `12px ${family}`,
  labelSize: 20,
  grid: { stroke: '#e9edf1', width: 1 },
  ticks: { show: false },
  values: (_, splits) => splits.map((value) => value.toLocaleString('en', { maximumSignificantDigits: 7 })),
  ...more,
});

/** @param {string} label */
export const valueAxis = (label) =>
  axis(label, { size: (_, values) => 14 + 7 * Math.max(3, ...(values ?? []).map((text) => text.length)) });

/**
 * The parts of a chart's options that put periods on the x axis.
 * @param {Clock} clock
 */
export const timeline = (clock) => ({
  scale: /** @type {uPlot.Scale} */ ({ time: false, range: [0, clock.periods] }),
  series: /** @type {uPlot.Series} */ ({ label: 'Time', value: (_, period) => (period === null ? '' : clock.label(Math.floor(period))) }),
  axis: axis(`Time (${clock.name})`, {
    size: clock.label(0).length > 5 ? 44 : 28,
    splits: (plot) => clock.ticks(plot.width / 70),
    values: (_, splits) => splits.map((period) => clock.label(period, '\n')),
  }),
});

/**
 * @param {string} label
 * @param {string} stroke
 * @param {string} unit
 * @param {Partial<uPlot.Series>} [more]
 * @returns {uPlot.Series}
 */
export const line = (label, stroke, unit, more = {}) =>
  ({ label, stroke, width: 2, points: { show: false }, value: (_, value) => (value === null ? '' : `${amount(value)} ${unit}`), ...more });

/**
 * Tints runs of periods, behind the curves.
 * @param {uPlot} plot
 * @param {number[][]} runs Each is its first period and the one after its last.
 */
export function shade(plot, runs) {
  plot.ctx.save();
  plot.ctx.fillStyle = `${colours.vermilion}2e`;
  for (const run of runs) {
    const [left, right] = run.map((period) => Math.round(plot.valToPos(period, 'x', true)));
    plot.ctx.fillRect(left, plot.bbox.top, right - left, plot.bbox.height);
  }
  plot.ctx.restore();
}

/** A place for a chart that follows the width of the page, and can be drawn again. */
export class Chart {
  /** @type {uPlot | null} */
  #plot = null;

  /**
   * @param {AbortSignal} signal Frees the chart.
   * @param {string} [kind] A further class.
   */
  constructor(signal, kind = '') {
    this.node = el('div', { class: `chart ${kind}`, role: 'img' });
    const watcher = new ResizeObserver(() => requestAnimationFrame(() => {
      const width = this.node.clientWidth;
      if (this.#plot && width && this.#plot.width !== width) this.#plot.setSize({ width, height: this.#plot.height });
    }));
    watcher.observe(this.node);
    signal.addEventListener('abort', () => {
      watcher.disconnect();
      this.#plot?.destroy();
    });
  }

  /**
   * @param {string} description For those who cannot see it.
   * @param {Omit<uPlot.Options, 'width' | 'height'> & {height?: number}} options
   * @param {(number | null)[][]} data
   */
  draw(description, options, data) {
    this.node.ariaLabel = description;
    this.#plot?.destroy();
    this.#plot = new Plot(
      {
        width: this.node.clientWidth || 400,
        height: 300,
        padding: [12, 22, 0, 0],
        ...options,
        cursor: { y: false, drag: { x: false, y: false }, ...options.cursor },
      },
      /** @type {uPlot.AlignedData} */ (data),
      this.node);
    return this.#plot;
  }
}
