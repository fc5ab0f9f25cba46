/** The vehicles at a live site: what each needs, what it is told, and why. */

import { el, hint, table } from '../dom.js';
import { amount, count } from '../format.js';
import { limitName } from '../views/notices.js';
import { siteTime } from './outline.js';
import { hasStopped, takesNothing } from './troubles.js';

/** @import { Schemas } from '../api.js' */

const MOST_ROWS = 200;

/** @type {Record<Schemas['OrderReason'], string>} */
const reasons = {
  plan: 'As planned',
  newcomer: 'Just arrived, so served at once',
  readyCharge: 'Below the charge that it must always have',
  spareRoom: 'More than planned, as there is room at a good price',
  equalShare: 'An equal share, as there is no plan',
  holdingSite: 'To keep the site’s load down',
  full: 'Has what it needs, or has stopped drawing',
  cheaperHour: 'Waits for a cheaper hour',
  limit: 'Held back by a limit',
  peakTarget: 'Held back to keep the month’s peak down',
  away: 'Away on a trip',
};

/** @type {(main: import('../dom.js').Child, remark: string) => HTMLElement} */
const cell = (main, remark) => el('div', {}, el('div', {}, main), remark && el('div', { class: 'hint' }, remark));

/**
 * @param {Schemas['VehicleStatus']} vehicle
 * @param {boolean} stopped Whether updates have.
 */
function energyCell({ deliveredKwh, requestedKwh, powerKw }, stopped) {
  const got = `${amount(deliveredKwh)} kWh${requestedKwh === null ? ', need unknown' : ` of ${amount(requestedKwh)} asked`}`;
  return cell(got, stopped ? '' : `${powerKw < 0 ? 'Feeding back' : 'Drawing'} ${amount(Math.abs(powerKw))} kW`);
}

/** @param {Schemas['PowerOrder']} order */
function orderCell({ powerKw, reason, limit }) {
  const told = powerKw < 0 ? `Feed back ${amount(-powerKw)} kW` : powerKw > 0 ? `Draw up to ${amount(powerKw)} kW` : 'Draw nothing';
  return cell(told, limit ? `Held back by the limit “${limitName(limit)}”` : reasons[reason]);
}

/** @param {Schemas['VehicleStatus']} vehicle */
function outlookCell(vehicle) {
  const { isShort, neededKwh, plannedKwh, setPoint } = vehicle;
  const [planned, needed] = [amount(plannedKwh), amount(neededKwh)];
  const figures = !neededKwh ? '' : `About ${needed} kWh to go${planned === needed ? '' : `, and ${planned} planned`}`;
  if (isShort) return cell(el('span', { class: 'badge failed' }, 'Probably not'), figures);
  if (takesNothing(vehicle)) return cell(el('span', { class: 'badge failed' }, 'Unknown'), 'It has taken nothing');
  if (setPoint.reason === 'full') return cell('Seems full', '');
  return isShort === null ? cell('Not planned yet', '') : cell('Probably', figures);
}

/**
 * Those in trouble come first.
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 */
export function vehicleTable(site, state) {
  if (state.vehicles.length === 0) return [el('p', { class: 'empty' }, 'No vehicle was plugged in at the last update.')];
  const stopped = hasStopped(state);
  /** @param {Schemas['VehicleStatus']} vehicle */
  const urgency = (vehicle) => Number(vehicle.isShort || takesNothing(vehicle));
  const shown = state.vehicles.toSorted((a, b) => urgency(b) - urgency(a)).slice(0, MOST_ROWS);
  const rows = shown.map((vehicle) => [
    cell(vehicle.id, vehicle.departure ? `Due to leave ${siteTime(site, vehicle.departure)}` : 'Departure unknown'),
    energyCell(vehicle, stopped),
    orderCell(vehicle.setPoint),
    stopped ? 'Unknown' : outlookCell(vehicle),
  ]);
  const frame = table(['Vehicle', 'Has got', stopped ? 'Was last told to' : 'Is told to', 'Will it get enough?'], rows, 'plain vehicles');
  frame.id = 'site-vehicles';
  const more = state.vehicles.length - shown.length;
  return [frame, hint(more > 0 && `The list leaves out ${count(more, 'more vehicle')}. `,
    'Drivers often ask for more than they take, and leave at other times than they say. So the plan works with estimates.')];
}
