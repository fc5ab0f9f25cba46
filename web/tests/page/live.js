import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { demoOutcome, nextUpdate } from '../../../src/Api/wwwroot/live/demo-day.js';
import { at, hurried, openYard, patient } from '../yard.js';
import { audit, button, cells, field, heading, link, onPage, service, text } from './browser.js';

const headline = (page, words) => page.locator('.verdict [role="status"]', { hasText: words }).waitFor();

onPage('a live site follows its updates, says first what is wrong, and can be renamed and deleted', async (page, go) => {
  const { path, update } = await openYard(service, { name: '<b>Yard</b>' });
  await go('sites');
  await text(page, 'No update yet');
  await link(page, '<b>Yard</b>').click();
  await headline(page, 'Waiting for the site’s first update');

  await update({ now: at('08:00'), netKw: 20, vehicles: [patient] });
  await page.getByRole('row', { name: /car.*Probably/ }).waitFor();
  await headline(page, 'Nothing is wrong');
  await heading(page, 'At the last update, 4 Mar, 08:00');

  const { setPoints } = await update({ now: at('08:15'), netKw: 30, vehicles: [patient, hurried] });
  await headline(page, '1 vehicle will probably leave short');
  await page.getByRole('img', { name: /Metered, Planned.*Limit, Peak target/ }).waitFor();
  const [who, got, told, outlook] = await cells(page, 'Due to leave');
  assert.match(who, /^<i>van<\/i>\s+Due to leave 4 Mar, 10:00/);
  assert.match(got, /^0 kWh of 60 asked/);
  assert.ok(told.startsWith(`Draw up to ${setPoints[1].powerKw} kW`), told);
  assert.match(outlook, /^Probably not/);

  await update({ now: at('08:30'), netKw: 70, vehicles: [patient, hurried].map((vehicle) => ({ ...vehicle, powerKw: 0 })) });
  await headline(page, 'The site is over its limit');
  await text(page, 'The meter reads 70 kW, against a limit of 50 kW. It stays 20 kW over');
  await text(page, '1 vehicle asked for energy and took none');
  await text(page, `${(await service.call(path)).state.month.bill.toFixed(2)} EUR`);
  await audit(page, 'site');

  await update({ now: at('08:45'), vehicles: [] });
  await headline(page, 'The meter is silent');
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Ended stays (CSV)').click()]);
  assert.equal(readFileSync(await file.path(), 'utf8').trim().split('\n').length, 1 + 2);

  await button(page, 'Rename').click();
  await field(page, 'New name').fill('North yard');
  await button(page, 'Save the name').click();
  await heading(page, 'North yard');
  assert.equal((await service.call(path)).site.importLimitKw, 50);
  await button(page, 'Delete').click();
  await button(page, 'Delete the site and its past').click();
  await heading(page, 'Live sites');
  assert.equal((await service.send(path)).status, 404);
});

onPage('a site that is not heard from, or a service that is lost, never looks well', async (page, go) => {
  const { path, update } = await openYard(service, { clock: 'wall' });
  await update({ now: new Date(Date.now() - 3_600_000).toISOString(), netKw: 20, vehicles: [{ id: 'car' }] });
  await go('sites');
  await text(page, 'Updates have stopped');
  await audit(page, 'sites');

  await page.route('**/events', (route) => route.abort());
  await go(path);
  await headline(page, 'This page has lost the service');
  await page.unroute('**/events');
  await headline(page, 'Updates have stopped');
  assert.equal((await cells(page, 'car')).at(-1), 'Unknown');

  await fetch(`${service.url}/api/v1/${path}`, { method: 'DELETE' });
  await text(page, 'This site has been deleted.');
});

onPage('the demo runs a real site, pauses, goes on after a reload, and leaves nothing behind', async (page, go) => {
  const demos = async (list) => (await service.call(list)).items.filter(({ name }) => name.startsWith('Demo'));
  const old = await openYard(service, { name: 'Demo: an office on a made-up day' });
  await go('sites');
  await button(page, 'Play the demo').click();
  await page.getByRole('row', { name: /Car 1.*Draw up to/ }).waitFor();
  await button(page, 'Pause').click();
  assert.equal((await service.send(old.path)).status, 404);
  assert.deepEqual(await demos('instances'), []);

  await page.reload();
  await button(page, 'Play').waitFor();
  await audit(page, 'demo');
  const [{ id }] = await demos('sites');
  const { state } = await service.call(`sites/${id}`);
  const [next] = await Promise.all([page.waitForRequest('**/updates?wait=true'), button(page, 'Play').click()]);
  assert.deepEqual(next.postDataJSON(), nextUpdate(state));

  await button(page, 'Stop and delete').click();
  await heading(page, 'Live sites');
  assert.deepEqual(await demos('sites'), []);
});

test("the demo's day ends with every car gone, and its cars take less than they ask for", () => {
  const cars = new Map();
  let last = null;
  for (let update; (update = nextUpdate(last));) {
    update.vehicles.forEach((car) => cars.set(car.id, car));
    last = { now: update.now, vehicles: update.vehicles.map((car) => ({ ...car, setPoint: { powerKw: 11 } })) };
  }

  const { gotKwh, wantedKwh } = demoOutcome([...cars.values()]);
  assert.deepEqual(last.vehicles, []);
  assert.ok(gotKwh > 0 && Math.abs(gotKwh - wantedKwh) < 1e-6);
  assert.ok([...cars.values()].every((car) => car.deliveredKwh < car.requestedKwh));
});
