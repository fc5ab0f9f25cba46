/** The three questions about one stored lot, each a short form. */

import { get, post } from '../api.js';
import { headcount } from '../counts.js';
import { card, el, fill, folded, hint, title } from '../dom.js';
import { Clock, count, lotName } from '../format.js';
import { form, input, number, select } from '../forms.js';
import { goals } from '../goals.js';
import { DAY, MINUTE, Timetable } from '../timetable.js';
import { asked } from './kinds.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

const MOST_STEPS = 20;
const MOST_MONEY = 1e15;
const MOST_TIMES_A_YEAR = 525_600;
const YEAR = 365 * DAY;

/** A longer list of vehicles is left to the API. */
const MOST_TO_TICK = 200;

/**
 * @param {Schemas['StoredInstance']} instance
 * @param {string} label Of the button.
 * @param {(data: FormData) => object} question
 * @param {Node[]} fields
 */
const asking = (instance, label, question, ...fields) => form(label, async (data) => {
  const options = { timeLimitSeconds: Number(data.get('options.timeLimitSeconds')) };
  location.hash = `#/questions/${(await post('/questions', { instanceId: instance.id, options, ...question(data) })).id}`;
}, ...fields, folded('Time limit', el('div', { class: 'fields wide' }, number('Seconds at most', 'options.timeLimitSeconds', 60, 1))));

/** @param {Schemas['StoredInstance']} instance */
function flexibility(instance) {
  const times = Timetable.of(instance);
  /** @type {(data: FormData, name: string, after?: number) => number} */
  const read = (data, name, after) => {
    const text = String(data.get(`flexibility.${name}`)).trim();
    const instant = times.read(text, after);
    if (Number.isNaN(instant)) throw new Error(`“${text}” is not a time. Write it as 17:00, or as ${times.dated(times.start)}.`);
    return instant;
  };
  return asking(instance, 'Price the offer', (data) => {
    const start = read(data, 'start');
    const [direction, steps] = [data.get('direction'), Number(data.get('flexibility.steps'))];
    return { flexibility: { start: times.zone.iso(start), end: times.zone.iso(read(data, 'end', start)), direction, steps } };
  }, el('div', { class: 'fields' },
    input('From', 'flexibility.start', { required: true, placeholder: times.write(times.start) }),
    input('Until', 'flexibility.end', { required: true }),
    select('The site is to draw', 'direction', { less: 'Less', more: 'More' }),
    number('Levels to price', 'flexibility.steps', 5, 1, MOST_STEPS)));
}

/** @param {Schemas['StoredInstance']} instance */
function capacity(instance) {
  const choices = instance.vehicles.length <= MOST_TO_TICK ? instance.vehicles : [];
  const ticks = choices.map(({ id }) =>
    el('label', { class: 'inline' }, el('input', { type: 'checkbox', name: 'like', value: id }), id));
  return asking(instance, 'Count them', (data) => ({ capacity: { like: data.has('like') ? data.getAll('like') : null } }),
    ...ticks.length > 1 ? [folded('Copy only some vehicles', el('div', { class: 'ticks' }, ...ticks))] : []);
}

/** @param {Schemas['StoredInstance']} instance */
function businessCase(instance) {
  const minutes = instance.periodMinutes * instance.baseLoadKw.length;
  const currency = instance.tariff?.currency ? ` (${instance.tariff.currency})` : '';
  // A part of a day comes once a day at most.
  const usualTimes = Number((YEAR / Math.max(minutes * MINUTE, DAY)).toFixed(2));
  return asking(instance, 'Work it out', (data) => ({
    businessCase: Object.fromEntries(['timesPerYear', 'smartChargingCost', 'v2gCostPerCharger', 'v2gChargers']
      .filter((name) => data.get(`businessCase.${name}`))
      .map((name) => [name, Number(data.get(`businessCase.${name}`))])),
  }), el('div', { class: 'fields wide' },
    number('Times a year that this comes', 'businessCase.timesPerYear', usualTimes, 0.01, MOST_TIMES_A_YEAR),
    number(`Cost of smart charging${currency}`, 'businessCase.smartChargingCost', 0, 0, MOST_MONEY),
    number(`Extra cost of a V2G charger${currency}`, 'businessCase.v2gCostPerCharger', 0, 0, MOST_MONEY),
    number('V2G chargers (empty: all needed)', 'businessCase.v2gChargers', '', 0)));
}

/** @param {View} view */
export async function showAsk({ root, id }) {
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${id}`);
  /** @type {(what: string) => HTMLElement} */
  const lacking = (what) => el('p', {}, `This needs ${what}. `, el('a', { href: `#/edit/${id}` }, 'Add them to a copy of the lot'), '.');
  const isPriced = !goals.cost.lack(instance);
  fill(root,
    title(`Ask about ${lotName(instance)}`, `${count(headcount(instance.vehicles), 'vehicle')} · ${new Clock(instance).span}`),
    card(asked.flexibility,
      hint('How far the site can lower or raise its load for a time, with every driver served as well as before, and what that costs.'),
      isPriced ? flexibility(instance) : lacking('prices')),
    card(asked.capacity,
      hint('Copies of the vehicles are added in turn until a limit is full. You also get the smallest connection for today.'),
      instance.vehicles.length ? capacity(instance) : lacking('vehicles')),
    card(asked.businessCase,
      hint('What smart charging and then bidirectional chargers (V2G) save in a year, after battery wear, and when they pay back.'),
      isPriced ? businessCase(instance) : lacking('prices')));
}
