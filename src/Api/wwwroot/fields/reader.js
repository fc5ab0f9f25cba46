/** Turns what was typed into the service's values and back, and remembers which field each value came from. */

import { isNumeric } from './field.js';
import { shorthands } from './shorthand.js';

/** @import { Timetable } from '../timetable.js' */
/** @import { Spec, Texts } from './field.js' */
/** @import { TableSpec } from './grid.js' */

/** @typedef {Record<string, any>} Values By key. What was left blank is absent. */

/** Drops the noise of binary fractions. */
const SIGNIFICANT_DIGITS = 12;

/** @param {number} value */
export const tidy = (value) => Number(value.toPrecision(SIGNIFICANT_DIGITS));

/**
 * @param {Spec} spec
 * @param {string} text With a decimal point or comma.
 * @returns {number | string} The value, or what is wrong.
 */
function numberOf({ kind, key }, text) {
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text)) return `The comma is unclear: write ${text.replace(',', '')} or ${text.replace(',', '.')}.`;
  const plain = text.replace('−', '-').replace(kind === 'percent' ? /\s|%$/g : /\s/g, '');
  const pointed = /^-?\d{1,3}(,\d{3})+\.\d+$/.test(plain) ? plain.replaceAll(',', '') : plain.replace(',', '.');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(pointed) ? Number(pointed) : NaN;
  if (!Number.isFinite(value)) return `“${text}” is not a number.`;
  if (kind !== 'percent') return value;
  if (/Efficiency$/.test(key) && value <= 1) return 'Write it in percent, such as 92.';
  return value >= 0 && value <= 100 ? tidy(value / 100) : 'It must be from 0 to 100.';
}

/**
 * The reverse of reading.
 * @param {Spec[]} specs
 * @param {Values} values A key with dots reaches into it.
 * @param {Timetable} [timetable]
 * @param {number} [after] What times follow, unless they name a time of their own.
 * @returns {Texts}
 */
export function textsOf(specs, values, timetable, after) {
  return Object.fromEntries(specs.map((spec) => {
    const value = /** @type {any} */ (spec.key.split('.').reduce((inner, name) => inner?.[name], values));
    if (value === null || value === undefined || (value === false && spec.choices)) return [spec.key, ''];
    const follows = spec.after ? Date.parse(values[spec.after]) : after;
    if (spec.kind === 'time') return [spec.key, timetable?.write(Date.parse(value), follows) ?? value];
    const shorthand = shorthands[spec.kind ?? ''];
    if (shorthand) return [spec.key, shorthand.write(value)];
    return [spec.key, String(isNumeric(spec) ? tidy(spec.kind === 'percent' ? 100 * value : value) : value)];
  }));
}

/**
 * @param {Values} values By keys with dots, as in site.maxAmps.
 * @param {Values} into Changed in place.
 */
export function nest(values, into) {
  for (const [path, value] of Object.entries(values)) {
    const names = path.split('.');
    names.slice(0, -1).reduce((outer, name) => (outer[name] ??= {}), into)[names[names.length - 1]] = value;
  }
  return into;
}

export class Reader {
  /** @type {Map<string, string>} By place: a field's key, or table.row.key. */
  faults = new Map();

  /** @type {Map<string, string>} The place of each path in the request. */
  places = new Map();

  /** @param {Timetable} [timetable] Needed for times. */
  constructor(timetable) {
    this.timetable = timetable;
  }

  /**
   * @param {Spec[]} specs
   * @param {Texts} texts
   * @param {string} [prefix] Of the places.
   * @param {number} [after] What times follow, unless they name a time of their own.
   */
  read(specs, texts, prefix = '', after = undefined) {
    /** @type {Values} */
    const values = {};
    for (const spec of specs) {
      const [text, place, shorthand] = [texts[spec.key]?.trim() ?? '', prefix + spec.key, shorthands[spec.kind ?? '']];
      if (!text) {
        if (spec.required) this.faults.set(place, 'This is needed.');
      } else if (spec.kind === 'time') {
        const instant = this.timetable?.read(text, spec.after && values[spec.after] ? Date.parse(values[spec.after]) : after) ?? NaN;
        if (Number.isNaN(instant)) this.faults.set(place, `“${text}” is not a time such as 07:30 or 2025-06-03 07:30.`);
        else values[spec.key] = this.timetable?.zone.iso(instant);
      } else if (shorthand) {
        const value = shorthand.read(text);
        if (value === undefined) this.faults.set(place, shorthand.advice);
        else values[spec.key] = value;
      } else if (isNumeric(spec)) {
        const value = numberOf(spec, text);
        if (typeof value === 'string') this.faults.set(place, value);
        else values[spec.key] = value;
      } else {
        values[spec.key] = text;
      }
    }
    return values;
  }

  /**
   * The rows that are not blank. `at` gives a cell's place, and `sendAs` tells where in the request the row goes.
   * @param {TableSpec} table
   * @param {Texts[]} rows
   * @param {(texts: Texts) => number | undefined} [after]
   */
  rows({ name, columns }, rows, after) {
    return rows.flatMap((texts, row) => {
      if (!columns.some(({ key, fixed }) => !fixed && texts[key]?.trim())) return [];
      /** @param {string} key */
      const at = (key) => `${name}.${row}.${key}`;
      /** @param {string} path */
      const sendAs = (path) => {
        const open = columns.filter((column) => !column.fixed);
        this.places.set(path, at(open[0].key));
        for (const { key } of open) this.places.set(`${path}.${key}`, at(key));
      };
      return [{ texts, values: this.read(columns, texts, at(''), after?.(texts)), at, sendAs }];
    });
  }

  /**
   * The place of a path that the service found fault with, or of the nearest one around it.
   * @param {string} fault
   */
  placeOf(fault) {
    const path = fault.replace(/^instance\./, '');
    for (let around = path; around; around = around.replace(/(^|[.[])[^.[]*$/, '')) {
      const place = this.places.get(around);
      if (place) return place;
    }
    return path;
  }
}
