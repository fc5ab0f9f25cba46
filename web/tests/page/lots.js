/** A lot that is small enough to work out by hand: two cars, each asking for 10 kWh, from 08:00 to 16:00. */

export const at = (time) => `2024-06-03T${time}:00+02:00`;

const car = (id) => ({ id, arrival: at('08:00'), departure: at('16:00'), capacityKwh: 60, arrivalKwh: 30, requestedKwh: 10 });

export const office = {
  name: 'Office',
  start: at('08:00'),
  timeZone: 'Europe/Berlin',
  periodMinutes: 60,
  baseLoadKw: Array(8).fill(20),
  station: { maxChargeKw: 10 },
  policy: { minDeliveredFraction: 1 },
  vehicles: [car('ada'), car('bob')],
};

/** Dear until noon, and cheap after it. */
export const tariff = { currency: 'EUR', importPricePerKwh: [0.4, 0.4, 0.4, 0.4, 0.1, 0.1, 0.1, 0.1] };

export const quickly = (objective) => ({ objective, degradationModel: 'rainflow', steps: 3 });
