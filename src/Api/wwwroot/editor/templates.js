/** Made-up sites to start from, set on the reader's tomorrow. */

import { browserZone, DAY, Zone } from '../timetable.js';
import * as specs from './specs.js';

/** @import { Texts } from '../fields/field.js' */
/** @import { TableSpec } from '../fields/grid.js' */
/** @import { Draft } from './draft.js' */

/**
 * @typedef {object} Template
 * @property {string} name
 * @property {string} about
 * @property {string} starts
 * @property {Texts} texts
 * @property {Record<string, string[]>} rows By table. Cells are apart by spaces, in the order of its columns; a dash is blank.
 */

const common = {
  periodMinutes: '15',
  'station.chargeEfficiency': '94',
  'station.dischargeEfficiency': '94',
  'policy.minDeliveredFraction': '100',
  batteryCostPerKwh: '140',
  'tariff.currency': 'USD',
  'tariff.billingDays': specs.USUAL_BILLING_DAYS,
};

/** @type {Record<string, Template>} */
export const templates = {
  workplace: {
    name: 'Workplace',
    about: 'Eight cars that stay for the working day, at an office with solar.',
    starts: '00:00',
    texts: { 'station.maxChargeKw': '11', 'station.maxDischargeKw': '11', 'station.minChargeKw': '1.4', 'site.importLimitKw': '130' },
    rows: {
      vehicles: [
        'car-1 07:15 16:30 60 24 18 Garage', 'car-2 07:45 17:00 77 40 15 Garage', 'car-3 08:00 18:30 58 20 25 Garage',
        'car-4 08:10 17:45 82 45 12 Garage', 'car-5 08:30 19:00 64 30 20 Garage', 'car-6 08:45 18:00 40 14 16 Yard',
        'car-7 09:00 19:30 75 38 14 Yard', 'car-8 09:30 18:15 60 28 22 Yard',
      ],
      circuits: ['Garage - 33 33', 'Yard - 22 22'],
      profile: [
        '00:00 35 0', '06:00 38 0', '08:00 85 14', '10:00 105 48', '12:30 110 66',
        '15:00 112 45', '17:00 108 14', '19:00 70 0', '22:00 38 0',
      ],
      prices: ['00:00 0.14 0.05', '09:00 0.11 0.04', '16:00 0.34 0.08', '21:00 0.14 0.05'],
      demandCharges: ['18'],
    },
  },
  homes: {
    name: 'Homes',
    about: 'Six cars that stay overnight, at flats that share one connection.',
    starts: '12:00',
    texts: { 'station.maxChargeKw': '7.4', 'station.maxDischargeKw': '7.4', 'station.minChargeKw': '1.4', 'site.importLimitKw': '50' },
    rows: {
      vehicles: [
        'flat-1 16:30 07:00 60 32 14', 'flat-2 17:15 07:30 77 45 18', 'flat-3 17:45 06:45 40 18 12', 'flat-4 18:00 08:15 64 36 10',
        'flat-5 18:40 07:45 82 40 24', 'flat-6 20:30 09:00 58 22 20',
      ],
      profile: [
        '12:00 17 14', '15:00 18 10', '17:00 28 3', '19:00 38 0', '21:00 31 0', '00:00 13 0', '05:00 11 0', '07:30 24 2', '10:00 17 10',
      ],
      prices: ['00:00 0.12 0.04', '07:00 0.22 0.04', '16:00 0.41 0.1', '21:00 0.22 0.04'],
    },
  },
  depot: {
    name: 'Bus depot',
    about: 'Four buses that each run twice a day, and charge in between.',
    starts: '04:00',
    texts: { 'station.maxChargeKw': '100', 'station.maxDischargeKw': '60', 'station.minChargeKw': '5', 'site.importLimitKw': '300' },
    rows: {
      vehicles: [1, 2, 3, 4].map((bus) => `bus-${bus} 04:00 04:00 350 300 0 - - - 50`),
      trips: [
        'bus-1 05:30 09:30 110', 'bus-1 14:00 18:00 115', 'bus-2 06:00 10:00 120', 'bus-2 15:00 19:30 125',
        'bus-3 06:30 09:45 95', 'bus-3 13:30 17:00 100', 'bus-4 07:00 11:30 130', 'bus-4 16:00 21:00 135',
      ],
      profile: ['04:00 45', '07:00 70', '12:00 60', '18:00 85', '22:00 65', '01:00 40'],
      prices: ['00:00 0.1 0.04', '08:00 0.15 0.04', '16:00 0.32 0.09', '21:00 0.15 0.04'],
      demandCharges: ['15'],
    },
  },
};

/**
 * @param {Template} template
 * @returns {Draft}
 */
export function draftFrom({ name, starts, texts, rows }) {
  const timeZone = browserZone();
  const tomorrow = new Zone(timeZone).iso(Date.now() + DAY).slice(0, 10);
  /** @type {(table: TableSpec) => [string, Texts[]]} */
  const filled = ({ name, columns }) => [
    name,
    (rows[name] ?? []).map((line) => Object.fromEntries(line.split(' ').map((cell, i) => [columns[i].key, cell === '-' ? '' : cell]))),
  ];
  const tables = [specs.vehicles, specs.trips, specs.circuits, specs.timedLimits, specs.profile, ...specs.tariffTables];
  return {
    texts: { ...common, ...texts, name, timeZone, start: `${tomorrow}T${starts}` },
    tables: Object.fromEntries(tables.map(filled)),
    kept: {},
  };
}
