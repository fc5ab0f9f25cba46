/** Charts of values that hold for a whole period: prices, and loads against their limits. */

import { colours, line, Plot, shade, timeline, valueAxis } from './chart.js';

/** @import uPlot from 'uplot' */
/** @import { Schemas } from '../api.js' */
/** @import { Clock } from '../format.js' */
/** @import { Chart } from './chart.js' */

/** @typedef {{label: string, values: (number | null)[], style: Partial<uPlot.Series> & {stroke: string}}} Steps */

const HEIGHT = 220;

/**
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {{about: string, quantity: string, unit: string, tinted?: number[], height?: number}} labels
 * @param {Steps[]} curves
 */
export function drawSteps(chart, clock, { about, quantity, unit, tinted = [], height = HEIGHT }, curves) {
  const [time, paths] = [timeline(clock), Plot.paths.stepped?.({ align: 1 })];
  // A run before a gap needs a point at its own end, or its last period would not be drawn.
  const edges = Array.from({ length: 2 * clock.periods }, (_, i) => (i % 2 ? (i + 1) / 2 - 1e-6 : i / 2));
  chart.draw(about, {
    height,
    scales: { x: time.scale, y: { range: (_, least, most) => Plot.rangeNum(Math.min(0, least), Math.max(0, most), 0.1, true) } },
    axes: [time.axis, valueAxis(`${quantity} (${unit})`)],
    series: [time.series, ...curves.map(({ label, style }) => line(label, style.stroke, unit, { ...style, paths }))],
    legend: { markers: { dash: (_, index) => (curves[index - 1]?.style.dash ? 'dashed' : 'solid') } },
    hooks: { drawAxes: [(plot) => shade(plot, tinted.map((period) => [period, period + 1]))] },
  }, [edges, ...curves.map(({ values }) => values.flatMap((value) => [value, value]))]);
}

/**
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {Schemas['Tariff']} tariff
 */
export function drawPrices(chart, clock, { currency, importPricePerKwh = [], exportPricePerKwh }) {
  const unit = `${currency ?? ''} per kWh`.trim();
  drawSteps(chart, clock, { about: 'The price of energy over time', quantity: 'Price', unit }, [
    { label: 'Drawn', values: importPricePerKwh, style: { stroke: colours.blue } },
    ...(exportPricePerKwh ? [{ label: 'Fed back', values: exportPricePerKwh, style: { stroke: colours.green, dash: [7, 4] } }] : []),
  ]);
}

/**
 * The periods in which the limit is reached are tinted. A limit on feeding back is drawn only if anything is fed back.
 * @param {Chart} chart
 * @param {Clock} clock
 * @param {string} name
 * @param {Schemas['LimitUse']} use
 * @param {{drawnKw: (number | null)[], fedKw: (number | null)[], fuseKw: number | null}} limits Null where there is none.
 */
export function drawLimit(chart, clock, name, use, { drawnKw, fedKw, fuseKw }) {
  const tinted = [...use.periodsAtImportLimit, ...use.periodsAtExportLimit];
  const feeds = use.periodsAtExportLimit.length > 0 || use.loadKw.some((kw) => kw < 0);
  const belowZero = fedKw.map((kw) => (feeds ? kw && -kw : null));
  const curves = [
    { label: 'Load', values: use.loadKw, style: { stroke: colours.blue } },
    { label: 'Limit', values: drawnKw, style: { stroke: colours.vermilion, dash: [7, 4] } },
    { label: 'Limit on feeding back', values: belowZero, style: { stroke: colours.grey, dash: [2, 3] } },
    { label: 'Fuse, with even lines', values: use.loadKw.map(() => fuseKw), style: { stroke: colours.orange, dash: [10, 3, 2, 3] } },
  ];
  const labels = { about: `${name}: its load against its limit`, quantity: 'Load', unit: 'kW', tinted };
  drawSteps(chart, clock, labels, curves.filter(({ values }) => values.some((kw) => kw !== null)));
}
