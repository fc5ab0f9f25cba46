import assert from 'node:assert/strict';
import { audit, button, field, heading, link, onPage, service, text } from './browser.js';
import { at, office, quickly, tariff } from './lots.js';

/** The building alone draws 26 kW for an hour, where it may draw 23. */
const overloaded = {
  ...office,
  tariff,
  baseLoadKw: [10, 10, 26, 10, 10, 10, 10, 10],
  station: { maxChargeKw: 10, maxDischargeKw: 10 },
  site: { importLimitKw: 23 },
};

onPage('a limit that is exceeded comes before the saving, wherever the plan is shown', async (page, go) => {
  const job = await service.solve({ instance: overloaded, options: { ...quickly('cost'), budgetsPpm: [0] } });
  const breach = 'Over its limit 10:00–11:00. It draws up to 26 kW where 23 are allowed, 3 kWh too much in all.';
  const id = job.split('/')[1];
  for (const view of [job, `send/${id}`, `compare?a=${id}&b=${id}`]) {
    await go(view);
    await text(page, `Grid connection: ${breach}`);
    assert.equal(await page.locator('.headline').first().innerText(), 'This plan exceeds the limit “Grid connection”');
    await text(page, /could discharge to make up for the limit of the grid connection. To allow that, give it “yes” under “Backup”/);
    assert.equal(await page.getByText(/At its limit[^.]*10:00–11:00/).count(), 0);
    if (view === job) await audit(page, 'passed');
  }

  const vehicles = [{ ...office.vehicles[0], backup: true }, { ...office.vehicles[1], readyKwh: 55, readyBy: at('09:00') }];
  await go(await service.solve({ instance: { ...overloaded, vehicles }, options: quickly('cost') }));
  await text(page, 'This plan is late with 1 ready charge');
  await text(page, 'bob is 15 kWh short of its ready charge at 2024-06-03 09:00');
  await text(page, /Backup must discharge .* every plan uses [\d.]+ ppm/);
  assert.doesNotMatch(await page.locator('main').innerText(), /\b(span|gaps?|budgets?|rising edge)\b/i);
  await page.getByText('What the columns mean').click();
  await audit(page, 'backup');
});

onPage('an overnight stay lengthens the plan, and one that is cut says so', async (page, go) => {
  await go('edit?template=workplace');
  await field(page, 'Starts').fill('2025-06-03T00:00');
  await field(page, 'Leaves, vehicle 1').fill('06:50');
  await field(page, 'Length (hours)').fill('24');
  await text(page, 'car-1 stays beyond the end of the time planned, 2025-06-04 00:00');
  await button(page, 'Plan until 2025-06-04 07:00').click();
  assert.equal(await field(page, 'Length (hours)').inputValue(), '31');
  await field(page, 'Length (hours)').fill('');
  await button(page, 'Save only').click();
  await text(page, '3 Jun 2025, 00:00 to 4 Jun, 07:00');

  const vehicles = [{ ...office.vehicles[0], departure: at('20:00') }];
  await go(await service.solve({ instance: { ...office, vehicles }, options: quickly('peak') }));
  await page.locator('.troubles', { hasText: 'ada stays beyond the end of the time planned' }).waitFor();
});

onPage('a plan that is replaced while it is open is not downloaded without a warning', async (page, go) => {
  const job = await service.solve({ instance: office, options: quickly('peak') });
  const replan = async (parent, now) => {
    const next = `jobs/${(await service.call(`${parent}/replan`, { now: at(now), schedule: '0' })).id}`;
    await (await service.send(`${next}/events`)).text();
    return next;
  };
  const downloads = [];
  page.on('download', (file) => downloads.push(file));
  await go(job.replace('jobs', 'send'));
  await button(page, 'Download the requests').waitFor();
  const overtaken = await replan(job, '08:30');
  const newest = await replan(await replan(job, '09:00'), '10:00');

  await button(page, 'Download the requests').click();

  await button(page, 'Download the replaced plan anyway').waitFor();
  await text(page, 'A re-plan has replaced this plan.');
  await audit(page, 'replaced');
  assert.deepEqual(downloads, []);
  await button(page, 'Go to the newest plan').click();
  await button(page, 'Download the requests').waitFor();
  assert.ok(page.url().includes(newest.replace('jobs', 'send')));
  await go(overtaken);
  await text(page, 'A re-plan has replaced this plan.');
});

onPage('a lot is renamed in place, and deleted with its results', async (page, go) => {
  const job = await service.solve({ instance: office, options: quickly('peak') });
  await go(job);
  await link(page, 'The lot').click();
  await button(page, 'Rename').click();
  const address = page.url();
  await field(page, 'New name').fill('<b>Head</b> office');
  await page.keyboard.press('Enter');
  await heading(page, '<b>Head</b> office');
  assert.deepEqual([page.url(), (await service.call(job)).instanceName], [address, '<b>Head</b> office']);

  await button(page, 'Delete').click();
  await page.getByText('How wear is counted').click();
  await audit(page, 'delete');
  await button(page, 'Delete the lot and its results').click();

  await heading(page, 'Lots');
  assert.deepEqual([await link(page, 'Head').count(), (await service.send(job)).status], [0, 404]);
});
