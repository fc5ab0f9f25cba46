import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { chromium } from 'playwright-core';
import { root, startService } from './service.js';

const service = await startService();
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => Promise.all([browser.close(), service.stop()]));

/** A test on a fresh page, which also fails on any script error, policy violation or request to another host. */
function onPage(name, run) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, timezoneId: 'Asia/Tokyo' });
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
    page.on('request', (request) => /^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
    try {
      await run(page, (hash = '') => page.goto(`${service.url}/#/${hash}`));
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  });
}

const button = (page, name) => page.getByRole('button', { name, exact: true });
const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
const picture = (page, name) => page.getByRole('img', { name }).locator('canvas').evaluate((canvas) => canvas.toDataURL());

onPage('from an empty database to a chosen point and a download', async (page, go) => {
  await go('jobs');
  await page.getByText('No jobs yet').waitFor();
  const response = await page.goto(service.url);
  assert.doesNotMatch(response.headers()['content-security-policy'], /unsafe|\*/);

  await button(page, 'Run the example').click();
  await page.getByRole('progressbar').waitFor();
  await page.getByRole('radio', { name: 'Point 10' }).waitFor();
  assert.equal(await page.locator('.badge.running').count(), 1);
  await page.locator('.badge.succeeded').waitFor();
  await heading(page, 'the knee');
  await page.getByText('17 Apr 2019, 06:00 to 20:00 (UTC-07:00)').waitFor();

  const before = await picture(page, 'Power by vehicle');
  await page.getByRole('radio', { name: 'Point 8' }).check();
  await page.keyboard.press('ArrowDown');
  await heading(page, 'Point 9');
  await page.getByRole('img', { name: /Net load over time.*Point 9/ }).waitFor();
  assert.notEqual(await picture(page, 'Power by vehicle'), before);
  await page.getByRole('combobox', { name: 'Vehicle' }).selectOption('ev-7');

  await page.reload();
  await page.getByRole('img', { name: "ev-7's battery" }).waitFor();
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Schedule (CSV)').click()]);
  assert.equal(file.suggestedFilename(), 'schedule-9.csv');
  assert.equal(readFileSync(await file.path(), 'utf8').trim().split('\n').length, 1 + 10 * 56);

  await page.locator('.pick .u-over').first().click({ position: { x: 5, y: 200 } });
  await heading(page, 'Point 0');
  await page.setViewportSize({ width: 360, height: 700 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
});

onPage('files are shown as understood before solving, and a refusal names its field', async (page, go) => {
  await go();
  const upload = (text) =>
    page.getByLabel('Load export').setInputFiles({ name: 'grid.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
  await upload(readFileSync(`${root}/examples/load.csv`, 'utf8').replace('Verbrauch [kW]', 'Verbrauch'));
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'log.csv'));
    return transfer;
  }, readFileSync(`${root}/examples/sessions.csv`, 'utf8'));
  await page.getByText('Charging log').dispatchEvent('drop', { dataTransfer });
  await page.getByLabel('From', { exact: true }).fill('2024-04-17T06:00');
  await page.getByLabel('To', { exact: true }).fill('2024-04-17T20:00');
  await page.getByLabel('Time zone').fill('Europe/Berlin');

  await button(page, 'Read the files').click();
  await page.getByRole('alert').getByText('has no unit').waitFor();
  await page.locator('[aria-invalid]').selectOption('kW');
  await button(page, 'Read the files').click();

  await page.getByText('the load is "Verbrauch" in kW').waitFor();
  await page.getByRole('row', { name: '1041 06:12 15:48' }).waitFor();
  await page.getByLabel('The planner knows').selectOption('onArrival');
  await button(page, 'Compute the front').click();
  await page.getByText('Knowing the whole day').waitFor();
  await page.getByText('Price of not knowing').waitFor();
  await page.locator('.badge.succeeded').waitFor();
});

onPage('a thousand vehicles can be browsed, and the job cancelled', async (page, go) => {
  await go();
  await page.getByLabel('Vehicles', { exact: true }).fill('1000');
  await button(page, 'Generate').click();
  await button(page, 'Compute the front').click();
  await page.getByRole('img', { name: 'Power by vehicle' }).waitFor();

  await button(page, 'Cancel').click();

  await page.locator('.badge.cancelled').waitFor();
  await page.locator('select', { hasText: '901–1000' }).selectOption({ label: '901–1000' });
  await page.getByRole('img', { name: 'Power by vehicle' }).locator('.u-over').hover();
  await page.getByText(/^ev-\d+ at \d\d:\d\d: .* kW$/).waitFor();
});

onPage('names stay text, and shortfalls and hidden wear are put in words', async (page, go) => {
  const { instance, options } = JSON.parse(readFileSync(`${root}/tests/cases/rainflow-sees-through-a-split.json`));
  const markup = '<img src=x onerror=alert(1)>';
  instance.vehicles.push({ ...instance.vehicles[0], id: markup, maxChargeKw: 0, maxDischargeKw: 0, requestedKwh: 3 });

  await go(await service.solve({ instance: { ...instance, name: markup }, options }));

  await heading(page, markup);
  await page.getByText(`${markup} gets 3 kWh less than promised, because its stay is too short`).waitFor();
  await page.getByText('Counted by true cycles').waitFor();
  assert.equal(await page.locator('main img').count(), 0);
  await go('jobs/00000000-0000-0000-0000-000000000000');
  await page.getByRole('alert').getByText('There is no job').waitFor();
});

onPage("a study is a grid of four settings beside the paper's figures", async (page, go) => {
  await go('studies');
  await page.getByLabel('Fleets for each setting').fill('2');
  await button(page, 'Start the study').click();
  await page.locator('.badge.succeeded').waitFor();

  assert.equal(await page.getByText('2 of 2 fleets solved').count(), 4);
  assert.match(await page.getByRole('row', { name: 'Morning cut, V2G' }).nth(1).innerText(), /\d\.\d%.*\s75%$/);
});

onPage('it asks for a key when one is needed, and Swagger UI runs its example with it', async (page) => {
  const guarded = await startService({ V2G__ApiKeys__0__Key: 'open-sesame', V2G__ApiKeys__0__Access: 'write' });
  try {
    await page.goto(`${guarded.url}/#/jobs`);
    for (const [key, outcome] of [['wrong', 'That key was not accepted'], ['open-sesame', 'No jobs yet']]) {
      await page.getByLabel('API key').fill(key);
      await page.keyboard.press('Enter');
      await page.getByText(outcome).waitFor();
    }

    await page.goto(`${guarded.url}/swagger`);
    await button(page, 'Authorize').click();
    await page.locator('.auth-container input').fill('open-sesame');
    await page.locator('.auth-btn-wrapper .authorize').click();
    await page.locator('.auth-btn-wrapper .btn-done').click();
    await page.locator('#operations-Jobs-createJob .opblock-summary-control').click();
    await button(page, 'Try it out').click();
    const [response] = await Promise.all([page.waitForResponse('**/api/v1/jobs'), button(page, 'Execute').click()]);
    assert.equal(response.status(), 202);
  } finally {
    await guarded.stop();
  }
});
