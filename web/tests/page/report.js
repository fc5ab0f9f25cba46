import assert from 'node:assert/strict';
import { audit, onPage, service } from './browser.js';
import { office } from './lots.js';

onPage("a report shows its faults first, its pictures, and users' text as text", async (page) => {
  const instance = { ...office, name: '<b>North</b> & South', site: { importLimitKw: 1 } };
  const job = await service.solve({ instance, options: { degradationModel: 'rainflow', steps: 1 } });

  await page.goto(`${service.url}/api/v1/${job}/report`);

  assert.equal(await page.locator('h1').innerText(), instance.name);
  assert.deepEqual((await page.locator('h2').allInnerTexts()).slice(0, 2), ['Read this first', 'The answer']);
  assert.equal(await page.getByRole('img', { name: 'What the site draws from the grid' }).count(), 1);
  assert.equal(await page.locator('script, link, img').count(), 0);
  await audit(page, 'report');
});
