/** A front's points in figures. */

import { badge, el, hint, table, tiles } from '../dom.js';
import { amount, money, percent, share } from '../format.js';
import { marksOf } from '../goals.js';

/** @import { Schemas } from '../api.js' */
/** @import { Yardstick } from '../goals.js' */

/** The two counts of wear always differ a little. Beyond this ratio, the difference could change a choice. */
const NOTABLE_RATIO = 1.25;

/** A difference in the energy delivered that is above this share explains part of a gain or a loss. */
const NOTABLE_ENERGY_SHARE = 0.02;

/**
 * @param {Schemas['Metrics']} metrics
 * @param {Schemas['Metrics']} uncontrolled
 */
function energyRemark({ deliveredKwh }, uncontrolled) {
  const more = deliveredKwh - uncontrolled.deliveredKwh;
  if (Math.abs(more) <= NOTABLE_ENERGY_SHARE * Math.max(1, uncontrolled.deliveredKwh)) return '';
  return more > 0 ? ` Vehicles get ${amount(more)} kWh more with this plan.`
    : ` Vehicles get ${amount(-more)} kWh less with this plan, which need only keep what drivers are promised.`;
}

/** @type {(metrics: Schemas['Metrics'], uncontrolled: Schemas['Metrics'], yardstick: Yardstick) => string} */
function storedRemark({ bill, storedWorth }, uncontrolled, yardstick) {
  const [more, billed] = [(storedWorth ?? 0) - (uncontrolled.storedWorth ?? 0), (bill ?? 0) - (uncontrolled.bill ?? 0)];
  if (yardstick.goal.unit !== null || !/[1-9]/.test(money(more))) return '';
  return ` That counts ${yardstick.show(Math.abs(more))} for ${more > 0 ? 'more' : 'less'} energy left in the batteries.`
    + ` The bill itself is ${yardstick.show(Math.abs(billed))} ${billed > 0 ? 'higher' : 'lower'}.`;
}

/**
 * What a point gains, in the goal's terms.
 * @param {Schemas['JobFront']} front
 * @param {Schemas['Metrics']} metrics
 * @param {Yardstick} yardstick
 * @param {Schemas['Job']} job
 * @param {boolean} isFaulty Whether something that is wrong with the plan has taken the first line.
 */
export function headline({ baselines }, metrics, yardstick, { now }, isFaulty) {
  const since = now ? 'from the time of the re-plan on' : 'at full power from each arrival';
  return baselines && el('div', {},
    el('p', { class: isFaulty ? 'gain' : 'headline' }, yardstick.headline(metrics)),
    hint(`Against uncontrolled charging, ${since}.`,
      storedRemark(metrics, baselines.uncontrolled, yardstick), energyRemark(metrics, baselines.uncontrolled)));
}

/**
 * The gap as a share of what discharging can win, and of what can be saved. The first says nothing where no point discharges.
 * @param {Schemas['FrontPoint']} point
 * @param {boolean} discharges
 * @returns {[string, string, string]}
 */
function gapTile({ gap, gapOfSaving = null, fullForesight }, discharges) {
  const [title, most, proven] = fullForesight ? ['Price of not knowing', '', ''] : ['Could be better by', '≤ ', ', proven'];
  const digits = fullForesight ? undefined : 2;
  const ofSaving = 'of all that planning can save';
  if (!discharges && gapOfSaving !== null) return [title, `${most}${percent(gapOfSaving, digits)}`, `${ofSaving}${proven}`];
  const also = gapOfSaving === null ? '' : `\n${percent(gapOfSaving, digits)} ${ofSaving}`;
  return [title, `${most}${percent(gap, digits)}`, `of all that discharging can win${proven}${also}`];
}

/**
 * @param {Schemas['JobFront']} front
 * @param {Schemas['FrontPoint']} point
 * @param {Yardstick} yardstick
 * @param {boolean} hasMorning Whether the morning cut means something.
 */
export function summary({ baselines, objective, points }, point, yardstick, hasMorning) {
  const { metrics } = point;
  const { uncontrolled, g2v } = baselines ?? { uncontrolled: metrics, g2v: metrics };
  const [unplanned, chargeOnly] = [uncontrolled, g2v].map((each) => yardstick.figure(yardstick.valueOf(each)));
  const wear = `${amount(metrics.degradationPpm)} ppm of battery life`;
  return tiles([
    [yardstick.goal.noun, yardstick.show(yardstick.valueOf(metrics)), `${unplanned} uncontrolled\n${chargeOnly} charging only`],
    hasMorning && ['Morning ramp-down cut', percent(metrics.rampDownReduction), `${percent(g2v.rampDownReduction)} charging only`],
    !hasMorning && objective !== 'peak' && ['Peak', `${amount(metrics.peakKw)} kW`, `${amount(uncontrolled.peakKw)} uncontrolled`],
    yardstick.goal.noun !== 'Bill' && metrics.bill !== null
      && ['Bill', `${money(metrics.bill)} ${yardstick.currency}`, `${money(uncontrolled.bill)} uncontrolled`],
    objective !== 'emissions' && metrics.emissionsKg !== null
      && ['Emissions', `${amount(metrics.emissionsKg)} kg`, `${amount(uncontrolled.emissionsKg)} uncontrolled`],
    metrics.degradationCost === null
      ? ['Extra degradation', percent(metrics.relativeDegradation), wear]
      : ['Owed to drivers', `${money(metrics.degradationCost)} ${yardstick.currency}`, `for ${wear}`],
    metrics.storedWorth !== null && ['Worth of energy stored', `${money(metrics.storedWorth)} ${yardstick.currency}`,
      `${money(uncontrolled.storedWorth)} uncontrolled`],
    metrics.curtailedKwh !== null
      && ['Solar turned down', `${amount(metrics.curtailedKwh)} kWh`, `${amount(uncontrolled.curtailedKwh)} uncontrolled`],
    ['Energy fed back', `${amount(metrics.dischargedKwh)} kWh`, `${amount(metrics.deliveredKwh)} kWh delivered`],
    gapTile(point, points.some((each) => each.metrics.dischargedKwh > 0)),
  ]);
}

/**
 * Rising edge can be fooled by a brief charge in the middle of a deep discharge.
 * @param {Schemas['JobFront']} front
 * @param {Schemas['Metrics']} metrics
 */
export function rainflowNote(front, { rainflowPpm, risingEdgePpm }) {
  const hidden = front.degradationModel === 'risingEdge' && rainflowPpm > NOTABLE_RATIO * risingEdgePpm && risingEdgePpm > 0;
  return hidden && el('p', { class: 'note' },
    `Counted by true cycles (rainflow), this schedule wears the batteries ${amount(rainflowPpm / risingEdgePpm)} times as much: `
    + `${amount(rainflowPpm)} ppm against ${amount(risingEdgePpm)}. Brief charges hide deep discharges from the paper’s count. `
    + 'Have wear counted by every cycle to limit the true wear.');
}

/** @param {Schemas['JobFront']} front */
export const backupNote = ({ leastPpm }) => Boolean(leastPpm) && el('p', { class: 'note' },
  `Backup must discharge to hold a limit or to serve other vehicles, so every plan uses ${amount(leastPpm)} ppm of battery life or more. `
  + '“Charging only” does without it, and meets fewer needs.');

/**
 * The radio buttons let the arrow keys walk along the front.
 * @param {Schemas['JobFront']} front
 * @param {{yardstick: Yardstick, hasMorning: boolean, chosen: number, choose: (index: number) => void}} state
 */
export function pointTable(front, { yardstick, hasMorning, chosen, choose }) {
  const [{ goal, unit, currency }, priced] = [yardstick, front.points[0].metrics.degradationCost !== null];
  /** @param {Schemas['Metrics']} metrics */
  const gain = (metrics) => yardstick.gain(yardstick.valueOf(metrics));
  /** @type {([string, string, (point: Schemas['FrontPoint']) => string] | false)[]} Heading, unit and cell. */
  const all = [
    yardstick.relative ? [goal.gained, '', ({ metrics }) => share(gain(metrics) / 100)]
      : [goal.gained, unit, ({ metrics }) => yardstick.figure(gain(metrics))],
    priced && ['Owed to drivers', currency, ({ metrics }) => money(metrics.degradationCost)],
    priced && front.objective === 'cost'
      && ['Left to you', currency, ({ metrics }) => money(gain(metrics) - (metrics.degradationCost ?? 0))],
    hasMorning && ['Morning cut', '', ({ metrics }) => percent(metrics.rampDownReduction)],
    hasMorning && ['Evening cut', '', ({ metrics }) => percent(metrics.rampUpReduction)],
    ['Wear allowed', 'ppm', ({ budgetPpm }) => amount(budgetPpm)],
    ['Extra degradation', '', ({ metrics }) => percent(metrics.relativeDegradation)],
    front.degradationModel !== 'rainflow' && ['Wear by every cycle', 'ppm', ({ metrics }) => amount(metrics.rainflowPpm)],
    [goal.noun, unit, ({ metrics }) => yardstick.figure(yardstick.valueOf(metrics))],
    ['No plan beats', unit, ({ lowerBound }) => yardstick.figure(lowerBound)],
    ['Could be better by', '', ({ gap }) => percent(gap, 2)],
    ['Of all savings', '', ({ gapOfSaving }) => percent(gapOfSaving ?? null, 2)],
  ];
  const columns = all.filter((column) => column !== false);
  /** @param {number} index */
  const radio = (index) => el('input', {
    type: 'radio', name: 'point', id: `point-${index}`, 'aria-label': `Point ${index}`,
    checked: index === chosen, onchange: () => choose(index),
  });
  return table(
    ['Point', ...columns.map(([heading, its]) => (its ? `${heading} (${its})` : heading))],
    front.points.map((point) => [
      el('label', { class: 'inline' }, radio(point.index), point.index, ...marksOf(front, point.index).map(badge)),
      ...columns.map(([, , cell]) => cell(point)),
    ]));
}
