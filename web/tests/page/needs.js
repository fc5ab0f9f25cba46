import assert from 'node:assert/strict';
import { audit, button, faultAt, field, link, onPage, paste, service, shownJob, solved, text } from './browser.js';
import { at, needy, office, quickly, tariff } from './lots.js';

onPage('needs and rates are typed, and the total cost is shown with its parts', async (page, go) => {
  await go(`edit/${(await service.call('instances', needy)).id}`);
  await field(page, 'Lines, vehicle 1').fill('L4');
  await field(page, 'Backup, vehicle 1').fill('maybe');
  await field(page, 'Months, rate 2').fill('Nov-Feb, 6');
  await field(page, 'Days, rate 2').fill('Funday');
  await field(page, 'Goal').selectOption('The lowest bill and wear together');
  await button(page, 'Save and solve').click();
  assert.deepEqual(
    await Promise.all(['Lines, vehicle 1', 'Backup, vehicle 1', 'Days, rate 2']
      .map(async (name) => (await faultAt(page, name)).split(',')[0])),
    ['Lines: Write lines such as L2', 'Backup: Write yes or no.', 'Days: Write days such as Mon-Fri']);
  await audit(page, 'editor-needs');
  await field(page, 'Lines, vehicle 1').fill('2+3');
  await field(page, 'Backup, vehicle 1').fill('');
  await field(page, 'Days, rate 2').fill('sun to tue');
  await button(page, 'Save and solve').click();
  await solved(page);

  const { instance: { vehicles, tariff: { rates } }, front: { points, baselines: { uncontrolled } } } = await shownJob(page);
  assert.deepEqual([vehicles[0].lines, rates[1].months, rates[1].weekdays], [[2, 3], [1, 2, 6, 11, 12], [1, 2, 7]]);
  const { value, degradationCost } = points.at(-1).metrics;
  const saved = (uncontrolled.bill - uncontrolled.storedWorth - value).toFixed(2);
  await text(page, `Saves ${saved} EUR, after paying drivers ${degradationCost.toFixed(2)} for wear`);
  for (const words of ['Solar turned down', 'Worth of energy stored', 'The bill itself is', 'Its fuse of 16 A']) await text(page, words);
  await audit(page, 'total-cost');
});

onPage('a re-plan takes a late trip, new needs, prices and forecasts', async (page, go) => {
  const vehicles = [{ ...office.vehicles[0], trips: [{ departure: at('10:00'), arrival: at('11:00'), kwh: 2 }] }, office.vehicles[1]];
  const demandCharges = [{ pricePerKw: 1, reachedKw: 10 }];
  await go(await service.solve({ instance: { ...office, tariff: { ...tariff, demandCharges }, vehicles }, options: quickly('cost') }));
  await link(page, 'Run the day').click();
  await field(page, 'Time now').fill('09:00');
  await field(page, 'News, ada').selectOption('Late');
  await field(page, 'At, ada').fill('10:30');
  await button(page, 'Re-plan').click();
  assert.match(await faultAt(page, 'Sets out, trip 1'), /On this trip ada sets out before it comes/);
  await paste(page, 'Sets out, trip 1', [['11:00', '12:00']]);
  await page.locator('#stays-more').click();
  await field(page, 'Leaves with (kWh), bob').fill('50');
  await page.locator('#limits-more').click();
  await field(page, 'Fuse (A), All chargers').fill('25');
  for (const part of ['Load and solar', 'Prices', 'Demand charges', 'Solar, volts and early charging']) {
    await page.getByText(part, { exact: true }).click();
  }
  await field(page, 'Multiply the load by').fill('1.5');
  await field(page, 'Drawn (per kWh), price 2').fill('0.2');
  await field(page, 'Price (per kW), demand charge 1').fill('2');
  await field(page, 'Charge early where it costs nothing').selectOption('Yes');
  await audit(page, 'day-outlook');
  await button(page, 'Re-plan').click();
  await solved(page);

  const { instance: { vehicles: [ada, bob], baseLoadKw, station, policy, tariff: prices } } = await shownJob(page);
  assert.deepEqual([ada.arrival, ada.trips], [at('10:30'), [{ departure: at('11:00'), arrival: at('12:00'), kwh: 2 }]]);
  assert.deepEqual([bob.departureKwh, station.maxAmps, station.timedLimits, policy.chargeEarly], [50, 25, null, true]);
  assert.deepEqual([baseLoadKw.slice(0, 2), prices.importPricePerKwh.slice(3, 5)], [[20, 30], [0.4, 0.2]]);
  assert.deepEqual([prices.demandCharges[0].pricePerKw, prices.demandCharges[0].reachedAt], [2, at('08:00')]);
});
