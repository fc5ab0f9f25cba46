/** Totals over vehicles, where one entry may stand for several identical ones. */

/** @import { Schemas } from './api.js' */

/** @param {{count?: number | null}[]} entries */
export const headcount = (entries) => entries.reduce((sum, each) => sum + (each.count ?? 1), 0);

/** @param {Schemas['Shortfall'][]} shortfalls */
export const missingInAll = (shortfalls) => shortfalls.reduce((sum, each) => sum + (each.count ?? 1) * each.missingKwh, 0);
