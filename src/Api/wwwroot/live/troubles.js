/** What is wrong at a live site, the gravest first. */

import { amount, count } from '../format.js';
import { plainly } from '../views/notices.js';
import { siteTime } from './outline.js';

/** @import { Schemas } from '../api.js' */
/** @import { Outline } from './outline.js' */

/** @typedef {{headline: string, detail: string}} Trouble */

/** Less than this above a limit is rounding. */
const SLACK_KW = 0.05;

const MOST_NAMED = 5;

/** @type {Record<string, ((message: string, state: Schemas['SiteStatus']) => Trouble) | undefined>} By a warning's code. */
const grave = {
  meterSilent: (message) => ({ headline: 'The meter is silent', detail: `${message} The true load is unknown.` }),
  limitPassedWithoutVehicles: (message, { netKw }) => ({
    headline: `A limit ${netKw === null ? 'may be' : 'is'} exceeded even without the vehicles`,
    detail: `${plainly({ code: '', message, path: null })} Charging less cannot mend that.`,
  }),
  planFailed: (message) => ({ headline: 'The last plan could not be made', detail: message }),
  noPlan: () => ({
    headline: 'Charging goes on without a plan',
    detail: 'There was none at the last update, so the vehicles share the free power equally, whatever it costs.',
  }),
  planStale: () => ({ headline: 'The plan is out of date', detail: 'No new one has come, so the vehicles follow an old one.' }),
};

/** @param {Schemas['SiteStatus']} state */
export const hasStopped = ({ warnings }) => warnings.some(({ code }) => code === 'updatesStopped');

/** @param {Schemas['SiteStatus']} state The warnings that are no trouble of their own. */
export const lesserWarnings = ({ warnings }) => warnings.filter(({ code }) => !grave[code] && code !== 'updatesStopped');

/**
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 * @returns {Trouble[]}
 */
function limitTroubles(site, { netKw, importLimitKw, headroomKw }) {
  const exportLimitKw = site.site?.exportLimitKw ?? Infinity;
  if (netKw === null) return [];
  if (-netKw > exportLimitKw + SLACK_KW) {
    const detail = `The meter reads ${amount(-netKw)} kW fed back, against a limit of ${amount(exportLimitKw)} kW.`;
    return [{ headline: 'The site feeds back more than its limit', detail }];
  }

  if (importLimitKw === null || netKw <= importLimitKw + SLACK_KW) return [];
  const stillOverKw = -(headroomKw ?? 0);
  const next = stillOverKw > SLACK_KW ? `It stays ${amount(stillOverKw)} kW over even if the chargers do as they are told.`
    : 'It comes back under once the chargers do as they are told.';
  const detail = `The meter reads ${amount(netKw)} kW, against a limit of ${amount(importLimitKw)} kW. ${next}`;
  return [{ headline: 'The site is over its limit', detail }];
}

/** @param {Schemas['VehicleStatus']} vehicle The service takes it for full, but its charger may as well be broken. */
export const takesNothing = ({ setPoint, deliveredKwh, requestedKwh }) =>
  setPoint.reason === 'full' && deliveredKwh === 0 && (requestedKwh ?? 0) > 0;

/**
 * @param {Schemas['VehicleStatus'][]} vehicles
 * @param {string} fault Follows their count.
 * @param {(names: string) => string} detail
 * @returns {Trouble[]}
 */
function vehicleTroubles(vehicles, fault, detail) {
  const ids = vehicles.map(({ id }) => `“${id}”`);
  const named = ids.length > MOST_NAMED ? [...ids.slice(0, MOST_NAMED), count(ids.length - MOST_NAMED, 'other')] : ids;
  const headline = `${count(ids.length, 'vehicle')} ${fault}`;
  return ids.length > 0 ? [{ headline, detail: detail(new Intl.ListFormat('en-GB').format(named)) }] : [];
}

/**
 * Those of the last update. Once updates have stopped, nothing else is known of the present.
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 * @returns {Trouble[]}
 */
export function troublesNow(site, state) {
  if (hasStopped(state)) {
    return [{
      headline: 'Updates have stopped',
      detail: `The site last reported on ${siteTime(site, state.now)}, and all below is from then. The powers that the chargers were `
        + `given ran out on ${siteTime(site, state.validUntil)}. Chargers that were sent OCPP profiles are on their safe fallback.`,
    }];
  }

  const warned = Object.entries(grave).flatMap(([code, word]) =>
    state.warnings.filter((warning) => warning.code === code).flatMap(({ message }) => word?.(message, state) ?? []));
  const [short, idle] = [state.vehicles.filter(({ isShort }) => isShort), state.vehicles.filter(takesNothing)];
  return [
    ...limitTroubles(site, state),
    ...warned,
    ...vehicleTroubles(short, 'will probably leave short', (names) => `The plan has too little energy for ${names}.`),
    ...vehicleTroubles(idle, 'asked for energy and took none', (names) => `A full battery or a faulty charger can cause that: ${names}.`),
  ];
}

/**
 * Those that the chart shows, before and after the last update.
 * @param {Outline} outline
 * @returns {Trouble[]}
 */
export function troublesInView({ clock, meteredKw, plannedKw, forecastKw, limitKw }) {
  /** @type {(headline: string, kw: (number | null)[]) => Trouble[]} */
  function over(headline, kw) {
    const excess = kw.map((each, period) => (each ?? -Infinity) - (limitKw[period] ?? Infinity));
    const periods = [...excess.keys()].filter((period) => excess[period] > SLACK_KW);
    return periods.length > 0 ? [{ headline, detail: `By up to ${amount(Math.max(...excess))} kW, at ${clock.spans(periods)}.` }] : [];
  }

  return [
    ...over('The site is expected to be over its limit', plannedKw.map((kw, period) => kw ?? forecastKw[period])),
    ...over('Earlier, the site drew more than its present limit', meteredKw),
  ];
}
