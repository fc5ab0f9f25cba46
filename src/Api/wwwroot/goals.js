/** What a plan can aim at, and how each aim is put in words. */

import { amount, money, share } from './format.js';

/** @import { Schemas } from './api.js' */

/**
 * @typedef {object} Goal
 * @property {string} label To choose it by.
 * @property {string} noun What it measures.
 * @property {(metrics: Schemas['Metrics']) => number | null} value What is minimised.
 * @property {string | null} unit Null for money.
 * @property {boolean} relative Whether a gain is told as a share, since its unit says little.
 * @property {string} gained The axis of a front, without its unit.
 * @property {(gain: string) => string} better Than uncontrolled charging.
 * @property {(loss: string) => string} worse
 * @property {(instance: Schemas['Instance']) => string | false} lack What a lot still needs for it.
 */

/** @type {(label: string, nouns: Pick<Goal, 'noun' | 'gained' | 'value'>) => Goal} */
const inMoney = (label, nouns) => ({
  label, unit: null, relative: false, ...nouns,
  better: (gain) => `Saves ${gain}`,
  worse: (loss) => `Costs ${loss} more`,
  lack: ({ tariff, pricePerKwh }) => !tariff && !pricePerKwh && `${label} needs prices.`,
});

/** @param {Schemas['Metrics']} metrics What energy left in the batteries is worth is a gain. */
const netBill = ({ bill, storedWorth }) => (bill ?? 0) - (storedWorth ?? 0);

/** @param {Schemas['Metrics']} metrics */
export const totalCost = (metrics) => netBill(metrics) + (metrics.degradationCost ?? 0);

/** @type {Record<Schemas['Objective'], Goal>} */
export const goals = {
  cost: inMoney('The lowest bill', { noun: 'Bill', gained: 'Saved on the bill', value: netBill }),
  totalCost: inMoney('The lowest bill and wear together', { noun: 'Total cost', gained: 'Saved after wear', value: totalCost }),
  peak: {
    label: 'The lowest peak', noun: 'Peak', value: ({ peakKw }) => peakKw, unit: 'kW', relative: false, gained: 'Peak lowered',
    better: (gain) => `Lowers the peak by ${gain}`,
    worse: (loss) => `Raises the peak by ${loss}`,
    lack: () => false,
  },
  ramp: {
    label: 'The smoothest load', noun: 'Ramp', value: ({ ramp }) => ramp, unit: 'kW²', relative: true, gained: 'Ramping cut',
    better: (gain) => `Cuts ramping by ${gain}`,
    worse: (loss) => `Adds ${loss} to ramping`,
    lack: () => false,
  },
  emissions: {
    label: 'The least CO₂', noun: 'Emissions', value: ({ emissionsKg }) => emissionsKg, unit: 'kg', relative: false,
    gained: 'CO₂ avoided',
    better: (gain) => `Avoids ${gain} of CO₂`,
    worse: (loss) => `Emits ${loss} more CO₂`,
    lack: ({ co2GramsPerKwh }) => !co2GramsPerKwh && 'The least CO₂ needs the column “CO₂” under “Load and solar”.',
  },
  tracking: {
    label: 'Following a target', noun: 'Distance from the target', value: ({ trackingError }) => trackingError, unit: 'kW²',
    relative: true, gained: 'Distance from the target cut',
    better: (gain) => `Keeps ${gain} closer to the target`,
    worse: (loss) => `Strays ${loss} further from the target`,
    lack: ({ targetKw }) => !targetKw && 'Following a target needs the column “Target” under “Load and solar”.',
  },
};

export const goalChoices = Object.fromEntries(Object.entries(goals).map(([objective, goal]) => [objective, goal.label]));

/** @param {Schemas['Instance']} instance */
export const usualGoal = (instance) => (goals.cost.lack(instance) ? 'ramp' : 'cost');

/** @param {Schemas['Objective']} objective */
export const isMoney = (objective) => goals[objective].unit === null;

/**
 * The point to show until the reader chooses one.
 * @param {Schemas['JobFront']} front With at least one point.
 * @param {string | null} [chosen] An index from the address.
 */
export const pointOf = (front, chosen) => front.points.find(({ index }) => String(index) === chosen)
  ?? front.points[(isMoney(front.objective) ? front.cheapestIndex : null) ?? front.kneeIndex ?? 0];

/**
 * What sets a point apart.
 * @param {Schemas['JobFront']} front
 * @param {number} index
 */
export const marksOf = ({ points, kneeIndex, cheapestIndex, objective }, index) => [
  ...(index === kneeIndex && points.length > 2 ? ['knee'] : []),
  ...(index === cheapestIndex && isMoney(objective) && points.length > 1 ? ['cheapest'] : []),
];

/** A front's goal, measured against uncontrolled charging. */
export class Yardstick {
  /**
   * @param {Schemas['JobFront']} front
   * @param {Schemas['Instance']} instance
   */
  constructor(front, instance) {
    const countsStored = front.objective === 'cost' && instance.vehicles.some(({ worthPerKwh }) => typeof worthPerKwh === 'number');
    this.goal = { ...goals[front.objective], ...countsStored && { noun: 'Bill less stored energy', gained: 'Saved, with stored energy' } };
    this.countsWear = front.objective === 'totalCost';
    this.currency = instance.tariff?.currency ?? '';
    this.unit = this.goal.unit ?? this.currency;
    this.uncontrolled = front.baselines ? this.valueOf(front.baselines.uncontrolled) : 0;
    this.relative = this.goal.relative && this.uncontrolled > 0;
    this.gainUnit = this.relative ? '%' : this.unit;
  }

  /** @param {Schemas['Metrics']} metrics */
  valueOf(metrics) {
    return this.goal.value(metrics) ?? 0;
  }

  /** @param {number} value In the goal's unit. */
  figure(value) {
    return this.goal.unit ? amount(value) : money(value);
  }

  /** @param {number} value In the goal's unit. */
  show(value) {
    return `${this.figure(value)} ${this.unit}`.trim();
  }

  /** @param {number} value The gain is in `gainUnit`. */
  gain(value) {
    return (this.uncontrolled - value) * (this.relative ? 100 / this.uncontrolled : 1);
  }

  /** @param {Schemas['Metrics']} metrics */
  headline(metrics) {
    const [gain, owed] = [this.gain(this.valueOf(metrics)), metrics.degradationCost];
    const size = this.relative ? share(Math.abs(gain) / 100) : this.show(Math.abs(gain));
    if (!/[1-9]/.test(size.split(' ')[0])) return 'Does as well as uncontrolled charging';
    const words = gain > 0 ? this.goal.better(size) : this.goal.worse(size);
    if (!owed || !/[1-9]/.test(money(owed))) return words;
    if (this.countsWear) return `${words}, after paying drivers ${money(owed)} for wear`;
    if (this.goal.unit === null && gain > owed) return `${words}, of which drivers are owed ${money(owed)}`;
    return `${words}, and drivers are owed ${money(owed)} ${this.currency}`.trim();
  }
}
