/** The example's bridge between the service and chargers, over real WebSockets, with every message checked against OCPP's schemas. */

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { cpSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { after, test } from 'node:test';
import { RPCClient } from 'ocpp-rpc';
import { root, startService } from './service.js';

const HOUR_MS = 3_600_000;
const KW_PER_AMPERE = 0.69;
const LIMIT_KW = 14;

/** Under web/, the copy finds the pinned ocpp-rpc. */
const folder = `${root}/web/generated/ocpp-bridge`;
cpSync(`${root}/examples/ocpp-bridge`, folder, { recursive: true });
const { strict } = await import(`${folder}/strict.js`);

const service = await startService();
after(() => service.stop());

/** The plan begins at the next hour but one, so the test sees all of it whenever it runs. */
const start = (Math.floor(Date.now() / HOUR_MS) + 2) * HOUR_MS;
const at = (hours) => new Date(start + hours * HOUR_MS).toISOString();
const versions = ['1.6', '2.0.1', '2.1'];

/** A charger that takes only what the strictest stacks do. */
async function connect(endpoint, version) {
  const client = new RPCClient({ endpoint, identity: `cp${version}`, protocols: [`ocpp${version}`], ...strict, reconnect: false });
  const held = new Map();
  client.handle('ClearChargingProfile', ({ params }) =>
    ({ status: held.delete(params.id ?? params.chargingProfileId) ? 'Accepted' : 'Unknown' }));
  client.handle('SetChargingProfile', ({ params }) => {
    const { id, chargingProfileId, stackLevel, chargingSchedule } = params.csChargingProfiles ?? params.chargingProfile;
    const [{ startSchedule, chargingRateUnit, chargingSchedulePeriod: periods }] = [chargingSchedule].flat();
    const fits = chargingRateUnit === 'A' && periods.length <= 24 && stackLevel <= 8 && !(version === '2.0.1' && held.has(id))
      && periods.every(({ limit }) => Number.isInteger(limit) && (limit === 0 || limit >= 6));
    if (fits) held.set(id ?? chargingProfileId, { stackLevel, begins: Date.parse(startSchedule), periods });
    return { status: fits ? 'Accepted' : 'Rejected' };
  });
  await client.connect();
  await client.call('BootNotification', version === '1.6'
    ? { chargePointVendor: 'test', chargePointModel: 'strict' }
    : { reason: 'PowerUp', chargingStation: { vendorName: 'test', model: 'strict' } });

  function kw(minute) {
    const now = start + minute * 60_000;
    const [top] = [...held.values()].filter(({ begins }) => begins <= now).sort((a, b) => b.stackLevel - a.stackLevel);
    return top ? KW_PER_AMPERE * top.periods.findLast(({ startPeriod }) => top.begins + 1000 * startPeriod <= now).limit : Infinity;
  }
  return { client, kw };
}

test('chargers of each version take a plan and its re-plan through the bridge', { timeout: 120_000 }, async (context) => {
  const vehicles = versions.map((version) => ({
    id: version, chargerId: `cp${version}`, evseId: 1, volts: 230, phases: 3,
    arrival: at(0), departure: at(4), capacityKwh: 60, arrivalKwh: 10, requestedKwh: 12,
  }));
  const station = { maxChargeKw: 11, maxDischargeKw: 0, importLimitKw: LIMIT_KW };
  const job = await service.solve({
    instance: { start: at(0), periodMinutes: 30, baseLoadKw: [9, 5, 2, 2, 4, 4, 7, 9], station, vehicles },
    options: { degradationModel: 'rainflow', budgetsPpm: [0] },
  });

  const bridge = spawn(process.execPath, [`${folder}/bridge.js`, `${service.url}/api/v1/${job}/schedules/0`, '0']);
  context.after(() => bridge.kill());
  let errors = '';
  bridge.stderr.on('data', (text) => (errors += text));
  const lines = on(createInterface(bridge.stdout), 'line');
  const nextLine = async () => (await lines.next()).value[0];
  async function sentTo(count) {
    for (let i = 0; i < count; i++) assert.match(await nextLine(), /holds/);
  }

  const endpoint = /ws:\S+/.exec(await nextLine())[0];
  const chargers = [];
  for (const version of versions) {
    chargers.push(await connect(endpoint, version));
    await sentTo(chargers.length);
  }
  context.after(() => Promise.all(chargers.map(({ client }) => client.close())));

  async function compareWith(plan, fromMinute) {
    const minutes = Array.from({ length: 300 - fromMinute }, (_, i) => fromMinute + i);
    assert.ok(minutes.every((minute) => chargers.reduce((sum, { kw }) => sum + kw(minute), 0) <= LIMIT_KW));
    const planned = (await service.call(`${plan}/schedules/0`)).vehicles;
    for (const [i, { kw }] of chargers.entries()) {
      const powers = planned.find(({ id }) => id === versions[i])?.powerKw ?? [];
      const plannedKwh = powers.slice(fromMinute / 30).reduce((sum, each) => sum + each / 2, 0);
      const givenKwh = minutes.filter((minute) => minute < 240).reduce((sum, minute) => sum + kw(minute) / 60, 0);
      assert.ok(Math.abs(givenKwh - plannedKwh) < 0.5, `${versions[i]} gets ${givenKwh} of ${plannedKwh} kWh`);
    }
  }
  await compareWith(job, 0);

  const replan = `jobs/${(await service.call(`${job}/replan`, { now: at(1), schedule: '0', removeVehicles: ['1.6'] })).id}`;
  await (await service.send(`${replan}/events`)).text();
  bridge.stdin.write(`${service.url}/api/v1/${replan}/schedules/0\n`);
  await sentTo(chargers.length);
  await compareWith(replan, 60);
  assert.doesNotMatch(errors, /answered|Error/);
});
