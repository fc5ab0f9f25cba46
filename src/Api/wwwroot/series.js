/** Series that may be a year long. */

/** @import { Schemas } from './api.js' */

/**
 * The least and the most. Spread into Math.max, so many values would overflow the stack.
 * @param {number[]} values
 * @returns {[number, number]}
 */
export const rangeOf = (values) =>
  [values.reduce((least, value) => Math.min(least, value), Infinity), values.reduce((most, value) => Math.max(most, value), -Infinity)];

/** @param {number[]} values */
export const largestSize = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * A vehicle's power in a period of the horizon. Its own series covers only its stay.
 * @param {Schemas['VehicleSchedule']} plan
 * @param {number} period
 */
export const powerAt = ({ firstPeriod, powerKw }, period) => powerKw[period - firstPeriod] ?? 0;
