/** A lot in pictures and as a table, whether it is stored or only previewed. */

import { Chart } from '../charts/chart.js';
import { drawSite } from '../charts/loads.js';
import { drawStays, staysOf } from '../charts/stays.js';
import { card, el, hint, table } from '../dom.js';
import { shorthands } from '../fields/shorthand.js';
import { amount, Clock, count } from '../format.js';

/** @import { Schemas } from '../api.js' */

const MOST_VEHICLES_LISTED = 100;

/** @param {AbortSignal} signal */
export function lotPicture(signal) {
  const [load, stays] = [new Chart(signal), new Chart(signal)];
  const staysCard = card('When vehicles are plugged in', stays.node);
  return {
    node: el('div', { class: 'pair' }, card('Load without vehicles', load.node), staysCard),
    /** @param {Schemas['Instance']} instance */
    show(instance) {
      const clock = new Clock(instance);
      staysCard.hidden = instance.vehicles.length === 0;
      drawSite(load, clock, instance);
      drawStays(stays, clock, staysOf(instance, clock));
    },
  };
}

/** @type {(vehicle: Schemas['Vehicle'], clock: Clock) => string} */
const needsOf = ({ departureKwh, readyKwh, readyBy, priority, backup, worthPerKwh, lines, phases, count: alike }, clock) => [
  alike && alike > 1 && `each of ${amount(alike)} alike`,
  typeof departureKwh === 'number' && `leaves with ${amount(departureKwh)} kWh`,
  readyKwh && `${amount(readyKwh)} kWh ${readyBy ? `by ${clock.show(readyBy)}` : 'at once'}`,
  priority && `priority ${priority}`,
  backup && 'backup',
  worthPerKwh && `a kWh is worth ${amount(worthPerKwh)}`,
  lines ? shorthands.lines?.write(lines) : phases && count(phases, 'phase'),
].filter(Boolean).join(', ');

/** @param {Schemas['Instance']} instance */
export function vehicleTable(instance) {
  const [clock, { vehicles, station }] = [new Clock(instance), instance];
  if (vehicles.length === 0) return el('p', { class: 'empty' }, 'This lot has no vehicles, so there is nothing to schedule.');
  const listed = vehicles.slice(0, MOST_VEHICLES_LISTED);
  const hasNeeds = listed.some((vehicle) => needsOf(vehicle, clock));
  return el('div', {},
    table(
      [
        'Vehicle', 'Arrives', 'Leaves', 'Battery (kWh)', 'On arrival (kWh)', 'Asks for (kWh)', 'Charges at (kW)', 'Discharges at (kW)',
        ...hasNeeds ? ['Also'] : [],
      ],
      listed.map((vehicle) => [
        vehicle.id,
        ...[vehicle.arrival, vehicle.departure].map((time) => clock.show(time)),
        ...[vehicle.capacityKwh, vehicle.arrivalKwh, vehicle.requestedKwh].map(amount),
        amount(vehicle.maxChargeKw ?? station.maxChargeKw),
        amount(vehicle.maxDischargeKw ?? station.maxDischargeKw),
        ...hasNeeds ? [needsOf(vehicle, clock)] : [],
      ])),
    vehicles.length > MOST_VEHICLES_LISTED && hint(`The first ${MOST_VEHICLES_LISTED} of ${count(vehicles.length, 'row')}.`));
}
