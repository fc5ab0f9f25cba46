import { el, fill, scroller } from '../dom.js';
import { count } from '../format.js';
import { control, isNumeric } from './field.js';
import { cellsOf, columnsHeaded } from './paste.js';

/** @import { Spec, Texts } from './field.js' */

/**
 * @typedef {object} TableSpec
 * @property {string} name A cell's place is name.row.key.
 * @property {string} noun What a row is.
 * @property {Spec[]} columns
 * @property {boolean} [closed] Rows are neither added nor removed, and are named by their first cell.
 */

const ROWS_PER_PAGE = 100;
const LONGEST_SHORT_TEXT = 12;
const LONGEST_TIME_OF_DAY = '12:30 AM'.length;

/** @type {Record<string, number | undefined>} */
const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

/** A table of inputs that takes a paste from a spreadsheet. */
export class Grid {
  #page = 0;
  #showsAll = false;
  /** @type {Map<string, string>} */
  #faults = new Map();
  #body = el('div');
  #said = el('span', { class: 'hint', role: 'status' });
  #tools = el('div', { class: 'actions' });

  /**
   * @param {TableSpec} table
   * @param {Texts[]} rows Changed in place.
   * @param {(name: string) => void} onChange
   */
  constructor(table, rows, onChange) {
    this.table = table;
    this.rows = rows;
    this.changed = () => onChange(table.name);
    this.node = el('div', { class: `grid ${table.name}` }, this.#body, el('div', { class: 'actions' }, this.#tools, this.#said));
    this.draw();
  }

  /** @type {(row: number, column: Spec) => string} */
  #place = (row, column) => `${this.table.name}.${row}.${column.key}`;

  /** @type {(row: number, column: Spec) => void} */
  #focus = (row, column) => document.getElementById(this.#place(row, column))?.focus();

  get #shown() {
    return this.table.columns.filter((column) => !column.rare || this.#showsAll
      || this.rows.some((texts, row) => texts[column.key] || this.#faults.has(this.#place(row, column))));
  }

  /**
   * Turns to the first row with a fault.
   * @param {Map<string, string>} faults By place.
   */
  showFaults(faults) {
    this.#faults = faults;
    const first = this.rows.findIndex((_, row) => this.table.columns.some((column) => faults.has(this.#place(row, column))));
    if (first >= 0) {
      this.#page = Math.floor(first / ROWS_PER_PAGE);
      this.node.closest('details')?.setAttribute('open', '');
    }
    this.draw();
  }

  /** @param {Texts[]} rows */
  replace(rows) {
    this.rows.length = 0;
    for (const row of rows) this.rows.push(row);
    this.#rearranged();
  }

  /** Faults are kept by row number, so they go when rows move. */
  #rearranged() {
    this.#faults = new Map();
    this.draw();
    this.changed();
  }

  /**
   * With headings, a paste replaces the table. Without, it fills the cells from the one that has the focus.
   * @param {ClipboardEvent} event
   * @param {number} row
   * @param {Spec[]} columns From the focus on.
   */
  #paste(event, row, columns) {
    const lines = cellsOf(event.clipboardData?.getData('text/plain') ?? '');
    if (lines.flat().length < 2) return;
    event.preventDefault();
    const headed = columnsHeaded(lines[0], this.table.columns);
    const ignored = headed ? lines.shift()?.filter((heading, i) => heading && !headed[i]) ?? [] : [];
    if (headed) this.rows.length = 0;
    const first = headed ? 0 : row;
    for (const [i, line] of lines.entries()) {
      const texts = (this.rows[first + i] ??= {});
      for (const [j, column] of (headed ?? columns).entries()) if (column && j < line.length) texts[column.key] = line[j];
    }
    const isCut = !headed && lines.some((line) => line.length > columns.length);
    fill(this.#said, `Pasted ${count(lines.length, 'row')}.`, isCut && ' Cells beyond the last column were left out.',
      ignored.length > 0 && ` Left out, since no column is headed so: ${ignored.join(', ')}.`);
    this.#rearranged();
  }

  /**
   * @param {number} row
   * @param {Spec[]} columns From this cell's on.
   */
  #cell(row, columns) {
    const [{ noun, closed }, [column], texts] = [this.table, columns, this.rows[row]];
    if (column.fixed) return el('td', {}, texts[column.key]);
    const place = this.#place(row, column);
    const input = control(column, texts, place, this.changed);
    input.setAttribute('size', '1');
    input.ariaLabel = `${column.label}, ${closed ? texts[this.table.columns[0].key] : `${noun} ${row + 1}`}`;
    if (this.#faults.has(place)) {
      input.ariaInvalid = 'true';
      input.setAttribute('aria-describedby', `${place}-fault`);
    }
    if (input instanceof HTMLInputElement) {
      if (!closed) input.addEventListener('paste', (event) => this.#paste(event, row, columns));
      input.addEventListener('keydown', (event) => {
        const step = ROW_STEPS[event.key];
        if (!step) return;
        event.preventDefault();
        this.#focus(row + step, column);
      });
    }
    const isDated = column.kind === 'time' && texts[column.key]?.length > LONGEST_TIME_OF_DAY;
    const isLong = column.key === 'id' && texts.id?.length > LONGEST_SHORT_TEXT;
    return el('td', { class: isDated ? 'dated' : isLong ? 'long' : column.kind }, input);
  }

  /**
   * @param {number} row
   * @param {Spec[]} columns
   */
  #row(row, columns) {
    const { name, noun, closed } = this.table;
    const onclick = () => {
      this.replace(this.rows.toSpliced(row, 1));
      if (row >= this.rows.length) document.getElementById(`${name}-add`)?.focus();
    };
    const label = `Remove ${noun} ${row + 1}`;
    const remove = el('button', { type: 'button', class: 'remove', id: `${name}-remove-${row}`, 'aria-label': label, onclick }, '×');
    const faults = columns.filter((column) => this.#faults.has(this.#place(row, column))).map((column) => el('p',
      { class: 'fault', id: `${this.#place(row, column)}-fault` }, `${column.label}: ${this.#faults.get(this.#place(row, column))}`));
    return [
      el('tr', {}, ...columns.map((_, i) => this.#cell(row, columns.slice(i))), !closed && el('td', { class: 'last' }, remove)),
      faults.length > 0 && el('tr', {}, el('td', { colspan: columns.length }, ...faults)),
    ];
  }

  draw() {
    const { name, noun, closed } = this.table;
    const pages = Math.max(1, Math.ceil(this.rows.length / ROWS_PER_PAGE));
    this.#page = Math.min(this.#page, pages - 1);
    const [columns, first] = [this.#shown, this.#page * ROWS_PER_PAGE];
    const rows = this.rows.slice(first, first + ROWS_PER_PAGE).flatMap((_, i) => this.#row(first + i, columns));
    const headings = columns
      .map((column) => el('th', { scope: 'col', class: isNumeric(column) && !column.fixed && 'number' }, column.label));
    fill(this.#body, rows.length > 0 && scroller(el('table', {},
      el('thead', {}, el('tr', {}, ...headings, !closed && el('td'))), el('tbody', {}, ...rows))));

    /** @type {(id: string, label: string, change: () => unknown) => HTMLElement} */
    const tool = (id, label, change) => el('button', { type: 'button', id: `${name}-${id}`, onclick: change }, label);
    /** @param {number} step */
    const turn = (step) => {
      this.#page = (this.#page + step + pages) % pages;
      this.draw();
    };
    fill(this.#tools,
      !closed && tool('add', `Add a ${noun}`, () => {
        this.#page = Math.floor((this.rows.push({}) - 1) / ROWS_PER_PAGE);
        this.draw();
        this.#focus(this.rows.length - 1, columns[0]);
      }),
      rows.length > 0 && this.table.columns.some((column) => column.rare)
        && tool('more', this.#showsAll ? 'Fewer columns' : 'More columns', () => {
          this.#showsAll = !this.#showsAll;
          this.draw();
        }),
      ...(pages > 1 ? [
        tool('previous', 'Previous rows', () => turn(-1)),
        tool('next', 'Next rows', () => turn(1)),
        el('span', { class: 'hint' }, `${first + 1}–${Math.min(this.rows.length, first + ROWS_PER_PAGE)} of ${this.rows.length}`),
      ] : []));
  }
}
