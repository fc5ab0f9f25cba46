import { el, hint, table } from '../dom.js';
import { money } from '../format.js';
import { totalCost } from '../goals.js';

/** @import { Schemas } from '../api.js' */

/**
 * Where a saving comes from.
 * @param {Schemas['Baselines']} baselines
 * @param {Schemas['Metrics']} metrics
 * @param {Schemas['Instance']} instance
 */
export function billTable({ uncontrolled, g2v }, metrics, { tariff }) {
  const hasDemand = Boolean(tariff?.demandCharges?.length);
  /** @type {(label: string, pick: (each: Schemas['Metrics']) => number | null) => string[]} */
  const row = (label, pick) => [label, ...[uncontrolled, g2v, metrics].map((each) => money(pick(each)))];
  const parts = [
    row('Energy', (each) => each.billEnergy),
    ...(hasDemand ? [row('Demand charges', (each) => each.billDemand)] : []),
    ...(metrics.degradationCost === null ? [] : [row('Owed to drivers', (each) => each.degradationCost)]),
    ...(metrics.storedWorth === null ? [] : [row('Worth of energy stored', (each) => -(each.storedWorth ?? 0))]),
  ];
  const total = row('In all', totalCost).map((text) => el('b', {}, text));
  return el('div', {},
    table([tariff?.currency || 'Part', 'Uncontrolled', 'Charging only', 'This plan'], [...parts, total], 'spread'),
    hint('For the whole site, over the time planned.', hasDemand && (tariff?.billingDays
      ? ` It bears its share of the demand charges of a ${tariff.billingDays}-day bill.`
      : ' It bears the demand charges in full. For a typical day, give the lot “Days in a bill”.')));
}
