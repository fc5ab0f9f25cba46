import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { root } from '../service.js';
import { audit, button, faultAt, field, heading, link, onPage, paste, service, shownJob, solved, text } from './browser.js';
import { needy } from './lots.js';

onPage('a site is described with no file, and faults show at their fields', async (page, go) => {
  await go();
  await link(page, 'Workplace').waitFor();
  await audit(page, 'home');
  await link(page, 'Workplace').click();
  await field(page, 'Name').fill('Harbour office');
  await field(page, 'Starts').fill('2025-06-03T00:00');
  await field(page, 'Time zone').fill('Europe/Berlin');
  await field(page, 'Period (minutes)').fill('60');
  await paste(page, 'Vehicle, vehicle 1', [
    ['Name', 'Battery (kWh)', 'Arrives', 'Leaves', 'On arrival (kWh)', 'Asks for (kWh)', 'Circuit', 'Colour'],
    ['van', '80', '7:30 AM', '03.06.2025 18:00', '40', '12,5', 'Yard', 'red'],
    ['pool', '50', '08:00', 'teatime', '70', '10', 'Shed', 'blue'],
  ]);
  await text(page, 'Pasted 2 rows. Left out, since no column is headed so: Colour.');
  await button(page, 'Add a trip').click();
  await paste(page, 'Vehicle, trip 1', [['van', '10:00', '12:00', '15']]);
  await field(page, 'Charging efficiency (%)').fill('90');
  await field(page, 'Least charging power (kW)').fill('4.2');
  await field(page, 'Draws (kW), circuit 2').fill('6');
  await button(page, 'Add a timed limit').click();
  await paste(page, 'On, timed limit 1', [['chargers', '13:00', '15:00', '5']]);

  await button(page, 'Save and solve').click();
  assert.match(await faultAt(page, 'Leaves, vehicle 2'), /“teatime” is not a time/);
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.type('17:00');
  await button(page, 'Save and solve').click();
  assert.match(await faultAt(page, 'On arrival (kWh), vehicle 2'), /from 0 to 50 \(at most “Battery”\)/);
  assert.match(await faultAt(page, 'Circuit, vehicle 2'), /Shed/);
  await audit(page, 'editor');
  await page.reload();
  await field(page, 'On arrival (kWh), vehicle 2').fill('20');
  await field(page, 'Circuit, vehicle 2').fill('Garage');
  await button(page, 'Save and solve').click();

  await solved(page);
  await heading(page, 'Harbour office');
  await page.getByRole('img', { name: 'Circuit Yard: its load against its limit' }).waitFor();
  await text(page, /What binds.*Circuit Yard/);
  const { job, instance: { vehicles: [van, pool], station, circuits } } = await shownJob(page);
  const at = (time) => `2025-06-03T${time}:00+02:00`;
  assert.deepEqual([van.arrival, van.departure, van.requestedKwh, pool.arrivalKwh], [at('07:30'), at('18:00'), 12.5, 20]);
  assert.deepEqual(van.trips, [{ departure: at('10:00'), arrival: at('12:00'), kwh: 15 }]);
  assert.deepEqual(station.timedLimits, [{ start: at('13:00'), end: at('15:00'), importLimitKw: 5, exportLimitKw: null }]);
  assert.deepEqual([station.chargeEfficiency, station.minChargeKw, circuits[1].importLimitKw], [0.9, 4.2, 6]);
  assert.equal(job.options.degradationModel, 'rainflow');
});

onPage('every site to start from keeps its promises and saves money as it is', async (page, go) => {
  for (const template of ['workplace', 'homes', 'depot']) {
    await go(`edit?template=${template}`);
    await field(page, 'Period (minutes)').fill('30');
    await button(page, 'Save and solve').click();
    await solved(page);

    const { front, instance } = await shownJob(page);
    assert.deepEqual([front.shortfalls, instance.warnings], [[], []]);
    assert.match(await page.locator('.headline').innerText(), /^Saves \d/);
    if (template === 'depot') await audit(page, template);
  }
});

/** What a lot means, without its labels: times as instants, and a demand charge's hours as the periods that they cover. */
function comparable(instance) {
  const starts = instance.baseLoadKw.map((_, period) => Date.parse(instance.start) + period * instance.periodMinutes * 60_000);
  const covers = (ranges, at) => !ranges?.length || ranges.some(({ start, end }) => Date.parse(start) <= at && at < Date.parse(end));
  const [timeZone, offset] = [instance.timeZone ?? 'UTC', Date.parse(`${instance.start.slice(0, 19)}Z`) - starts[0]];
  const clock = (at) => new Date(instance.timeZone ? at : at + offset).toLocaleTimeString('en-GB', { timeZone, timeStyle: 'short' });
  const charges = instance.tariff?.demandCharges?.map(({ during, from, to, ...charge }) => ({
    ...charge,
    onTheClock: charge.onTheClock ?? true,
    during: starts.map((at) => covers(during, at) && (from ?? '00:00') <= clock(at) && clock(at) < (to ?? '24:00')),
  }));
  const lot = { ...instance, id: 0, createdAt: 0, name: 0, warnings: 0, tariff: { ...instance.tariff, demandCharges: charges } };
  return JSON.parse(JSON.stringify(lot, (_, value) => {
    if (typeof value === 'number') return Number(value.toFixed(6));
    if (/^\d{4}-\d\d-\d\dT/.test(value)) return Date.parse(value);
    return value === null || value?.length === 0 ? undefined : value;
  }));
}

onPage('a copy that is saved unchanged is the same lot', async (page, go) => {
  const sites = ['bills/office', 'fleets/buses-with-runs', 'limits/eight-lots'].map((name) => `benchmarks/sites/${name}`);
  const lots = [...sites, 'tests/cases/clocks-go-forward'].map((path) => JSON.parse(readFileSync(`${root}/${path}.json`)).instance);
  for (const lot of [...lots, needy]) {
    const original = await service.call('instances', lot);
    await go(`edit/${original.id}`);
    await button(page, 'Save only').click();
    await heading(page, ', changed');

    assert.deepEqual(comparable(await service.call(page.url().split('#/')[1])), comparable(original));
  }
});
