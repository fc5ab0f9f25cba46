import assert from 'node:assert/strict';
import { audit, button, cells, field, heading, link, onPage, service, text } from './browser.js';
import { office, quickly, tariff } from './lots.js';

onPage('a named copy with one change stands beside the original', async (page, go) => {
  await go(await service.solve({ instance: { ...office, tariff }, options: quickly('cost') }));
  await link(page, 'What if?').click();
  await field(page, 'Name').fill('Office, thin cable');
  await field(page, 'All chargers draw (kW)').fill('4');
  await button(page, 'Solve and compare').click();

  // Only 16 of the 20 kWh fit into the cheap hours.
  await heading(page, 'B: Office, thin cable');
  assert.deepEqual(await page.locator('.notices li').allInnerTexts(), ['All chargers draw (kW): no limit → 4']);
  assert.deepEqual(await cells(page, 'Bill'), ['Bill (EUR)', '42.00', '43.20', '+1.20']);
  assert.equal(await page.getByRole('img', { name: 'Net load over time' }).count(), 2);
  await audit(page, 'compare');

  await link(page, 'Office, thin cable').click();
  await text(page, /At its limit .*16:00\. One more kW would lower the bill by 1\.20 EUR\./);
  await link(page, 'Lots').click();
  await heading(page, 'Lots');
  await link(page, 'Office, thin cable').waitFor();
  await audit(page, 'lots');
  await link(page, 'Compare').click();
  await page.getByLabel('Job A').selectOption({ index: 1 });
  await page.getByLabel('Job B').selectOption({ index: 2 });
  await text(page, 'All chargers draw (kW): 4 → no limit');
});
