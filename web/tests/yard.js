/** A small live site, and its updates. */

export const yard = {
  name: 'Yard',
  timeZone: 'Europe/Berlin',
  clock: 'caller',
  horizonHours: 6,
  station: { maxChargeKw: 11 },
  site: { importLimitKw: 50 },
  tariff: { currency: 'EUR', rates: [{ importPricePerKwh: 0.2 }], demandCharges: [{ pricePerKw: 1 }] },
};

export const at = (time) => `2025-03-04T${time}:00+01:00`;

/** No charger could give it this much in the time. */
export const hurried = { id: '<i>van</i>', departure: at('10:00'), requestedKwh: 60 };

export const patient = { id: 'car', departure: at('13:00'), requestedKwh: 10 };

/** Makes the site, and gives its path and a way to update it. */
export async function openYard(service, changes = {}) {
  const path = `sites/${(await service.call('sites', { ...yard, ...changes })).id}`;
  return { path, update: (news) => service.call(`${path}/updates?wait=true`, news) };
}
