import { Chart } from '../charts/chart.js';
import { drawEnergy } from '../charts/energy.js';
import { drawHeatmap } from '../charts/heatmap.js';
import { staysOf } from '../charts/stays.js';
import { card, el, fill, hint } from '../dom.js';
import { amount, count, money } from '../format.js';
import { largestSize } from '../series.js';

/** @import { Schemas } from '../api.js' */
/** @import { Clock } from '../format.js' */

const LANES_PER_ZOOM = 100;

/**
 * The heat map of all vehicles, beside one vehicle's energy.
 * @param {Schemas['StoredInstance']} instance
 * @param {Clock} clock
 * @param {{signal: AbortSignal, chosen: string | null, remember: (id: string) => void}} view
 */
export function fleetPanel(instance, clock, { signal, chosen, remember }) {
  const order = staysOf(instance, clock);
  const [heatmap, energy] = [new Chart(signal, 'pick'), new Chart(signal)];
  const [scale, readout, facts] = [el('div', { class: 'scale' }), el('p', { class: 'hint readout' }), hint()];
  /** @type {HTMLSelectElement} */
  const picker = el('select', { onchange: () => choose(picker.value) }, ...order.map(({ id }) => el('option', { value: id }, id)));
  const pages = Array.from({ length: Math.ceil(order.length / LANES_PER_ZOOM) }, (_, page) => page * LANES_PER_ZOOM)
    .map((first) => el('option', { value: first }, `${first + 1}–${Math.min(order.length, first + LANES_PER_ZOOM)}`));
  const zoom = el('select', { onchange: () => draw() }, el('option', { value: -1 }, 'All'), ...pages);
  /** @type {Schemas['VehicleSchedule'][]} */
  let plans = [];

  /** @param {string} id */
  function choose(id) {
    remember(chosen = id);
    draw();
  }

  function draw() {
    const lanes = order.map((stay) => ({ ...stay, plan: plans[stay.index] }));
    const lane = lanes.find(({ plan }) => plan.id === chosen)
      ?? lanes.reduce((worst, next) => (next.plan.degradationPpm > worst.plan.degradationPpm ? next : worst));
    const mostKw = plans.reduce((most, plan) => Math.max(most, largestSize(plan.powerKw)), 0.001);
    const [first, { plan }] = [Number(zoom.value), lane];
    picker.value = plan.id;
    const inView = first < 0 ? lanes : lanes.slice(first, first + LANES_PER_ZOOM);
    drawHeatmap(heatmap, clock, inView, { mostKw, chosen: plan.id, choose, describe: (text) => fill(readout, text) });
    fill(scale, `Discharging ${amount(mostKw)} kW`, el('i'), `Charging ${amount(mostKw)} kW`, el('i', { class: 'away' }), 'Away');
    drawEnergy(energy, clock, lane);
    const trips = instance.vehicles[lane.index].trips ?? [];
    fill(facts, [
      plan.count > 1 && `For each of ${count(plan.count, 'vehicle')}`,
      `Gains ${amount(plan.energyKwh[plan.powerKw.length] - plan.energyKwh[0])} kWh`,
      trips.length > 0 && `drives ${amount(trips.reduce((kwh, trip) => kwh + trip.kwh, 0))} kWh in ${count(trips.length, 'trip')}`,
      `${count(plan.dischargeWindows.length, 'discharge window')}${plan.dischargeWindows.length ? ' (shaded)' : ''}`,
      `${amount(plan.degradationPpm)} ppm of its life`,
      plan.degradationCost !== null && `owed ${money(plan.degradationCost)} for wear`,
      plan.energyCost !== null && `energy cost ${money(plan.energyCost)}`,
      ...plan.corrections.map(({ time, kwh }) => `corrected by ${amount(kwh)} kWh at ${clock.show(time)}`),
    ].filter(Boolean).join(' · '));
  }

  /** @type {(title: string, control: Node | false, ...body: Node[]) => HTMLElement} */
  const panel = (title, control, ...body) =>
    el('section', { class: 'card' }, el('div', { class: 'heading' }, el('h2', {}, title), control), ...body);
  return {
    node: order.length === 0 ? card('Vehicles', el('p', { class: 'empty' }, 'This lot has no vehicles.')) : el('div', { class: 'pair' },
      panel(
        'Power by vehicle', order.length > LANES_PER_ZOOM && el('label', { class: 'inline' }, 'Show', zoom), heatmap.node, scale, readout),
      panel("One vehicle's battery", el('label', { class: 'inline' }, 'Vehicle', picker), energy.node, facts)),
    /** @param {Schemas['ScheduleDocument']} schedule */
    show(schedule) {
      plans = schedule.vehicles;
      if (plans.length) draw();
    },
  };
}
