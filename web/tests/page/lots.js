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

/** The office, with every field for needs, lines, curtailment and rates. */
export const needy = {
  ...office,
  solarKw: [0, 10, 30, 50, 50, 30, 10, 0],
  station: { maxChargeKw: 10, maxDischargeKw: 10, maxAmps: 32, volts: 240 },
  site: { exportLimitKw: 5, maxAmps: 80, curtailsSolar: true },
  policy: { minDeliveredFraction: 1, chargeEarly: true },
  circuits: [{ id: 'yard', maxAmps: 16 }],
  batteryCostPerKwh: 150,
  tariff: {
    currency: 'EUR',
    rates: [
      { importPricePerKwh: 0.1 },
      { months: [1, 6, 7, 12], weekdays: [1, 2, 3, 4, 5], from: '22:00', to: '10:00', importPricePerKwh: 0.4, exportPricePerKwh: 0.5 },
    ],
    demandCharges: [
      { pricePerKw: 1, months: [6], weekdays: [1], from: '09:00', to: '12:00', monthly: true, reachedKw: 5, reachedAt: at('08:00') },
      { pricePerKw: 0.1, windowMinutes: 120, onTheClock: false },
    ],
  },
  vehicles: [
    { ...car('ada'), readyKwh: 35, readyBy: at('10:00'), priority: 2, lines: [1, 3], phases: 2, circuitId: 'yard' },
    { ...car('bob'), requestedKwh: undefined, departureKwh: 25, backup: true, worthPerKwh: 0.2 },
  ],
};
