import { get, post } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawLoads, styles } from '../charts/loads.js';
import { card, el, fill, hint, table } from '../dom.js';
import { amount, Clock, count } from '../format.js';
import { form, modelChoice, number, select } from '../forms.js';
import { warningList } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

const MOST_VEHICLES_LISTED = 100;

/** @param {Schemas['StoredInstance']} instance */
export const netLoad = (instance) => instance.baseLoadKw.map((kw, t) => kw - (instance.solarKw?.[t] ?? 0));

/** @param {Schemas['StoredInstance']} instance */
const solver = (instance) => card('Solve',
  hint(
    "Rising edge is the paper's count of battery wear. Rainflow counts true cycles, and is the one for large lots. "
      + 'Planning on arrival always uses rainflow.'),
  form('Compute the front', async (data) => {
    const online = data.get('foresight') === 'onArrival';
    const options = {
      degradationModel: online ? 'rainflow' : data.get('model'),
      foresight: data.get('foresight'),
      steps: Number(data.get('options.steps')),
      spacing: data.get('spacing'),
      timeLimitSeconds: Number(data.get('options.timeLimitSeconds')),
    };
    location.hash = `#/jobs/${(await post('/jobs', { instanceId: instance.id, options })).id}`;
  }, el('div', { class: 'fields wide' },
    modelChoice(instance.vehicles.length > 100 ? 'rainflow' : 'risingEdge'),
    select('The planner knows', 'foresight', { full: 'The whole day ahead', onArrival: 'Each vehicle on arrival' }),
    number('Steps', 'options.steps', 10, 1),
    select('Spacing of budgets', 'spacing', { even: 'Even', quadratic: 'Denser near zero' }),
    number('Time limit (seconds)', 'options.timeLimitSeconds', 60, 1))));

/**
 * What was understood, before solving.
 * @param {View} view
 */
export async function showInstance({ root, id, signal }) {
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${id}`);
  const [clock, chart, { vehicles, station }] = [new Clock(instance), new Chart(signal), instance];
  document.title = `${instance.name || 'Lot'} · V2GService`;
  const empty = el('p', { class: 'empty' }, 'This lot has no vehicles, so there is nothing to schedule.');
  fill(root,
    el('div', {},
      el('h1', {}, instance.name || 'Unnamed lot'),
      hint(`${count(vehicles.length, 'vehicle')} · ${clock.span} · ${clock.periods} periods of ${instance.periodMinutes} min`)),
    instance.warnings.length > 0 && card('What was understood', warningList(instance.warnings)),
    el('div', { class: 'pair' }, card('Load without vehicles', chart.node), solver(instance)),
    card('Vehicles', vehicles.length === 0 ? empty : table(
      ['Vehicle', 'Arrives', 'Leaves', 'Battery (kWh)', 'On arrival (kWh)', 'Asks for (kWh)', 'Charges at (kW)', 'Discharges at (kW)'],
      vehicles.slice(0, MOST_VEHICLES_LISTED).map((vehicle) => [
        vehicle.id,
        ...[vehicle.arrival, vehicle.departure].map((time) => clock.label(clock.periodOf(time))),
        ...[vehicle.capacityKwh, vehicle.arrivalKwh, vehicle.requestedKwh].map(amount),
        amount(vehicle.maxChargeKw ?? station.maxChargeKw),
        amount(vehicle.maxDischargeKw ?? station.maxDischargeKw),
      ])),
    vehicles.length > MOST_VEHICLES_LISTED && hint(`The first ${MOST_VEHICLES_LISTED} of ${count(vehicles.length, 'vehicle')}.`)));
  drawLoads(chart, clock, 'Power', [
    { label: 'Demand', kw: instance.baseLoadKw, style: styles.none },
    { label: 'Solar', kw: instance.solarKw ?? [], style: styles.uncontrolled },
    { label: 'Net load', kw: netLoad(instance), style: styles.chosen },
  ]);
}
