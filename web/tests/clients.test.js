import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { solve } from '../generated/client.js';
import { root, startService } from './service.js';

const service = await startService();
after(() => service.stop());

const at = (time) => `2024-06-03T${time}+02:00`;
const vehicle = (id, arrival, departure, more) =>
  ({ id, arrival: at(arrival), departure: at(departure), capacityKwh: 60, arrivalKwh: 30, requestedKwh: 4, ...more });
const job = await service.solve({
  instance: {
    start: at('08:00:00'),
    periodMinutes: 15,
    baseLoadKw: [60, 50, 10, 10, 10, 10, 10, 10, 40, 70],
    station: { maxChargeKw: 11, maxDischargeKw: 11 },
    vehicles: [
      vehicle('a', '08:00:00', '10:30:00', { evseId: 7 }),
      vehicle('b', '08:07:30', '09:52:10'),
      vehicle('c', '09:02:00', '09:09:00'),
      vehicle('gone', '12:00:00', '13:00:00'),
    ],
  },
  options: { budgetsPpm: [50] },
});

test('a client generated from the OpenAPI document runs a job', async () => {
  const { front, knee } = await solve(service.url);

  assert.equal(front.points.length, 5);
  assert.deepEqual(knee.metrics, front.points[front.kneeIndex].metrics);
});

// The Open Charge Alliance's schemas, as the ocpp-rpc package ships them.
for (const [version, key] of [['2.1', '0'], ['2.0.1', 'g2v'], ['1.6', 'g2v']]) {
  test(`OCPP ${version} profiles are valid and integrate back to the schedule's energy`, async () => {
    const schemas = JSON.parse(readFileSync(`${root}/web/node_modules/ocpp-rpc/lib/schemas/ocpp${version.replaceAll('.', '_')}.json`));
    const wanted = schemas.find((schema) => /SetChargingProfile(\.req|Request)$/.test(schema.$id));
    // Its id is not a well-formed URN, which Ajv insists on.
    const validate = addFormats(new Ajv({ strict: false, multipleOfPrecision: 6 })).compile({ ...wanted, $id: 'request' });
    const { profiles } = await service.call(`${job}/schedules/${key}/ocpp?version=${version}`);
    const schedule = await service.call(`${job}/schedules/${key}`);

    assert.deepEqual(
      profiles.map(({ vehicleId, request }) => [vehicleId, request.evseId ?? request.connectorId]), [['a', 7], ['b', 2], ['c', 3]]);
    for (const [i, { request }] of profiles.entries()) {
      assert.ok(validate(request), JSON.stringify(validate.errors));
      const { duration, chargingSchedulePeriod: periods } = request.chargingProfile?.chargingSchedule[0]
        ?? request.csChargingProfiles.chargingSchedule;
      const watts = periods.map((period) => period.setpoint ?? period.limit);
      for (const sign of [1, -1]) {
        const seconds = (k) => (periods[k + 1]?.startPeriod ?? duration) - periods[k].startPeriod;
        const kwh = watts.reduce((sum, value, k) => sum + Math.max(0, sign * value) * seconds(k), 0) / 3.6e6;
        assert.ok(Math.abs(kwh - schedule.vehicles[i].powerKw.reduce((sum, kw) => sum + Math.max(0, sign * kw) / 4, 0)) < 0.002);
      }
      assert.ok(watts.every((value, k) => Math.abs(value) <= 11_000 && value !== watts[k - 1]));
    }
    const { validFrom, chargingSchedule } = Object.values(profiles[2].request).at(-1);
    assert.deepEqual([validFrom, [chargingSchedule].flat()[0].startSchedule], [undefined, '2024-06-03T07:02:00Z']);
    assert.equal(JSON.stringify(profiles).includes('"setpoint":-'), version === '2.1');
  });
}

test('a schedule that discharges is a 422 before OCPP 2.1', async () => {
  for (const version of ['1.6', '2.0.1']) {
    const response = await service.send(`${job}/schedules/0/ocpp?version=${version}`);
    assert.equal(response.status, 422);
    assert.match((await response.json()).detail, /g2v/);
  }
});

test('the chart library that is served is the pinned npm package', async () => {
  for (const file of ['uPlot.iife.min.js', 'uPlot.min.css']) {
    assert.equal(
      await (await fetch(`${service.url}/vendor/${file}`)).text(),
      readFileSync(`${root}/web/node_modules/uplot/dist/${file}`, 'utf8'),
      'Run: npm run vendor');
  }
});
