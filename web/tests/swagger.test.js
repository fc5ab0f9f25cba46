import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { chromium } from 'playwright-core';
import { root, startService } from './service.js';

const service = await startService();
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => Promise.all([browser.close(), service.stop()]));

const viewport = { width: 1280, height: 900 };

async function tryOut(operation) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  await page.goto(`${service.url}/swagger`);
  await page.locator(`#operations-${operation} .opblock-summary-control`).click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  const execute = page.getByRole('button', { name: 'Execute' });
  const send = async () => (await Promise.all([page.waitForResponse('**/api/v1/**'), execute.click()]))[0];
  return { page, execute, send };
}

test("an import's needed parts are in sight with Execute, a missing file is named, and choosing the files is enough", async () => {
  const { page, execute, send } = await tryOut('Instances-importInstance');
  const part = (name) => page.locator(`tr[data-property-name="${name}"] input[type=file]`);
  assert.equal((await send()).status(), 400);
  await page.locator('.live-responses-table').getByText('A load file is required.').first().waitFor();
  assert.equal((await page.locator('.curl-command pre').textContent()).match(/-F /g).length, 2);
  const [first, button] = [await part('load').boundingBox(), await execute.boundingBox()];
  assert.ok(button.y + button.height - first.y < viewport.height, `${first.y} and ${button.y} are not on one screen`);

  await part('load').setInputFiles(`${root}examples/load.csv`);
  await part('vehicles').setInputFiles(`${root}examples/sessions.csv`);
  const instance = await (await send()).json();
  assert.deepEqual([instance.timeZone, instance.station.maxDischargeKw, instance.vehicles.length], ['Europe/Berlin', 7.4, 5]);
});

test("a job's example is chosen by its objective", async () => {
  const { page, send } = await tryOut('Jobs-createJob');
  const examples = page.locator('.examples-select select');
  const names = (await examples.locator('option').allTextContents()).map((text) => text.split(':')[0]);
  assert.deepEqual(names, ['ramp', 'cost', 'peak', 'emissions', 'tracking', 'totalCost']);

  await examples.selectOption('cost');
  assert.equal((await (await send()).json()).options.objective, 'cost');
});
