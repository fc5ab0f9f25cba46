/** A lot as the texts of the editor's fields. */

import { textsOf, tidy } from '../fields/reader.js';
import { HOUR, Timetable } from '../timetable.js';
import { seriesRows } from './series.js';
import * as specs from './specs.js';
import { tariffRows } from './tariff.js';
import { tripRows } from './trips.js';

/** @import { Schemas } from '../api.js' */
/** @import { Texts } from '../fields/field.js' */

/**
 * @typedef {object} Draft
 * @property {Texts} texts
 * @property {Record<string, Texts[]>} tables By name. A row's `kept` is JSON of what it has beside its columns.
 * @property {Partial<Schemas['Instance']>} kept What the lot has beside the fields.
 */

/** @type {(circuit: Schemas['Circuit']) => Texts} */
function circuitRow(circuit) {
  const other = circuit.otherLoadKw ?? [];
  const otherLoadKw = other.every((kw) => kw === other[0]) ? other[0] : specs.KEPT;
  return { ...textsOf(specs.circuits.columns, { ...circuit, otherLoadKw }), kept: JSON.stringify(other) };
}

/**
 * @param {Schemas['Instance']} instance
 * @returns {Draft}
 */
export function draftOf(instance) {
  const timetable = Timetable.of(instance);
  const circuits = instance.circuits ?? [];
  const owners = [{ ...instance.site, id: specs.OWNERS.site }, { ...instance.station, id: specs.OWNERS.station }, ...circuits];
  return {
    texts: {
      ...textsOf(specs.settings, instance),
      name: instance.name ?? '',
      start: timetable.zone.iso(timetable.start).slice(0, 16),
      timeZone: timetable.zone.name,
      hours: String(tidy((timetable.end - timetable.start) / HOUR)),
      periodMinutes: String(instance.periodMinutes),
    },
    tables: {
      vehicles: instance.vehicles.map(({ taper, stress, carried, transactionId, ...vehicle }) => ({
        ...textsOf(specs.vehicles.columns, { ...vehicle, minKwh: vehicle.minKwh || null }, timetable),
        kept: JSON.stringify({ taper, stress, carried, transactionId }),
      })),
      trips: tripRows(instance.vehicles, timetable),
      circuits: circuits.map(circuitRow),
      timedLimits: owners.flatMap(({ id, timedLimits }) =>
        (timedLimits ?? []).map((limit) => textsOf(specs.timedLimits.columns, { ...limit, owner: id }, timetable))),
      profile: seriesRows(specs.profile, instance, timetable, 'lines'),
      ...tariffRows(instance.tariff, timetable),
    },
    kept: { expectedVehicles: instance.expectedVehicles },
  };
}
