import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { root } from '../service.js';
import { audit, button, cells, drop, field, heading, link, onPage, service, shownJob, solved, text } from './browser.js';

const hours = Array.from({ length: 48 }, (_, hour) => new Date(Date.UTC(2024, 5, 3, hour)).toISOString().slice(0, 16));

/** Two days of a grid's zones, in local time and with no unit. */
const grid = `Time,Zone,Load\n${hours.map((time, i) => `${time},North,${900 + 9 * (i % 24)}\n${time},South,500`).join('\n')}`;

/** Times in UTC, and the site's zone beside them. */
const log = 'Session ID,Plug in,Plug out,Energy (kWh),Timezone\n'
  + '<b>one,2024-06-04T15:00Z,2024-06-05T00:00Z,20,America/Los_Angeles\ntwo,2024-06-04T16:30Z,2024-06-04T23:00Z,10,America/Los_Angeles';

onPage('files are previewed, their questions answered from lists, and their traps named', async (page, go) => {
  await go();
  await link(page, 'Import your files').click();
  await drop(page, 'Load export', 'grid.csv', grid);
  await drop(page, 'Charging log', 'log.csv', log);
  const question = (name) => page.locator('.question').getByLabel(name);
  await question('Load rows').selectOption({ label: 'Zone: North' });
  await text(page, /The load file "grid.csv": .* has no unit\.$/);
  await audit(page, 'import-questions');
  await question('Load unit').selectOption('MW');

  await text(page, 'Ready: 2 vehicles');
  await page.getByRole('img', { name: 'Power over time' }).waitFor();
  await page.getByRole('img', { name: 'When each vehicle is plugged in' }).waitFor();
  const filledIn = () => Promise.all(['Time zone', 'From', 'To'].map((name) => field(page, name).inputValue()));
  assert.deepEqual(await filledIn(), ['America/Los_Angeles', '2024-06-04T00:00', '2024-06-05T00:00']);
  assert.deepEqual((await cells(page, '<b>one')).slice(0, 3), ['<b>one', '08:00', '17:00']);
  assert.doesNotMatch(await page.locator('main').innerText(), /[a-z]Kwh?\b|[a-z]Share|The part/);

  await field(page, 'Time zone').fill('UTC');
  await text(page, 'names the time zone America/Los_Angeles. In UTC, its times can be hours off');
  await audit(page, 'import-preview');
  await button(page, 'Use America/Los_Angeles').click();
  await field(page, 'From').fill('2024-06-03T00:00');
  await text(page, 'No vehicle is plugged in at this time');
  await button(page, 'Import').click();
  await page.getByRole('alert').getByText('Choose a time with vehicles').waitFor();
  await button(page, 'Go to the first day with vehicles').click();
  await button(page, 'Scale the load so that vehicles are 5% of it').click();
  await button(page, 'Import').click();

  await heading(page, 'Solve');
  const instance = await service.call(page.url().split('#/')[1]);
  assert.equal(Math.round(instance.baseLoadKw.reduce((kwh, kw) => kwh + kw / 4, 0)), 30 / 0.05);
  assert.deepEqual([instance.name, instance.vehicles[0].arrival], ['log', '2024-06-04T08:00:00-07:00']);
  assert.equal(await page.getByLabel('Wear is counted by').inputValue(), 'rainflow');
  await audit(page, 'lot');
  await page.goBack();
  await text(page, 'Ready: 2 vehicles');
  await page.locator('.drop.filled', { hasText: 'grid.csv' }).waitFor();
  assert.equal(await question('Load unit').inputValue(), 'MW');
});

onPage('every part of an import has a field, and a lot can be planned on arrival', async (page, go) => {
  await go('import');
  await field(page, 'Load export').setInputFiles(`${root}/examples/load.csv`);
  await field(page, 'Charging log').setInputFiles(`${root}/examples/sessions.csv`);
  await text(page, "your browser's is used: Asia/Tokyo");
  await field(page, 'Time zone').fill('Europe/Berlin');
  await page.getByText('Reading the load and solar').click();
  await field(page, 'Period (minutes)').fill('60');

  const { properties } = JSON.parse(readFileSync(`${root}/docs/openapi.json`)).components.schemas.ImportRequest;
  const ids = await page.locator('.field :is(input, select)').evaluateAll((controls) => controls.map((control) => control.id));
  assert.deepEqual(ids.sort(), Object.keys(properties).map((part) => `field-${part}`).sort());
  await button(page, 'Import').click();
  await page.getByLabel('The planner knows').selectOption('onArrival');
  await button(page, 'Make the plans').click();
  await text(page, 'Knowing the whole day');
  await text(page, 'Price of not knowing');
  await solved(page);
  assert.equal((await shownJob(page)).instance.baseLoadKw.length, 24);
});

onPage('one of several tariffs is chosen from a list, beside export prices and carbon', async (page, go) => {
  const schedule = Array(12).fill(Array(24).fill(0));
  const tariff = (name, rate) =>
    ({ name, energyratestructure: [[{ rate }]], energyweekdayschedule: schedule, energyweekendschedule: schedule });
  await go('import');
  await drop(page, 'Load export', 'load.csv', 'Time,Load (kW)\n00:00,1\n12:00,2');
  await page.getByText('Solar, trips, circuits, prices and carbon').click();
  await drop(page, 'Utility tariff', 'rates.json', JSON.stringify({ items: [tariff('Old', 0.2), tariff('New', 0.3)] }));
  await drop(page, 'Export price series', 'feed-in.csv', 'Time,Price (ct/kWh)\n00:00,8\n12:00,5');
  await drop(page, 'Carbon intensity', 'carbon.csv', 'Time,Intensity\n00:00,400\n12:00,200');
  await text(page, 'number 2 "New"');
  await page.locator('.question').getByLabel('Which tariff').selectOption('number=2');
  await page.locator('.question').getByLabel('Carbon unit').selectOption('g/kWh');
  await text(page, 'Ready: 0 vehicles');
  await button(page, 'Import').click();

  await heading(page, 'Solve');
  const { tariff: { importPricePerKwh, exportPricePerKwh }, co2GramsPerKwh } = await service.call(page.url().split('#/')[1]);
  assert.deepEqual([importPricePerKwh[0], exportPricePerKwh[0], co2GramsPerKwh[95]], [0.3, 0.08, 200]);
});
