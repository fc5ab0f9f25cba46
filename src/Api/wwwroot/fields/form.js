import { ApiError } from '../api.js';
import { el } from '../dom.js';
import { inOwnWords } from '../words.js';
import { Field } from './field.js';
import { Grid } from './grid.js';

/** @import { Spec, Texts } from './field.js' */
/** @import { TableSpec } from './grid.js' */
/** @import { Reader } from './reader.js' */

/** Fields and tables that show each fault where it was typed. */
export class Form {
  /** @type {Map<string, Field>} */
  fields = new Map();

  /** @type {Map<string, Grid>} */
  grids = new Map();

  /**
   * @param {Texts} texts Changed in place.
   * @param {(key: string) => void} [onChange] With a field's key or a table's name.
   */
  constructor(texts, onChange = () => {}) {
    this.texts = texts;
    this.onChange = onChange;
  }

  /** @param {Spec[]} specs */
  group(specs) {
    const fields = specs.map((spec) => new Field(spec, this.texts, this.onChange));
    for (const field of fields) this.fields.set(field.spec.key, field);
    return el('div', { class: 'fields' }, ...fields.map((field) => field.node));
  }

  /**
   * @param {TableSpec} table
   * @param {Texts[]} rows Changed in place.
   */
  grid(table, rows) {
    const grid = new Grid(table, rows, this.onChange);
    this.grids.set(table.name, grid);
    return grid.node;
  }

  /**
   * @param {string} key
   * @param {string} text
   */
  set(key, text) {
    this.texts[key] = text;
    const field = this.fields.get(key);
    if (field) field.control.value = text;
  }

  /**
   * @param {Map<string, string>} faults By place.
   * @returns {string[]} The messages that have no field.
   */
  showFaults(faults) {
    for (const [key, field] of this.fields) field.showFault(faults.get(key));
    for (const grid of this.grids.values()) grid.showFaults(faults);
    /** @param {string} place */
    const isShown = (place) => {
      const [name, row] = place.split('.');
      return this.fields.has(place) || this.grids.get(name)?.rows[Number(row)];
    };
    return [...faults].filter(([place]) => !isShown(place)).map(([, message]) => message);
  }

  /**
   * Adds the service's faults to the reader's own, by place and in the page's words.
   * @param {Reader} reader
   * @param {unknown} answer
   */
  faultsOf(reader, answer) {
    const specs = [...[...this.grids.values()].flatMap((grid) => grid.table.columns), ...[...this.fields.values()].map(({ spec }) => spec)];
    for (const [path, messages] of Object.entries(answer instanceof ApiError ? answer.faults : {})) {
      reader.faults.set(reader.placeOf(path), inOwnWords(messages.join(' '), specs));
    }
    return reader.faults;
  }

  /**
   * Sends what was read, unless it has faults. Those, and the service's, are shown at their fields, and the first gets the focus.
   * @template Answer
   * @param {Reader} reader
   * @param {() => Promise<Answer>} send
   */
  async submit(reader, send) {
    const { faults } = reader;
    try {
      this.showFaults(new Map());
      if (faults.size === 0) return await send();
    } catch (error) {
      if (this.faultsOf(reader, error).size === 0) throw error;
    }
    const elsewhere = this.showFaults(faults);
    const first = /** @type {HTMLElement | null} */ (document.querySelector('[aria-invalid="true"]'));
    first?.focus({ preventScroll: true });
    first?.scrollIntoView({ block: 'center', inline: 'nearest' });
    const marked = faults.size - elsewhere.length;
    const advice = marked > 0 ? `Correct the ${marked > 1 ? `${marked} marked fields` : 'marked field'}.` : '';
    throw new Error([advice, ...new Set(elsewhere)].join(' ').trim());
  }
}
