/** The editor's fields and tables. Keys are paths in an instance, but for those of `horizon` and `scales`. */

import { onOrOff } from '../fields/shorthand.js';

/** @import { Spec } from '../fields/field.js' */
/** @import { TableSpec } from '../fields/grid.js' */

export const LONGEST_NAME = 200;
export const USUAL_BILLING_DAYS = '30';

/** @type {Spec[]} */
export const horizon = [
  { key: 'name', label: 'Name', kind: 'text' },
  { key: 'start', label: 'Starts', kind: 'datetime', required: true },
  { key: 'timeZone', label: 'Time zone', kind: 'zone', required: true },
  { key: 'hours', label: 'Length (hours)', blank: '24, or until all have left' },
  { key: 'periodMinutes', label: 'Period (minutes)', required: true },
];

/** @type {Spec[]} */
export const scales = [
  { key: 'loadScale', label: 'Multiply the load by', blank: '1' },
  { key: 'solarScale', label: 'Multiply solar by', blank: '1' },
];

/** @type {Spec[]} */
export const chargers = [
  { key: 'station.maxChargeKw', label: 'Charges at (kW)', required: true },
  { key: 'station.maxDischargeKw', label: 'Discharges at (kW)', blank: 'never' },
  { key: 'station.minChargeKw', label: 'Least charging power (kW)', blank: '0' },
  { key: 'station.minDischargeKw', label: 'Least discharging power (kW)', blank: '0' },
  { key: 'station.chargeEfficiency', label: 'Charging efficiency (%)', kind: 'percent', blank: '100' },
  { key: 'station.dischargeEfficiency', label: 'Discharging efficiency (%)', kind: 'percent', blank: '100' },
];

/** @type {Spec[]} */
export const drivers = [
  { key: 'policy.minDeliveredFraction', label: 'Promised (% of each request)', kind: 'percent', blank: '90' },
  { key: 'batteryCostPerKwh', label: 'Battery cost (per kWh)', blank: 'unknown' },
  { key: 'policy.chargeEarly', label: 'Charge early where it costs nothing', ...onOrOff },
];

/** @type {Spec[]} */
export const batteries = [
  { key: 'station.taper.fromShare', label: 'Charging slows above (%)', kind: 'percent', blank: 'never' },
  { key: 'station.taper.fullKw', label: 'Slows to, when full (kW)' },
  { key: 'policy.maxDeliveredFraction', label: 'Most given (× the request)', blank: 'until full' },
  { key: 'stress.coefficient', label: 'Life used by a full cycle', blank: '0.000524' },
  { key: 'stress.exponent', label: 'Exponent of depth', blank: '2.03' },
  { key: 'policy.minDischargeWindowKwh', label: 'Least run of discharge (kWh, rising edge)', blank: '1.5' },
  { key: 'policy.minResumeKw', label: 'Charge that ends it (kW)', blank: '1' },
];

/** @type {Spec[]} */
export const limits = [
  { key: 'site.importLimitKw', label: 'Grid connection draws (kW)', blank: 'no limit' },
  { key: 'site.exportLimitKw', label: 'Grid connection feeds back (kW)', blank: 'no limit' },
  { key: 'station.importLimitKw', label: 'All chargers draw (kW)', blank: 'no limit' },
  { key: 'station.exportLimitKw', label: 'All chargers feed back (kW)', blank: 'no limit' },
  { key: 'site.maxAmps', label: 'Grid connection’s fuse (A)', blank: 'no limit' },
  { key: 'station.maxAmps', label: 'All chargers’ fuse (A)', blank: 'no limit' },
  { key: 'station.volts', label: 'Volts, line to neutral', blank: '230' },
  { key: 'site.curtailsSolar', label: 'Solar can be turned down', ...onOrOff },
];

/** @type {Spec[]} */
export const billing = [
  { key: 'tariff.currency', label: 'Currency', kind: 'text' },
  { key: 'tariff.billingDays', label: 'Days in a bill', blank: 'this plan alone' },
];

/** All fields whose keys are paths. */
export const settings = [...chargers, ...drivers, ...batteries, ...limits, ...billing];

/** @type {Spec[]} What a driver may ask for beside an amount of energy. */
export const needs = [
  { key: 'departureKwh', label: 'Leaves with (kWh)', rare: true, aliases: ['target'] },
  { key: 'readyKwh', label: 'Ready charge (kWh)', rare: true, aliases: ['ready'] },
  { key: 'readyBy', label: 'Ready by', kind: 'time', after: 'arrival', blank: 'at once', rare: true },
  { key: 'priority', label: 'Priority (higher first)', rare: true },
  { key: 'backup', label: 'Backup', kind: 'flag', blank: 'no', rare: true },
  { key: 'worthPerKwh', label: 'Stored energy is worth (per kWh)', rare: true, aliases: ['worth'] },
];

/** @type {Spec[]} */
export const wiring = [
  { key: 'phases', label: 'Phases', rare: true },
  { key: 'lines', label: 'Lines', kind: 'lines', rare: true },
];

/** @type {TableSpec} */
export const vehicles = {
  name: 'vehicles',
  noun: 'vehicle',
  columns: [
    { key: 'id', label: 'Vehicle', kind: 'text', required: true, aliases: ['name', 'car', 'bus'] },
    { key: 'arrival', label: 'Arrives', kind: 'time', required: true, aliases: ['plug in', 'start'] },
    { key: 'departure', label: 'Leaves', kind: 'time', required: true, after: 'arrival', aliases: ['plug out', 'departs', 'end'] },
    { key: 'capacityKwh', label: 'Battery (kWh)', required: true, aliases: ['capacity', 'battery size'] },
    { key: 'arrivalKwh', label: 'On arrival (kWh)', required: true },
    { key: 'requestedKwh', label: 'Asks for (kWh)', aliases: ['requested', 'request', 'energy'] },
    { key: 'circuitId', label: 'Circuit', kind: 'text' },
    { key: 'maxChargeKw', label: 'Charges at (kW)', aliases: ['power'] },
    { key: 'maxDischargeKw', label: 'Discharges at (kW)' },
    { key: 'minKwh', label: 'Never below (kWh)', rare: true },
    { key: 'maxKwh', label: 'Never above (kWh)', rare: true },
    { key: 'minChargeKw', label: 'Least charging power (kW)', rare: true },
    { key: 'minDischargeKw', label: 'Least discharging power (kW)', rare: true },
    { key: 'chargeEfficiency', label: 'Charging efficiency (%)', kind: 'percent', rare: true },
    { key: 'dischargeEfficiency', label: 'Discharging efficiency (%)', kind: 'percent', rare: true },
    { key: 'maxDegradationPpm', label: 'Most wear (ppm)', rare: true },
    ...needs,
    { key: 'chargerId', label: 'Charger', kind: 'text', rare: true },
    { key: 'evseId', label: 'Connector number', rare: true },
    { key: 'volts', label: 'Volts', rare: true },
    ...wiring,
    { key: 'count', label: 'How many alike', blank: '1', rare: true, aliases: ['quantity'] },
  ],
};

/** @type {TableSpec} */
export const trips = {
  name: 'trips',
  noun: 'trip',
  columns: [
    { key: 'vehicle', label: 'Vehicle', kind: 'text', required: true },
    { key: 'departure', label: 'Sets out', kind: 'time', required: true, aliases: ['leaves'] },
    { key: 'arrival', label: 'Returns', kind: 'time', required: true, after: 'departure', aliases: ['return'] },
    { key: 'kwh', label: 'Uses (kWh)', required: true, aliases: ['energy'] },
  ],
};

/** @type {Spec[]} */
const bothWays = [
  { key: 'importLimitKw', label: 'Draws (kW)', blank: 'no limit', aliases: ['import limit'] },
  { key: 'exportLimitKw', label: 'Feeds back (kW)', blank: 'no limit', aliases: ['export limit'] },
];

/** In a cell, this stands for what the lot came with, where that is more than a cell can hold. */
export const KEPT = 'as it was';

/** @type {TableSpec} */
export const circuits = {
  name: 'circuits',
  noun: 'circuit',
  columns: [
    { key: 'id', label: 'Circuit', kind: 'text', required: true },
    { key: 'parentId', label: 'Fed by', kind: 'text', aliases: ['parent'] },
    ...bothWays,
    { key: 'otherLoadKw', label: 'Other load (kW)', kind: 'text', rare: true },
    { key: 'maxAmps', label: 'Fuse (A)', blank: 'no limit' },
  ],
};

/** The service's names for the two limits that are no circuits, and what they are called in a cell. */
export const OWNERS = { site: 'grid', station: 'chargers' };

/** @type {TableSpec} */
export const timedLimits = {
  name: 'timedLimits',
  noun: 'timed limit',
  columns: [
    { key: 'owner', label: 'On', kind: 'text', blank: OWNERS.site },
    { key: 'start', label: 'From', kind: 'time', required: true },
    { key: 'end', label: 'Until', kind: 'time', required: true, after: 'start' },
    ...bothWays,
  ],
};

/** @type {TableSpec} */
export const profile = {
  name: 'profile',
  noun: 'time',
  columns: [
    { key: 'time', label: 'At', kind: 'time', required: true },
    { key: 'baseLoadKw', label: 'Load (kW)', aliases: ['demand'] },
    { key: 'solarKw', label: 'Solar (kW)', aliases: ['pv'] },
    { key: 'co2GramsPerKwh', label: 'CO₂ (g/kWh)', rare: true, aliases: ['co2'] },
    { key: 'targetKw', label: 'Target (kW)', rare: true },
    { key: 'pricePerKwh', label: 'Market price (per kWh)', rare: true },
  ],
};

/** @type {Spec[]} */
const bothPrices = [
  { key: 'importPricePerKwh', label: 'Drawn (per kWh)', required: true, aliases: ['price'] },
  { key: 'exportPricePerKwh', label: 'Fed back (per kWh)', blank: '0' },
];

/** @type {Spec[]} */
const dates = [
  { key: 'months', label: 'Months', kind: 'months', blank: 'all' },
  { key: 'weekdays', label: 'Days', kind: 'weekdays', blank: 'all' },
];

/** @type {TableSpec} */
export const prices = {
  name: 'prices',
  noun: 'price',
  columns: [
    { key: 'time', label: 'From', kind: 'time', required: true },
    ...bothPrices,
  ],
};

/** @type {TableSpec} */
export const rates = {
  name: 'rates',
  noun: 'rate',
  columns: [
    ...dates,
    { key: 'from', label: 'From', kind: 'clock', blank: '00:00' },
    { key: 'to', label: 'Until', kind: 'clock', blank: '24:00' },
    ...bothPrices,
  ],
};

/** @type {TableSpec} */
export const demandCharges = {
  name: 'demandCharges',
  noun: 'demand charge',
  columns: [
    { key: 'pricePerKw', label: 'Price (per kW)', required: true },
    { key: 'during', label: 'Hours', kind: 'text', blank: 'all day' },
    { key: 'reachedKw', label: 'Peak so far (kW)', blank: '0' },
    { key: 'windowMinutes', label: 'Metered over (minutes)', rare: true },
    ...dates.map((column) => ({ ...column, rare: true })),
    { key: 'monthly', label: 'Anew each month', kind: 'flag', blank: 'no', rare: true },
    { key: 'onTheClock', label: 'Metered from midnight', kind: 'flag', blank: 'yes', rare: true },
    { key: 'reachedAt', label: 'Peak read off at', kind: 'time', rare: true },
    { key: 'name', label: 'Name', kind: 'text', rare: true },
  ],
};

export const tariffTables = [prices, rates, demandCharges];
