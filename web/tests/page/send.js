import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { audit, button, faultAt, field, heading, link, onPage, service, text } from './browser.js';
import { office, quickly, tariff } from './lots.js';

onPage('a plan is sent in the chosen OCPP version and unit, with its warnings in view', async (page, go) => {
  const instance = { ...office, tariff, station: { maxChargeKw: 10, maxDischargeKw: 10 } };
  const job = await service.solve({ instance, options: quickly('cost') });
  await go(`${job}?point=3`);
  await link(page, /^Send$/).click();
  await heading(page, '4 charging profiles');
  await page.getByRole('row', { name: 'Fallback ada all' }).waitFor();
  await audit(page, 'send-safe');
  await field(page, 'Stack level 0').selectOption('only');
  await field(page, 'OCPP version').selectOption('1.6');
  await text(page, 'planned to discharge, which OCPP 1.6 cannot express');
  await heading(page, '2 charging profiles');

  await field(page, 'OCPP version').selectOption('2.1');
  await field(page, 'Written for').selectOption('none');
  await field(page, 'Unit').selectOption('Watts');
  await text(page, '2 vehicles have no “Connector number”');
  await text(page, /^-[\d,]+ to [\d,]+ W$/);

  await field(page, 'OCPP version').selectOption('1.6');
  await text(page, 'This plan discharges, and only OCPP 2.1');
  await button(page, 'Use the plan that only charges').click();
  await field(page, 'Unit').selectOption('Amperes');
  await field(page, 'Volts, phase to neutral').fill('-5');
  assert.match(await faultAt(page, 'Volts, phase to neutral'), /-5 is not allowed/);
  await field(page, 'Volts, phase to neutral').fill('240');
  await field(page, 'Most steps in a profile').fill('2');
  await text(page, 'Send new profiles by');
  await field(page, 'Begin at').fill('12:00');
  await page.getByRole('row', { name: 'ada – 1 12:00' }).waitFor();
  await page.reload();
  await text(page, /^0 to [\d.]+ A$/);
  await audit(page, 'send');

  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download the requests').click()]);
  assert.equal(file.suggestedFilename(), 'ocpp-1.6-g2v.json');
  assert.deepEqual(
    JSON.parse(readFileSync(await file.path())),
    await service.call(`${job}/schedules/g2v/ocpp?version=1.6&unit=A&volts=240&phases=3&maxPeriods=2&from=2024-06-03T10:00Z`));
  await link(page, 'Run the day').click();
  assert.equal(await field(page, 'The chargers have followed').inputValue(), 'g2v');
});
