import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { root, startService } from '../service.js';
import { yard } from '../yard.js';
import { audit, button, heading, onPage, service, text } from './browser.js';

const picture = (page, name) => page.getByRole('img', { name }).locator('canvas').evaluate((canvas) => canvas.toDataURL());

onPage('from an empty database to a chosen point and a download', async (page, go) => {
  await go('jobs');
  await page.getByText('No jobs yet').waitFor();
  const response = await page.goto(service.url);
  assert.doesNotMatch(response.headers()['content-security-policy'], /unsafe|\*/);

  await button(page, 'Run the example').click();
  await page.locator('.badge.succeeded').waitFor();
  await heading(page, 'the knee');
  await page.getByText('17 Apr 2019, 06:00 to 20:00 (UTC-07:00)').waitFor();
  await text(page, 'Morning ramp-down cut');
  await audit(page, 'example');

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
  const [report] = await Promise.all([page.waitForEvent('download'), button(page, 'Report (HTML)').click()]);
  const served = await service.send(`${/jobs\/[0-9a-f-]+/.exec(page.url())[0]}/report?schedule=9`);
  assert.equal(readFileSync(await report.path(), 'utf8'), await served.text());

  await page.locator('.pick .u-over').first().click({ position: { x: 5, y: 200 } });
  await heading(page, 'Point 0');
  await go('jobs');
  await page.getByRole('row', { name: 'solved' }).waitFor();
  await audit(page, 'jobs');
});

onPage('a thousand vehicles can be browsed, and the job cancelled', async (page, go) => {
  await go();
  await page.getByLabel('Vehicles', { exact: true }).fill('1000');
  await button(page, 'Generate').click();
  await button(page, 'Make the plans').click();
  await page.getByRole('img', { name: 'Power by vehicle' }).waitFor();
  await page.getByRole('progressbar').waitFor();
  assert.equal(await page.locator('.badge.running').count(), 1);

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
  await audit(page, 'study');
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

    const made = await fetch(`${guarded.url}/api/v1/sites`, {
      method: 'POST', body: JSON.stringify(yard), headers: { 'Content-Type': 'application/json', 'X-Api-Key': 'open-sesame' } });
    const streamed = page.waitForResponse('**/events');
    await page.goto(`${guarded.url}/#/sites/${(await made.json()).id}`);
    assert.equal((await streamed).status(), 200);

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
