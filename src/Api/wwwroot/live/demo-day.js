/** A made-up office: its site, its past weeks, and one day of its meter and its cars. The same seed always gives the same day. */

/** @import { Schemas } from '../api.js' */

export const DEMO_NAME = 'Demo: an office on a made-up day';

const HOUR_MS = 3_600_000;
const TIME_ZONE = 'America/Los_Angeles';

/** Hours are counted from this midnight, a Tuesday's. The clocks do not change in the weeks before it. */
const MIDNIGHT = Date.parse('2025-06-03T00:00:00-07:00');
const WEEKDAY = 2;
const [FIRST_HOUR, LAST_HOUR, STEP_MINUTES] = [7, 19, 5];
const [PAST_DAYS, PERIOD_MINUTES] = [14, 15];

const [LIMIT_KW, MARGIN_KW, CHARGER_KW, LEAST_KW] = [110, 5, 11, 1.4];
const [NIGHT_KW, OFFICE_KW, SOLAR_KW] = [28, 55, 45];

const [STAFF, VISITORS] = [14, 4];

/** Each car is drawn evenly from these ranges. A driver asks for a multiple of what the car will take. */
const staff = { arrival: [7.1, 10.5], stay: [6.5, 8.4], kwh: [8, 28], asksTimes: [1.1, 1.6], errsByHours: [-1, 0.5] };
const visitors = { ...staff, arrival: [13, 15.9], stay: [2, 3], kwh: [8, 16] };

/** The office opens, and the sun shines, between these hours. */
const [OFFICE_HOURS, SUN_HOURS] = [[5, 21], [6, 20]];

/** Load wavers by up to this share, and clouds take up to this share of the sun. */
const [WAVER, CLOUD] = [0.08, 0.4];

/** @param {number} hour */
const timeAt = (hour) => new Date(MIDNIGHT + Math.round(hour * 60) * 60_000).toISOString();

/** @param {string} time */
const hourOf = (time) => (Date.parse(time) - MIDNIGHT) / HOUR_MS;

/** @param {number[]} seed Whole numbers, which are hashed to a number from 0 to 1. */
function chance(...seed) {
  const [multiplier, shift, range] = [0x45d9f3b, 16, 2 ** 32];
  /** @param {number} bits */
  const mix = (bits) => Math.imul(bits ^ (bits >>> shift), multiplier);
  return (seed.reduce((bits, part) => mix(mix(bits + part)), multiplier) >>> 0) / range;
}

/** @param {number} day From the demo's own, which is 0. */
const isWorkday = (day) => ![0, 6].includes((((WEEKDAY + day) % 7) + 7) % 7);

/** @param {number} hour The building's load and its solar, in kW. */
function powersAt(hour) {
  const [whole, day] = [Math.floor(hour), Math.floor(hour / 24)];
  /** @param {number[]} hours */
  const arch = ([from, to]) => Math.sin(Math.PI * Math.min(1, Math.max(0, (hour - 24 * day - from) / (to - from))));
  /** @param {number} kind */
  const drift = (kind) => chance(kind, whole) * (1 - hour + whole) + chance(kind, whole + 1) * (hour - whole);
  return {
    loadKw: (NIGHT_KW + (isWorkday(day) ? OFFICE_KW * Math.sqrt(arch(OFFICE_HOURS)) : 0)) * (1 + WAVER * (2 * drift(1) - 1)),
    solarKw: SOLAR_KW * arch(SUN_HOURS) ** 2 * (1 - CLOUD * drift(2)),
  };
}

/** @param {number} day */
const carsOf = (day) => Array.from({ length: isWorkday(day) ? STAFF + VISITORS : 0 }, (_, car) => {
  const [arrival, stay, kwh, asksTimes, errsByHours] =
    Object.values(car < STAFF ? staff : visitors).map(([least, most], trait) => least + (most - least) * chance(day, car, trait));
  const [comes, leaves] = [24 * day + arrival, 24 * day + arrival + stay];
  return { comes, leaves, kwh, asksKwh: Math.round(kwh * asksTimes), saysLeaves: Math.round(2 * (leaves + errsByHours)) / 2 };
}).sort((a, b) => a.comes - b.comes).map((car, i) => ({ ...car, id: `Car ${i + 1}` }));

const station = { maxChargeKw: CHARGER_KW, minChargeKw: LEAST_KW };

export const demoSite = {
  name: DEMO_NAME,
  timeZone: TIME_ZONE,
  clock: 'caller',
  horizonHours: 12,
  station,
  site: { importLimitKw: LIMIT_KW },
  marginKw: MARGIN_KW,
  tariff: {
    currency: 'USD',
    rates: [{ importPricePerKwh: 0.16 }, { from: '10:00', to: '15:00', importPricePerKwh: 0.11 },
      { from: '16:00', to: '21:00', importPricePerKwh: 0.38 }],
    demandCharges: [{ name: 'any time', pricePerKw: 18 }],
  },
};

/** The weeks before the day, with what drivers declared, as an instance to learn from. */
export function demoHistory() {
  const perHour = 60 / PERIOD_MINUTES;
  const powers = Array.from({ length: PAST_DAYS * 24 * perHour }, (_, period) => powersAt((period + 0.5) / perHour - 24 * PAST_DAYS));
  const days = Array.from({ length: PAST_DAYS }, (_, i) => i - PAST_DAYS);
  const cars = days.flatMap(carsOf);
  /** @type {(i: number, comes: number, leaves: number, kwh: number) => Schemas['Vehicle']} */
  const stay = (i, comes, leaves, kwh) =>
    ({ id: `stay-${i}`, arrival: timeAt(comes), departure: timeAt(leaves), capacityKwh: kwh, arrivalKwh: 0, requestedKwh: kwh });
  return {
    name: DEMO_NAME,
    start: timeAt(-24 * PAST_DAYS),
    timeZone: TIME_ZONE,
    periodMinutes: PERIOD_MINUTES,
    baseLoadKw: powers.map(({ loadKw }) => loadKw),
    solarKw: powers.map(({ solarKw }) => solarKw),
    station,
    vehicles: cars.map(({ comes, leaves, kwh }, i) => stay(i, comes, leaves, kwh)),
    expectedVehicles: cars.map(({ comes, saysLeaves, asksKwh }, i) => stay(i, comes, saysLeaves, asksKwh)),
  };
}

/** @param {string} now How much of the day has been played by then, from 0 to 1. */
export const sharePlayed = (now) => (hourOf(now) - FIRST_HOUR) / (LAST_HOUR - FIRST_HOUR);

/** @typedef {{now: string, vehicles: {id: string, deliveredKwh: number, setPoint: {powerKw: number}}[]}} Moment */

/**
 * What the site reports one step later, its cars having drawn what they were told until they were full. Null once the day is over.
 * @param {Moment | null} last
 */
export function nextUpdate(last) {
  if (last && sharePlayed(last.now) >= 1) return null;
  const stepHours = STEP_MINUTES / 60;
  const hour = last ? hourOf(last.now) + stepHours : FIRST_HOUR;
  const vehicles = carsOf(0).filter(({ comes, leaves }) => comes <= hour && hour < leaves).map(({ id, kwh, asksKwh, saysLeaves }) => {
    const before = last?.vehicles.find((vehicle) => vehicle.id === id);
    const toldKw = before?.setPoint.powerKw ?? 0;
    const deliveredKwh = Math.min(kwh, (before?.deliveredKwh ?? 0) + toldKw * stepHours);
    return { id, departure: timeAt(saysLeaves), requestedKwh: asksKwh, deliveredKwh, powerKw: deliveredKwh < kwh ? toldKw : 0 };
  });
  const { loadKw, solarKw } = powersAt(hour);
  return { now: timeAt(hour), netKw: vehicles.reduce((kw, { powerKw }) => kw + powerKw, loadKw - solarKw), vehicles };
}

/** @param {Schemas['PastSession'][]} sessions The day's. The service cannot know what the cars truly wanted, but their maker does. */
export const demoOutcome = (sessions) => ({
  cars: sessions.length,
  gotKwh: sessions.reduce((sum, { deliveredKwh }) => sum + deliveredKwh, 0),
  wantedKwh: carsOf(0).reduce((sum, { kwh }) => sum + kwh, 0),
});
