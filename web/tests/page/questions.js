import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { audit, button, cells, field, heading, link, onPage, service, text } from './browser.js';
import { office, tariff } from './lots.js';

/** Its 20 kWh are cheapest after noon, when the connection leaves 10 kW. */
const site = { ...office, name: '<b>Yard</b>', tariff, site: { importLimitKw: 30 } };

async function downloaded(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFile(await file.path(), 'utf8');
}

onPage('an offer is asked for by the clock, and each level leads to its plan and its report', async (page, open) => {
  const dearer = { ...tariff, importPricePerKwh: [0.4, 0.4, 0.4, 0.4, 0.1, 0.1, 0.2, 0.2] };
  await open(`instances/${(await service.call('instances', { ...site, tariff: dearer })).id}`);
  await link(page, 'Ask a question').click();
  await field(page, 'From').fill('noonish');
  await field(page, 'Until').fill('16:00');
  await button(page, 'Price the offer').click();
  await text(page, '“noonish” is not a time');
  await audit(page, 'ask');
  await field(page, 'From').fill('12:00');
  await field(page, 'Levels to price').fill('2');
  await button(page, 'Price the offer').click();

  await text(page, 'at or under 20.0 kW, which is 10.0 kW below the highest of its cheapest plan, for 6.00 EUR extra.');
  assert.deepEqual(await cells(page, '25 kW'), ['25 kW', '5', '1.00', '1.00', '0.2', '0.05', '0']);
  await audit(page, 'offer');
  assert.match(await downloaded(page, 'Download the report'), /<h1>&lt;b&gt;Yard&lt;\/b&gt;<\/h1>[^]*What each offer costs/);
  await link(page, '25 kW').click();
  assert.match(await downloaded(page, 'Report (HTML)'), /holds the net load at or under 25 kW/);
});

onPage('more vehicles are counted, and the question is listed and deleted', async (page, open) => {
  await open(`ask/${(await service.call('instances', site)).id}`);
  await page.getByText('Copy only some vehicles').click();
  await field(page, 'bob').check();
  await button(page, 'Count them').click();

  await text(page, '6 more vehicles fit with planned charging before the grid connection is full');
  assert.deepEqual(await cells(page, 'Least connection'), ['Least connection for today', '22.50 kW']);
  await audit(page, 'capacity');
  await link(page, 'Questions').click();
  await link(page, 'How many more vehicles fit?').waitFor();
  await audit(page, 'questions');
  await link(page, 'How many more vehicles fit?').click();
  await button(page, 'Delete').click();
  await button(page, 'Delete it and its plans').click();
  await heading(page, 'Questions');
  assert.equal(await link(page, 'How many more vehicles fit?').count(), 0);
});

onPage('a business case says first that wear has no price', async (page, open) => {
  await open(`ask/${(await service.call('instances', { ...site, station: { maxChargeKw: 10, maxDischargeKw: 10 } })).id}`);
  await field(page, 'Times a year that this comes').fill('250');
  await field(page, 'Cost of smart charging (EUR)').fill('3000');
  await field(page, 'Extra cost of a V2G charger (EUR)').fill('3000');
  await button(page, 'Work it out').click();

  await text(page, 'smart charging saves 1,500.00 EUR a year and pays back in 2.0 years');
  assert.deepEqual((await page.locator('main h2').allInnerTexts()).slice(0, 2), ['Read this first', 'The answer']);
  assert.deepEqual(await cells(page, 'Years to pay back'), ['Years to pay back', '2', '4']);
  await audit(page, 'business-case');
});
