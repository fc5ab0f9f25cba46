/** What an import would take without complaint, and a user would regret. */

import { el } from '../dom.js';
import { overrunIn } from '../editor/overrun.js';
import { amount, Clock, share } from '../format.js';
import { Timetable } from '../timetable.js';

/** @import { Schemas } from '../api.js' */
/** @import { ImportSession } from './session.js' */

/** Below this share of the load's energy, no plan shows in the curve. */
const SPECK_SHARE = 0.002;
const OFFERED_PERCENT = '5';

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * @param {ImportSession} session
 * @param {Schemas['Instance']} instance
 */
export const lacksVehicles = ({ files }, { vehicles }) => vehicles.length === 0 && (files.has('vehicles') || files.has('trips'));

/**
 * @param {ImportSession} session
 * @param {Schemas['ImportPreview']} preview
 * @param {Schemas['Instance']} instance
 * @param {(texts: Record<string, string>) => void} change Fills in fields, and reads the files again.
 */
export function doubts(session, preview, instance, change) {
  /** @type {(text: string, offer?: string | false, texts?: Record<string, string>) => HTMLElement} */
  const note = (text, offer, texts = {}) => el('div', { class: 'note' },
    el('p', {}, text), offer && el('button', { type: 'button', onclick: () => change(texts) }, offer));
  const [{ zoned, texts, zone }, { vehicles }, clock] = [session, instance, new Clock(instance)];

  function aboutZone() {
    if (zoned && zoned.timeZone !== zone) {
      const text = `“${zoned.fileName}” names the time zone ${zoned.timeZone}. In ${zone}, its times can be hours off against the load.`;
      return note(text, `Use ${zoned.timeZone}`, { timeZone: '' });
    }
    if (zoned || texts.timeZone) return null;
    const arrivals = vehicles.map(({ arrival }) => clock.periodOf(arrival)).sort((a, b) => a - b);
    const middle = arrivals[Math.floor(arrivals.length / 2)];
    const check = arrivals.length ? ` On that clock, half of the vehicles have come by ${clock.label(middle)}.` : '';
    const text = `The files name no time zone, so your browser's is used: ${zone}.${check} If the site is elsewhere, change “Time zone”.`;
    return note(text, 'The site is in this time zone', { timeZone: zone });
  }

  function aboutVehicles() {
    if (vehicles.length > 0) return null;
    if (!lacksVehicles(session, instance)) return note('There is no charging log yet. Drop one, or import the load and type the vehicles.');
    const log = preview.files.flatMap((file) => file.contents).find(({ name }) => name === 'stays' || name === 'trips');
    const range = log?.from && log.until ? ` The log runs from ${log.from.slice(0, 10)} to ${log.until.slice(0, 10)}.` : '';
    const offer = Boolean(texts.start || texts.end) && 'Go to the first day with vehicles';
    return note(`No vehicle is plugged in at this time, so there would be nothing to plan.${range}`, offer, { start: '', end: '' });
  }

  function aboutOverrun() {
    const [cut, timetable] = [overrunIn(instance), Timetable.of(instance)];
    if (!cut) return null;
    const [start, end] = [timetable.start, cut.end].map((instant) => timetable.dated(instant).replace(' ', 'T'));
    return note(cut.words, `Plan until ${timetable.dated(cut.end)}`, { start, end });
  }

  function aboutScale() {
    if (texts.evShare) return note(`The load is scaled so that vehicles are ${texts.evShare}% of it.`, 'Undo that', { evShare: '' });
    const askedKwh = sum(vehicles.map(({ count, requestedKwh = 0, trips }) =>
      (count ?? 1) * (requestedKwh + sum((trips ?? []).map((trip) => trip.kwh)))));
    const part = askedKwh / ((sum(instance.baseLoadKw) * instance.periodMinutes) / 60);
    return part > 0 && part < SPECK_SHARE && note(
      `The vehicles ask for ${amount(askedKwh)} kWh, which is ${share(part)} of the load, so no plan would show in its curve. `
        + 'If this is the load of a whole grid, scale it down to the lot. Its shape is kept.',
      `Scale the load so that vehicles are ${OFFERED_PERCENT}% of it`, { evShare: OFFERED_PERCENT });
  }

  return [aboutVehicles(), aboutZone(), aboutOverrun(), aboutScale()];
}
