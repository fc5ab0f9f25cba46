import { post } from '../api.js';
import { action, card, el, fill, hint } from '../dom.js';
import { fileDrop, form, input, number, select } from '../forms.js';

/** @import { View } from '../app.js' */

function generator() {
  return card('Generate a lot',
    hint('A park-and-ride drawn as in the paper, on a real California day.'),
    form('Generate', async (data) => {
      /** @param {string} name */
      const value = (name) => Number(data.get(name));
      const instance = await post('/instances/generate', {
        vehicles: value('vehicles'),
        solarShare: value('solarShare') / 100,
        evShare: value('evShare') / 100,
        seed: value('seed'),
        expectedSeed: value('seed') + 1_000_000,
        day: data.get('day'),
        station: { maxChargeKw: value('chargerKw'), maxDischargeKw: value('chargerKw') },
        batteryCostPerKwh: data.get('batteryCostPerKwh') ? value('batteryCostPerKwh') : null,
      });
      location.hash = `#/instances/${instance.id}`;
    }, el('div', { class: 'fields' },
      number('Vehicles', 'vehicles', 10, 1, 10_000),
      number('Solar (% of peak load)', 'solarShare', 30, 0, 500),
      number('Vehicles (% of energy)', 'evShare', 5, 0.01, 100),
      number('Charger power (kW)', 'chargerKw', 4, 0.1),
      select('Day', 'day', { spring: 'Spring', summer: 'Summer', winter: 'Winter' }),
      number('Seed', 'seed', 1, 0, 1e9),
      number('Battery cost per kWh', 'batteryCostPerKwh', '', 0))));
}

function importer() {
  const zones = el('datalist', { id: 'zones' }, ...Intl.supportedValuesOf('timeZone').map((zone) => el('option', { value: zone })));
  const headings = {
    loadColumn: 'Load',
    solarColumn: 'Solar',
    timeColumn: 'Time',
    arrivalColumn: 'Arrival',
    departureColumn: 'Departure',
    energyColumn: 'Energy delivered',
    requestedColumn: 'Energy requested',
    capacityColumn: 'Battery size',
    socColumn: 'Arrival charge',
    endSocColumn: 'Departure charge',
    powerColumn: 'Power',
  };
  /** @param {string[]} names */
  const units = (...names) => Object.fromEntries([['', 'Detect'], ...names.map((name) => [name, name])]);
  const seriesUnits = units('W', 'kW', 'MW', 'GW', 'Wh', 'kWh', 'MWh', 'GWh');
  return card('Bring your own files',
    hint('CSV, Excel or ACN-Data JSON, as exported. You see what was understood before anything is solved.'),
    form('Read the files', async (data) => {
      if (data.get('evShare')) data.set('evShare', String(Number(data.get('evShare')) / 100));
      location.hash = `#/instances/${(await post('/instances/import', data)).id}`;
    },
    el('div', { class: 'fields wide' },
      fileDrop('Load export: choose a file or drop it here', 'load', true),
      fileDrop('Solar export (optional)', 'solar', false),
      fileDrop('Charging log', 'vehicles', false),
      input('From', 'start', { type: 'datetime-local', required: true }),
      input('To', 'end', { type: 'datetime-local', required: true }),
      input('Time zone', 'timeZone', { value: Intl.DateTimeFormat().resolvedOptions().timeZone, list: 'zones', required: true }),
      number('Discharge power (kW)', 'maxDischargeKw', 7.4, 0),
      number('Scale the load so that vehicles are this % of the energy (optional)', 'evShare', '', 0, 100)),
    el('details', {}, el('summary', {}, 'Override what is detected or assumed'), el('div', { class: 'fields' },
      number('Period (minutes)', 'periodMinutes', 15, 1, 1440),
      number('Charge power (kW)', 'maxChargeKw', '', 0),
      number('Battery size (kWh)', 'capacityKwh', '', 0),
      select('Load unit', 'loadUnit', seriesUnits),
      select('Solar unit', 'solarUnit', seriesUnits),
      select('Energy unit', 'energyUnit', units('Wh', 'kWh', 'MWh')),
      select('Power unit', 'powerUnit', units('W', 'kW', 'MW')),
      select('Dates', 'dateOrder', { '': 'Detect', dayFirst: 'Day first', monthFirst: 'Month first' }),
      select('Decimal mark', 'decimalMark', { '': 'Detect', point: 'Point', comma: 'Comma' }),
      input('Sheet', 'sheet'),
      ...Object.entries(headings).map(([name, label]) => input(`${label} column`, name)))),
    zones));
}

/** @param {View} view */
export function showHome({ root }) {
  const errors = el('div', { class: 'stack' });
  const runExample = async () => {
    location.hash = `#/jobs/${(await post('/jobs', await (await fetch('example.json')).json())).id}`;
  };
  fill(root,
    el('section', { class: 'card hero' },
      el('h1', {}, 'How much battery wear is a flatter grid worth?'),
      el('p', {},
        'Parked electric vehicles can smooth the duck curve by charging and discharging at the right times, '
          + 'but discharging wears their batteries. See the whole trade-off, choose a point, and take its schedule.'),
      el('div', { class: 'actions' },
        action('Run the example', errors, runExample, { class: 'primary' }),
        el('span', { class: 'hint' }, 'Ten vehicles on a spring day in California. Up to 20 seconds.'))),
    errors,
    el('div', { class: 'pair forms' }, generator(), importer()));
}
