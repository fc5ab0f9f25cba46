import assert from 'node:assert/strict';
import { audit, button, cells, faultAt, field, heading, link, onPage, paste, service, shownJob, solved, text } from './browser.js';
import { at, office, quickly, tariff } from './lots.js';

onPage('cars are marked late, gone and absent, a limit is lowered, and the re-plan says what changed', async (page, go) => {
  const vehicles = ['ada', 'bob', 'cy', 'dee'].map((id) => ({ ...office.vehicles[0], id }));
  vehicles[1].trips = [{ departure: at('13:00'), arrival: at('14:00'), kwh: 0 }];
  await go(await service.solve({ instance: { ...office, tariff, vehicles, site: { importLimitKw: 60 } }, options: quickly('cost') }));
  await link(page, 'Run the day').click();
  await field(page, 'Time now').fill('10:00');
  await field(page, 'News, ada').selectOption('Late');
  await field(page, 'News, bob').selectOption('Gone');
  await field(page, 'News, cy').selectOption('Absent');
  await field(page, 'Measured now (kWh), dee').fill('95');
  await field(page, 'Draws from now (kW), Grid connection').fill('24');
  await button(page, 'Re-plan').click();
  assert.match(await faultAt(page, 'At, ada'), /Say when/);
  await field(page, 'At, ada').fill('11:00');
  assert.match(await faultAt(page, 'Sets out, trip 1'), /On this trip bob returns after it leaves/);
  await button(page, 'Remove trip 1').click();
  await button(page, 'Re-plan').click();
  assert.match(await faultAt(page, 'Measured now (kWh), dee'), /not a percentage/);
  await audit(page, 'day');
  await field(page, 'Measured now (kWh), dee').fill('');
  await button(page, 'Re-plan').click();

  await solved(page);
  await heading(page, 'What changed');
  const lines = [
    'ada · Arrives: 08:00 → 11:00', 'bob · Leaves: 16:00 → 10:00', 'cy · taken out', 'No more trip of bob, 13:00–14:00',
    'New limit on grid, 10:00–16:00: draws 24 kW at most',
    'bob leaves with 30 kWh, not 40.', 'bob gets 10 kWh less than promised', 'What binds, in the shaded times: Grid connection',
  ];
  for (const line of lines) await text(page, line);
  assert.deepEqual(await cells(page, 'Delivered'), ['Delivered (kWh)', '40', '20', '−20']);
  await audit(page, 'replan');

  await link(page, 'Run the day').click();
  await field(page, 'Time now').fill('12:00');
  await field(page, 'Draws from now (kW), Grid connection').fill('40');
  await button(page, 'Add a vehicle').click();
  await paste(page, 'Vehicle, vehicle 1', [['visitor', '12:00', '15:00', '50', '10', '8']]);
  await button(page, 'Re-plan').click();
  await text(page, 'visitor · added');
  await solved(page);
  const { job, front } = await shownJob(page);
  assert.deepEqual([job.now, front.shortfalls.map(({ vehicleId }) => vehicleId)], [at('12:00'), ['bob']]);
  await link(page, /^Send$/).click();
  await text(page, /First clear the old profiles of .*cy/);
});
