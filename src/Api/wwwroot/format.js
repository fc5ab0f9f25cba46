/** Numbers and times in words that a planner reads. */

/** Three significant digits need no decimals from here on. */
const WHOLE_FROM = 100;

/** Anything smaller is a solver's rounding. */
const ZERO_BELOW = 5e-5;

const TINY_SHARE = 0.001;

/** A list of times names this many, and counts the rest. */
const MOST_SPANS_NAMED = 4;

/** @import { Schemas } from './api.js' */

/** @param {number | null | undefined} value */
export function amount(value) {
  if (value === null || value === undefined) return '–';
  if (Math.abs(value) >= WHOLE_FROM) return value.toLocaleString('en', { maximumFractionDigits: 0 });
  if (Math.abs(value) < ZERO_BELOW) return '0';
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

/**
 * @param {number | null | undefined} share
 * @param {number} [digits]
 */
export function percent(share, digits = 1) {
  const text = share?.toLocaleString('en', { style: 'percent', minimumFractionDigits: digits, maximumFractionDigits: digits });
  return text?.replace(/^-(?=[0.]+%)/, '') ?? '–';
}

/** @param {number} part To two significant digits where it is tiny, as one lot is against a whole grid. */
export const share = (part) =>
  (Math.abs(part) < TINY_SHARE ? `${(100 * part).toLocaleString('en', { maximumSignificantDigits: 2 })}%` : percent(part));

/** @param {number | null | undefined} value */
export const money = (value) =>
  value?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 }).replace(/^-(?=[0.]+$)/, '') ?? '–';

/** @param {{name?: string}} instance */
export const lotName = ({ name }) => name || 'Unnamed lot';

/** @param {{name?: string}} site */
export const siteName = ({ name }) => name || 'Unnamed site';

/**
 * @param {number} n
 * @param {string} noun
 */
export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

/** @param {string} time On the reader's own clock. */
export const moment = (time) => new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** @param {Schemas['DegradationModel'] | undefined} model */
export const modelName = (model) => `wear by ${model === 'rainflow' ? 'every cycle' : 'runs of discharge'}`;

/** An instance's own clock: its time zone, else the offset of its start. Times are given as periods after the start. */
export class Clock {
  /** @param {Pick<Schemas['Instance'], 'start' | 'timeZone' | 'periodMinutes' | 'baseLoadKw'>} instance */
  constructor(instance) {
    const [offset = '+00:00'] = /[+-]\d\d:\d\d$/.exec(instance.start) ?? [];
    this.name = instance.timeZone ?? `UTC${offset}`;
    this.periods = instance.baseLoadKw.length;
    this.periodMinutes = instance.periodMinutes;
    this.start = Date.parse(instance.start);
    this.shift = instance.timeZone ? 0 : -Date.parse(`1970-01-01T00:00:00${offset}`);
    const timeZone = instance.timeZone ?? 'UTC';
    this.times = new Intl.DateTimeFormat('en-GB', { timeZone, hour: '2-digit', minute: '2-digit' });
    this.days = new Intl.DateTimeFormat('en-GB', { timeZone, day: 'numeric', month: 'short' });
    this.dates = new Intl.DateTimeFormat('en-GB', { timeZone, dateStyle: 'medium' });
  }

  /** @param {string} time */
  periodOf(time) {
    return (Date.parse(time) - this.start) / 60_000 / this.periodMinutes;
  }

  /** @param {number} period */
  #at(period) {
    return this.start + this.shift + Math.round(period * this.periodMinutes * 60_000);
  }

  /** @param {number} period With the day too, unless it is within a horizon of one day. */
  label(period, separator = ' ') {
    const dated = this.periods * this.periodMinutes > 1500 || period < 0 || period > this.periods;
    return (dated ? this.days.format(this.#at(period)) + separator : '') + this.times.format(this.#at(period));
  }

  /** @param {string} time */
  show(time) {
    return this.label(this.periodOf(time));
  }

  /** @param {number[]} periods Ascending. Neighbours are joined, as in "09:00–11:30 and 14:00–14:15". */
  spans(periods) {
    const firsts = periods.filter((period, i) => periods[i - 1] !== period - 1);
    const lasts = periods.filter((period, i) => periods[i + 1] !== period + 1);
    const named = firsts.slice(0, MOST_SPANS_NAMED).map((first, i) => `${this.label(first)}–${this.label(lasts[i] + 1)}`);
    const more = firsts.length - named.length;
    return new Intl.ListFormat('en-GB').format(more ? [...named, count(more, 'other time')] : named);
  }

  get span() {
    const [first, last] = [this.#at(0), this.#at(this.periods)];
    const day = this.days.format(first) === this.days.format(last) ? '' : `${this.days.format(last)}, `;
    return `${this.dates.format(first)}, ${this.times.format(first)} to ${day}${this.times.format(last)} (${this.name})`;
  }

  /** @param {number} most How many round times there is room for. */
  ticks(most) {
    const wanted = (this.periods * this.periodMinutes) / most;
    const step = [5, 15, 30, 60, 120, 180, 240, 360, 720].find((minutes) => minutes >= wanted) ?? 1440 * Math.ceil(wanted / 1440);
    const [hour, minute] = this.times.format(this.#at(0)).split(':').map(Number);
    const first = (step - ((hour * 60 + minute) % Math.min(step, 1440))) % Math.min(step, 1440);
    const length = Math.floor((this.periods * this.periodMinutes - first) / step) + 1;
    return Array.from({ length }, (_, i) => (first + i * step) / this.periodMinutes);
  }
}
