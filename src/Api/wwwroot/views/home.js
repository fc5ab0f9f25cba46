import { post } from '../api.js';
import { action, card, el, fill, hint } from '../dom.js';
import { templates } from '../editor/templates.js';
import { form, number, select } from '../forms.js';
import { startDemo } from '../live/demo.js';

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
      location.hash = `#/instances/${instance.id}?from=paper`;
    }, el('div', { class: 'fields' },
      number('Vehicles', 'vehicles', 10, 1, 10_000),
      number('Solar (% of peak load)', 'solarShare', 30, 0, 500),
      number('Vehicles (% of energy)', 'evShare', 5, 0.01, 100),
      number('Charger power (kW)', 'chargerKw', 4, 0.1),
      select('Day', 'day', { spring: 'Spring', summer: 'Summer', winter: 'Winter' }),
      number('Seed', 'seed', 1, 0, 1e9),
      number('Battery cost per kWh', 'batteryCostPerKwh', '', 0))));
}

/** @param {View} view */
export function showHome({ root }) {
  const errors = el('div', { class: 'stack' });
  const runExample = async () => {
    location.hash = `#/jobs/${(await post('/jobs', await (await fetch('example.json')).json())).id}`;
  };
  /** @type {(href: string, name: string, about: string) => HTMLElement} */
  const way = (href, name, about) => el('a', { class: 'way', href }, el('b', {}, name), ' ', el('span', { class: 'hint' }, about));
  fill(root,
    el('section', { class: 'card hero' },
      el('h1', {}, 'What can your parked vehicles save, and for how much battery wear?'),
      el('p', {},
        'Charging and discharging at the right times lowers the bill, the peak and the ramps of a site, '
          + 'but discharging wears the batteries. See the whole trade-off, choose a plan, and send it to your chargers.'),
      el('div', { class: 'actions' },
        action('Run the example', errors, runExample, { class: 'primary' }),
        el('span', { class: 'hint' }, 'Ten vehicles on a spring day in California. Up to 20 seconds.'),
        action('Watch it run a site live', errors, startDemo))),
    errors,
    card('Your own site',
      hint('Describe it, starting from the one that is nearest. Or import the files that you have.'),
      el('div', { class: 'ways' },
        ...Object.entries(templates).map(([key, { name, about }]) => way(`#/edit?template=${key}`, name, about)),
        way('#/import', 'Import your files', 'A load export and a charging log, as CSV, Excel or JSON.'))),
    generator());
}
