/** Short texts that stand for switches, lists and times of day. */

import { timeOfDay } from '../timetable.js';

/**
 * @typedef {object} Shorthand
 * @property {(text: string) => any} read Undefined if it cannot be read.
 * @property {(value: any) => string} write
 * @property {string} advice For a text that cannot be read.
 */

const MONTHS = ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December'];
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** A name is known, and shown, by this many letters. */
const SHORT_NAME = 3;

/**
 * Names or their numbers from 1, as in "Jan, Jun-Sep". A range may pass the last name, as Nov-Feb does.
 * @param {string[]} names
 * @param {string} advice
 * @returns {Shorthand}
 */
function cycle(names, advice) {
  /** @param {string} word Gives 0 if it is none of them. */
  const numberOf = (word) => 1 + names.findIndex((name, i) =>
    word === String(i + 1) || (word.length >= SHORT_NAME && name.toLowerCase().startsWith(word)));
  /** @param {number} number */
  const nameOf = (number) => names[number - 1].slice(0, SHORT_NAME);
  return {
    advice,
    read(text) {
      const ranges = text.toLowerCase().replace(/\s*[-–]\s*|\s+to\s+/g, '-').split(/[,;\s]+/).filter(Boolean)
        .map((range) => range.split('-').map(numberOf));
      if (ranges.length === 0 || ranges.some((ends) => ends.length > 2 || ends.includes(0))) return undefined;
      return names.map((_, i) => i + 1)
        .filter((n) => ranges.some(([first, last = first]) => (first <= last ? first <= n && n <= last : n >= first || n <= last)));
    },
    /** @param {number[]} numbers */
    write(numbers) {
      const sorted = [...new Set(numbers)].sort((a, b) => a - b);
      const lasts = sorted.filter((n) => !sorted.includes(n + 1));
      return sorted.filter((n) => !sorted.includes(n - 1))
        .map((first, i) => [...new Set([first, lasts[i]])].map(nameOf).join('-')).join(', ');
    },
  };
}

/** @type {Record<string, Shorthand | undefined>} By a field's kind. */
export const shorthands = {
  flag: {
    read: (text) => (/^(yes|y|true|x|1)$/i.test(text) ? true : /^(no|n|false|0)$/i.test(text) ? false : undefined),
    write: (value) => (value ? 'yes' : 'no'),
    advice: 'Write yes or no.',
  },
  lines: {
    read: (text) => (/^L?[1-3]([\s+,]*L?[1-3]){0,2}$/i.test(text) ? [...new Set(text.match(/\d/g))].map(Number) : undefined),
    write: (/** @type {number[]} */ lines) => lines.map((line) => `L${line}`).join('+'),
    advice: 'Write lines such as L2, or L1+L3.',
  },
  clock: { read: timeOfDay, write: (time) => time, advice: 'Write a time of day such as 16:00.' },
  months: cycle(MONTHS, 'Write months such as Jun-Sep, with commas between several.'),
  weekdays: cycle(WEEKDAYS, 'Write days such as Mon-Fri, with commas between several.'),
};

/** For a switch that is a field of its own. */
export const onOrOff = /** @type {const} */ ({ kind: 'flag', blank: 'no', choices: { '': 'No', yes: 'Yes' } });
