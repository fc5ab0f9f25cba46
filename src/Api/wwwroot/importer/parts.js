/** The parts of an import, in the page's words. */

import { onOrOff } from '../fields/shorthand.js';

/** @import { Spec } from '../fields/field.js' */

/** @typedef {Spec & {of?: string[]}} Part With `of`, it is a heading in the first of those files that is there. */

/** @type {Record<string, [string, string]>} Label, and what belongs there. */
export const files = {
  load: ['Load export', 'Drop or choose a meter or grid export'],
  vehicles: ['Charging log', 'Drop or choose a log of stays, or a fleet list'],
  solar: ['Solar export', 'If the load export has no solar'],
  trips: ['Duty roster', 'One row a trip'],
  circuits: ['List of circuits', 'Names, parents and limits'],
  tariff: ['Utility tariff', 'From the OpenEI database, as JSON'],
  prices: ['Price series', 'Such as day-ahead prices'],
  exportPrices: ['Export price series', 'What energy fed back earns'],
  carbon: ['Carbon intensity', 'The grid’s emissions per kWh'],
};

/** @param {Record<string, string>} choices */
const detected = (choices) => ({ '': 'Detect', ...choices });

/** @param {string[]} names */
const units = (...names) => detected(Object.fromEntries(names.map((name) => [name, name])));

/** @type {(of: string[], labels: Record<string, string>) => Part[]} */
const headings = (of, labels) =>
  Object.entries(labels).map(([key, label]) => ({ key, label: `${label} column`, of, choices: detected({}) }));

/** @type {(key: string, label: string) => Part} */
const rows = (key, label) => ({ key, label, kind: 'text', blank: 'all, or Name=North' });

const seriesUnits = units('W', 'kW', 'MW', 'GW', 'Wh', 'kWh', 'MWh', 'GWh');
const stamps = detected({ start: 'Start of each interval', end: 'End of each interval' });
const kinds = detected({ power: 'Powers', energy: 'Energies', reading: 'Meter readings' });
const priceUnits = detected({ kWh: 'Per kWh', MWh: 'Per MWh', 'ct/kWh': 'Cents per kWh' });

/** @type {Part[]} */
export const basics = [
  { key: 'timeZone', label: 'Time zone', kind: 'zone' },
  { key: 'start', label: 'From', kind: 'datetime' },
  { key: 'end', label: 'To', kind: 'datetime' },
  { key: 'name', label: 'Name', kind: 'text', blank: 'as the file' },
  { key: 'maxDischargeKw', label: 'Discharges at (kW)', blank: 'never' },
];

/** @type {Record<string, Part[]>} By the heading that they are folded under. */
export const overrides = {
  'Chargers and batteries': [
    { key: 'maxChargeKw', label: 'Charges at (kW)', blank: 'as logged, or 7.4' },
    { key: 'minChargeKw', label: 'Least charging power (kW)', blank: '0' },
    { key: 'minDischargeKw', label: 'Least discharging power (kW)', blank: '0' },
    { key: 'chargeEfficiency', label: 'Charging efficiency (%)', kind: 'percent', blank: '100' },
    { key: 'dischargeEfficiency', label: 'Discharging efficiency (%)', kind: 'percent', blank: '100' },
    { key: 'capacityKwh', label: 'Battery size (kWh)', blank: 'as logged, or 60' },
    { key: 'arrivalShare', label: 'Charge on arrival (%)', kind: 'percent', blank: 'as logged, or 30' },
    { key: 'reserveShare', label: 'Reserve (%)', kind: 'percent', blank: '0' },
    { key: 'minDeliveredFraction', label: 'Promised (% of each request)', kind: 'percent', blank: '90' },
    { key: 'batteryCostPerKwh', label: 'Battery cost (per kWh)' },
    { key: 'minDischargeWindowKwh', label: 'Least run of discharge (kWh, only for the paper’s count of wear)', blank: '1.5' },
  ],
  'What drivers need': [
    { key: 'departureShare', label: 'Leaves with (%)', kind: 'percent', blank: 'as logged, or the request' },
    { key: 'readyShare', label: 'Ready charge (%)', kind: 'percent', blank: 'as logged, or none' },
    { key: 'worthPerKwh', label: 'Stored energy is worth (per kWh)', blank: 'as logged, or 0' },
    { key: 'backup', label: 'Vehicles serve as backup', ...onOrOff },
    { key: 'chargeEarly', label: 'Charge early where it costs nothing', ...onOrOff },
    ...headings(['vehicles'], {
      targetColumn: 'Leaves with', readyColumn: 'Ready charge', readyByColumn: 'Ready by', priorityColumn: 'Priority',
      backupColumn: 'Backup', worthColumn: 'Worth', countColumn: 'How many alike',
    }),
  ],
  Limits: [
    { key: 'siteImportLimitKw', label: 'Grid connection draws (kW)' },
    { key: 'siteExportLimitKw', label: 'Grid connection feeds back (kW)' },
    { key: 'importLimitKw', label: 'All chargers draw (kW)' },
    { key: 'exportLimitKw', label: 'All chargers feed back (kW)' },
    { key: 'circuitImportLimitKw', label: 'Each circuit draws (kW)' },
    { key: 'circuitExportLimitKw', label: 'Each circuit feeds back (kW)' },
    { key: 'siteMaxAmps', label: 'Grid connection’s fuse (A)' },
    { key: 'maxAmps', label: 'All chargers’ fuse (A)' },
    { key: 'circuitMaxAmps', label: 'Each circuit’s fuse (A)' },
    { key: 'volts', label: 'Volts, line to neutral', blank: '230' },
    { key: 'phases', label: 'Phases of a vehicle', blank: 'as logged, or 3' },
    { key: 'curtailsSolar', label: 'Solar can be turned down', ...onOrOff },
  ],
  'Reading the load and solar': [
    { key: 'periodMinutes', label: 'Period (minutes)', blank: '15' },
    { key: 'evShare', label: 'Scale the load (vehicles’ % of it)', kind: 'percent', blank: 'no scaling' },
    ...headings(['load'], { loadColumn: 'Load', timeColumn: 'Time' }),
    { key: 'loadUnit', label: 'Load unit', choices: seriesUnits },
    { key: 'loadKind', label: 'Load values', choices: kinds },
    { key: 'stamps', label: 'Load times', choices: stamps },
    rows('where', 'Load rows'),
    ...headings(['solar', 'load'], { solarColumn: 'Solar', solarTimeColumn: 'Solar time' }),
    { key: 'solarUnit', label: 'Solar unit', choices: seriesUnits },
    { key: 'solarKind', label: 'Solar values', choices: kinds },
    { key: 'solarStamps', label: 'Solar times', choices: stamps },
    rows('solarWhere', 'Solar rows'),
  ],
  'Reading the charging log': [
    ...headings(['vehicles'], {
      idColumn: 'Name', arrivalColumn: 'Arrival', departureColumn: 'Departure', energyColumn: 'Energy delivered',
      requestedColumn: 'Energy requested', capacityColumn: 'Battery size', socColumn: 'Arrival charge', endSocColumn: 'Departure charge',
      powerColumn: 'Power', circuitColumn: 'Circuit', linesColumn: 'Lines', phasesColumn: 'Phases',
    }),
    { key: 'energyUnit', label: 'Energy unit', choices: units('Wh', 'kWh', 'MWh') },
    { key: 'powerUnit', label: 'Power unit', choices: units('W', 'kW', 'MW') },
    { key: 'durationUnit', label: 'Duration unit', choices: detected({ seconds: 'Seconds', minutes: 'Minutes', hours: 'Hours' }) },
    { key: 'socUnit', label: 'Unit of charge', choices: detected({ percent: 'Per cent', share: 'Share of 1' }) },
    rows('vehiclesWhere', 'Log rows'),
  ],
  'Reading the roster': [
    ...headings(['trips'], {
      tripVehicleColumn: 'Trip vehicle', tripDepartureColumn: 'Trip departure', tripReturnColumn: 'Trip return',
      tripEnergyColumn: 'Trip energy', tripDistanceColumn: 'Trip distance',
    }),
    { key: 'tripDistanceUnit', label: 'Distance unit', choices: detected({ km: 'Kilometres', miles: 'Miles', metres: 'Metres' }) },
    { key: 'kwhPerKm', label: 'Consumption (kWh per km)' },
    rows('tripWhere', 'Roster rows'),
  ],
  'Reading the tariff and prices': [
    { key: 'billingDays', label: 'Days in a bill', blank: 'this plan alone' },
    { key: 'allCharges', label: 'Keep the demand charges of other seasons', ...onOrOff },
    { key: 'tariffWhere', label: 'Which tariff', kind: 'text', blank: 'the only one, or number=2' },
    ...headings(['prices'], { priceColumn: 'Price', priceTimeColumn: 'Price time' }),
    { key: 'priceUnit', label: 'Price unit', choices: priceUnits },
    { key: 'priceStamps', label: 'Price times', choices: stamps },
    rows('priceWhere', 'Price rows'),
    ...headings(['exportPrices', 'prices'], { exportPriceColumn: 'Export price', exportPriceTimeColumn: 'Export price time' }),
    { key: 'exportPriceUnit', label: 'Export price unit', choices: priceUnits },
    { key: 'exportPriceStamps', label: 'Export price times', choices: stamps },
    rows('exportPriceWhere', 'Export price rows'),
  ],
  'Reading the carbon intensity': [
    ...headings(['carbon'], { carbonColumn: 'Carbon', carbonTimeColumn: 'Carbon time' }),
    { key: 'carbonUnit', label: 'Carbon unit', choices: units('g/kWh', 'kg/kWh', 'kg/MWh', 't/MWh', 'lb/MWh') },
    { key: 'carbonStamps', label: 'Carbon times', choices: stamps },
    rows('carbonWhere', 'Carbon rows'),
  ],
  'File formats': [
    { key: 'dateOrder', label: 'Dates', choices: detected({ dayFirst: 'Day first', monthFirst: 'Month first', yearFirst: 'Year first' }) },
    { key: 'decimalMark', label: 'Decimal mark', choices: detected({ point: 'Point', comma: 'Comma' }) },
    { key: 'separator', label: 'Separator', choices: detected({ ',': 'Comma', ';': 'Semicolon', tab: 'Tab', '|': 'Bar' }) },
    { key: 'encoding', label: 'Encoding', kind: 'text', blank: 'detect' },
    { key: 'sheet', label: 'Sheet', kind: 'text', blank: 'detect' },
  ],
};

export const parts = [...basics, ...Object.values(overrides).flat()];

/** All that a message of the import may name. */
export const importFields = [...parts, ...Object.entries(files).map(([key, [label]]) => ({ key, label }))];
