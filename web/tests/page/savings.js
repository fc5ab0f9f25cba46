import assert from 'node:assert/strict';
import { audit, button, cells, drop, faultAt, field, link, onPage, paste, service, shownJob, solved, text } from './browser.js';
import { office, quickly, tariff } from './lots.js';

const headline = (page) => page.locator('.headline').innerText();

onPage('typed prices and a demand charge give a saving against uncontrolled charging', async (page, go) => {
  await go(`instances/${(await service.call('instances', office)).id}`);
  await link(page, 'add prices').click();
  await field(page, 'Currency').fill('EUR');
  await field(page, 'Goal').selectOption({ label: 'The lowest bill' });
  await button(page, 'Save and solve').click();
  assert.equal(await faultAt(page, 'Goal'), 'The lowest bill needs prices.');
  await button(page, 'Add a price').click();
  await paste(page, 'From, price 1', [['07:00', '0.40'], ['12:00', '0.10']]);
  await button(page, 'Add a demand charge').click();
  await page.keyboard.type('3');
  await field(page, 'Days in a bill').fill('10');
  await button(page, 'Save and solve').click();
  await solved(page);

  // 20 kWh move from 0.40 to 0.10, and the peak falls from 40 to 25 kW. Eight hours bear a thirtieth of 3 a kW.
  assert.equal(await headline(page), 'Saves 7.50 EUR');
  assert.deepEqual(await cells(page, 'Demand charges'), ['Demand charges', '4.00', '2.50', '2.50']);
  await audit(page, 'saving');
});

onPage('a dropped tariff fills the tables', async (page, go) => {
  const schedule = Array(12).fill(Array.from({ length: 24 }, (_, hour) => Number(hour >= 10 && hour < 13)));
  const utility = {
    energyratestructure: [[{ rate: 0.1 }], [{ rate: 0.3, adj: 0.02 }]], energyweekdayschedule: schedule, energyweekendschedule: schedule,
    demandratestructure: [[{ rate: 0 }], [{ rate: 12 }]], demandweekdayschedule: schedule, demandweekendschedule: schedule,
  };
  await go(`edit/${(await service.call('instances', office)).id}`);
  await drop(page, 'Tariff or price file', 'notes.json', '{"energyratestructure": 3}');
  await page.locator('.drop .fault', { hasText: 'notes.json' }).waitFor();
  await drop(page, 'Tariff or price file', 'utility.json', JSON.stringify(utility));
  assert.equal(await field(page, 'Hours, demand charge 1').inputValue(), '10:00-13:00');
  await field(page, 'Goal').selectOption('cost');
  await button(page, 'Save and solve').click();
  await solved(page);

  const { importPricePerKwh, demandCharges, billingDays, rates } = (await shownJob(page)).instance.tariff;
  assert.deepEqual([rates.length, demandCharges[0].to, demandCharges[0].monthly, demandCharges[0].onTheClock], [2, '13:00', true, true]);
  assert.deepEqual([importPricePerKwh, demandCharges[0].pricePerKw, billingDays], [[0.1, 0.1, 0.32, 0.32, 0.32, 0.1, 0.1, 0.1], 12, 30]);
});

onPage("the headline is in each goal's terms, and a morning that does not fall has no cut", async (page, go) => {
  const instance = {
    ...office,
    tariff,
    baseLoadKw: [20, 20.2, 20.1, 20.3, 20, 20, 20, 20],
    co2GramsPerKwh: [500, 500, 500, 500, 100, 100, 100, 100],
    targetKw: [20, 20.2, 20.1, 20.3, 25, 25, 25, 25],
  };
  const expected = {
    peak: 'Lowers the peak by 17.4 kW',
    emissions: 'Avoids 8 kg of CO₂',
    tracking: 'Keeps 100.0% closer to the target',
    ramp: 'Cuts ramping by 100.0%',
  };
  for (const [objective, words] of Object.entries(expected)) {
    await go(await service.solve({ instance, options: quickly(objective) }));
    await page.getByText(words, { exact: true }).waitFor();
    assert.equal(await page.getByText(/morning/i).filter({ visible: true }).count(), 0);
  }

  const discharging = { ...instance, batteryCostPerKwh: 150, station: { maxChargeKw: 10, maxDischargeKw: 10 } };
  await go(await service.solve({ instance: discharging, options: quickly('cost') }));
  await text(page, 'the cheapest');
  const { points, cheapestIndex, baselines } = (await shownJob(page)).front;
  const { bill, degradationCost } = points[cheapestIndex].metrics;
  const saved = (baselines.uncontrolled.bill - bill).toFixed(2);
  assert.equal(await headline(page), `Saves ${saved} EUR, of which drivers are owed ${degradationCost.toFixed(2)}`);
});
