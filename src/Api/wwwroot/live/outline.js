/** A live site's past and its plan on one row of periods. */

import { Clock } from '../format.js';

/** @import { Schemas } from '../api.js' */

/** @typedef {ReturnType<typeof outlineOf>} Outline */

const MINUTE_MS = 60_000;

/**
 * @param {Schemas['StoredSite']} site
 * @param {string} time
 */
export const siteTime = ({ timeZone }, time) =>
  new Date(time).toLocaleString('en-GB', { timeZone, day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });

/**
 * When the period of a site's last update began, in milliseconds. Periods are cut on the site's clock, which its time is given in.
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 */
export function periodStart({ periodMinutes = 15 }, { now }) {
  const minute = Number(/T\d\d:(\d\d)/.exec(now)?.[1]);
  return (Math.floor(Date.parse(now) / MINUTE_MS) - (minute % periodMinutes)) * MINUTE_MS;
}

/**
 * The past is only the meter's, and the plan is given only from the period under way. Null stands for what is unknown.
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 * @param {Schemas['StoredPlan'] | null} plan
 * @param {Schemas['MeteredPeriod'][]} past
 * @param {number} hoursBack
 */
export function outlineOf(site, state, plan, past, hoursBack) {
  const { periodMinutes = 15, horizonHours = 24, timeZone } = site;
  const [periodMs, perHour] = [periodMinutes * MINUTE_MS, 60 / periodMinutes];
  const present = hoursBack * perHour;
  const first = periodStart(site, state) - present * periodMs;
  const starts = Array.from({ length: present + horizonHours * perHour }, (_, period) => first + period * periodMs);
  const metered = new Map(past.map((period) => [Date.parse(period.start), period]));
  /** @param {number[]} [kw] */
  const planned = (kw) => starts.map((start, period) =>
    (plan && period >= present ? kw?.[Math.round((start - Date.parse(plan.start)) / periodMs)] ?? null : null));
  /** @type {(start: number, period: number) => number | null} Limits that came with updates are known only while they are in force. */
  function limitAt(start, period) {
    const timed = (site.site?.timedLimits ?? []).filter((limit) => Date.parse(limit.start) <= start && start < Date.parse(limit.end));
    const kw = Math.min(...[site.site, ...timed].map((limit) => limit?.importLimitKw ?? Infinity));
    return period === present ? state.importLimitKw : Number.isFinite(kw) ? kw : null;
  }

  // After the last vehicle that is here has left, a plan leaves out those that are still to come.
  const plannedPeriods = plan?.vehicles.reduce((most, { powerKw }) => Math.max(most, powerKw.length), 0);
  const forecastKw = planned(plan?.otherLoadKw);
  return {
    clock: new Clock({ start: new Date(first).toISOString(), timeZone, periodMinutes, baseLoadKw: starts }),
    meteredKw: starts.map((start) => metered.get(start)?.netKw ?? null),
    plannedKw: planned(plan?.netLoadKw.slice(0, plannedPeriods)),
    forecastKw,
    otherKw: starts.map((start, period) => {
      const { netKw = null, vehiclesKw = 0 } = metered.get(start) ?? {};
      return netKw === null ? forecastKw[period] : netKw - vehiclesKw;
    }),
    limitKw: starts.map(limitAt),
  };
}
