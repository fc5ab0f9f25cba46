/** Cells copied from a spreadsheet. */

/** @import { Spec } from './field.js' */

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/g;

/** @param {string} text Cells apart by tabs, and in quotation marks where they hold tabs or line breaks. */
export function cellsOf(text) {
  /** @type {string[][]} */
  const lines = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, '\n').replace(/\n+$/, '').matchAll(CELL)) {
    lines[lines.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, ' ').trim());
    if (!end) break;
    if (end === '\n') lines.push([]);
  }
  return lines;
}

/** @param {string} heading */
const bare = (heading) => heading.toLowerCase().replace(/\(.*\)|\[.*\]|[^a-z0-9]/g, '');

/** @param {string} heading */
const unitOf = (heading) => /[([](.*)[)\]]/.exec(heading)?.[1].toLowerCase();

/**
 * The column for each cell of a line, if the line is one of headings. A heading in another unit is no match.
 * @param {string[]} line
 * @param {Spec[]} columns
 */
export function columnsHeaded(line, columns) {
  const found = line.map((heading) => columns.find(({ key, label, aliases = [] }) =>
    [key, label, ...aliases].map(bare).includes(bare(heading)) && [undefined, unitOf(label)].includes(unitOf(heading))));
  return found.filter(Boolean).length >= 2 ? found : null;
}
