/**
 * A small OCPP central system that keeps its chargers on one schedule of the service.
 *
 *   npm install
 *   node bridge.js http://127.0.0.1:5080/api/v1/jobs/JOB/schedules/knee [PORT] [HOST]
 *
 * Chargers connect to ws://HOST:PORT/CHARGER_ID. After a re-plan, type the new schedule's address and press Enter.
 * V2G_API_KEY is sent as X-Api-Key. No charger is authenticated and no transaction is handled, so HOST is loopback unless it is given.
 * In a central system of your own, send() and refresh() are all that is needed.
 */

import { createInterface } from 'node:readline';
import { RPCServer } from 'ocpp-rpc';
import { strict } from './strict.js';

const RESEND_AHEAD_MS = 60_000;
const RETRY_MS = 10_000;
const LONGEST_WAIT_MS = 24 * 3_600_000;
const HEARTBEAT_SECONDS = 300;

const [first, port = '9000', host = '127.0.0.1'] = process.argv.slice(2);
if (!first) {
  console.error('Usage: node bridge.js SCHEDULE_URL [PORT] [HOST]');
  process.exit(2);
}

/** By their ids, those that have booted. */
const chargers = new Map();
let schedule = first;
let timer;
let queue = Promise.resolve();

const idToClear = ({ request }) => request.id ?? request.chargingProfileId;
const idToSet = ({ request }) => request.csChargingProfiles?.chargingProfileId ?? request.chargingProfile.id;

/** A profile that is set again is cleared just before that, so that the charger is never without both its plan and its fallback. */
async function send(charger, answer) {
  const own = (calls) => calls.filter(({ chargerId }) => chargerId === charger.identity);
  const [clear, profiles] = [own(answer.clear), own(answer.profiles)];
  const clearAll = async (calls) => {
    for (const { request } of calls) await charger.call('ClearChargingProfile', request);
  };

  await clearAll(clear.filter((call) => !profiles.map(idToSet).includes(idToClear(call))));
  for (const profile of profiles) {
    await clearAll(clear.filter((call) => idToClear(call) === idToSet(profile)));
    const { status } = await charger.call('SetChargingProfile', profile.request);
    if (status !== 'Accepted') throw new Error(`${charger.identity} answered ${status} to profile ${idToSet(profile)}.`);
  }
  console.log(`${charger.identity} holds ${profiles.length} profiles.`);
}

async function profilesFor(version, from) {
  const query = new URLSearchParams({ version, preset: 'safe', from: from.toISOString() });
  const headers = process.env.V2G_API_KEY ? { 'X-Api-Key': process.env.V2G_API_KEY } : {};
  const response = await fetch(`${schedule}/ocpp?${query}`, { headers });
  if (!response.ok) throw new Error(`The service answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/** All chargers get profiles from the same moment, so that all would fall back together. Returns how long they last. */
async function refresh() {
  const [now, connected] = [new Date(), [...chargers.values()]];
  const waits = [LONGEST_WAIT_MS];
  const failed = (error) => {
    console.error(error.message);
    waits.push(RETRY_MS);
  };

  for (const protocol of new Set(connected.map((charger) => charger.protocol))) {
    const answer = await profilesFor(protocol.replace('ocpp', ''), now).catch(failed);
    if (!answer) continue;
    for (const { message } of answer.warnings) console.warn(message);
    await Promise.all(connected.filter((each) => each.protocol === protocol).map((each) => send(each, answer).catch(failed)));
    if (answer.resendBy) waits.push(Math.max(RETRY_MS, Date.parse(answer.resendBy) - RESEND_AHEAD_MS - Date.now()));
  }
  return Math.min(...waits);
}

function refreshSoon() {
  queue = queue.then(refresh).then((waitMs) => {
    clearTimeout(timer);
    timer = setTimeout(refreshSoon, waitMs);
  });
}

const server = new RPCServer({ protocols: ['ocpp2.1', 'ocpp2.0.1', 'ocpp1.6'], ...strict });
server.on('client', (charger) => {
  const currentTime = () => new Date().toISOString();
  charger.handle('Heartbeat', () => ({ currentTime: currentTime() }));
  charger.handle('StatusNotification', () => ({}));
  charger.handle('BootNotification', ({ reply }) => {
    reply({ status: 'Accepted', interval: HEARTBEAT_SECONDS, currentTime: currentTime() });
    chargers.set(charger.identity, charger);
    setImmediate(refreshSoon);
  });
  charger.on('close', () => chargers.get(charger.identity) === charger && chargers.delete(charger.identity));
});

const listening = await server.listen(Number(port), host);
console.log(`Listening at ws://${host}:${listening.address().port}`);
createInterface(process.stdin).on('line', (address) => {
  schedule = address.trim() || schedule;
  refreshSoon();
});
