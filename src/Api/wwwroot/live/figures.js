/** A live site's figures: its power at the last update, and its month so far. */

import { hint, tiles } from '../dom.js';
import { amount, count, money } from '../format.js';

/** @import { Schemas } from '../api.js' */

/** @param {number} kw */
const power = (kw) => `${amount(kw)} kW`;

/**
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 */
export function powerTiles(site, { netKw, vehiclesKw, vehicles, importLimitKw, targetKw }) {
  const isLowered = importLimitKw !== null && importLimitKw < (site.site?.importLimitKw ?? Infinity);
  return tiles([
    netKw === null ? ['From the grid', 'Unknown', 'The meter is silent']
      : [netKw < 0 ? 'Into the grid' : 'From the grid', power(Math.abs(netKw)), 'The whole site'],
    [vehiclesKw < 0 ? 'From the vehicles' : 'To the vehicles', power(Math.abs(vehiclesKw)), count(vehicles.length, 'vehicle')],
    ['Limit', importLimitKw === null ? 'None' : power(importLimitKw), isLowered ? 'Lowered for the time being' : 'Of the grid connection'],
    targetKw !== null && ['Peak target', power(targetKw), 'Charging stays under it, as peaks are billed'],
  ]);
}

/**
 * @param {Schemas['StoredSite']} site
 * @param {Schemas['SiteStatus']} state
 */
export function monthTiles({ tariff }, { month }) {
  const charges = tariff.demandCharges ?? [];
  /** @param {number} sum */
  const priced = (sum) => `${money(sum)} ${tariff.currency ?? ''}`.trim();
  const parts = charges.length > 0 ? `${money(month.billEnergy)} for energy, ${money(month.bill - month.billEnergy)} for peaks` : '';
  return [
    tiles([
      ['Bill', priced(month.bill), parts],
      ...charges.map(({ name, pricePerKw }, i) => /** @type {[string, string, string]} */ (
        [name ? `Peak: ${name}` : 'Peak', power(month.peaksKw[i] ?? 0), `Billed at ${priced(pricePerKw)} a kW`])),
    ]),
    hint('For the whole site, and only for the times in which its meter was reported here.',
      charges.length > 0 && ' A peak is billed in full from the moment that it is reached.'),
  ];
}
