/** Short forms, which the browser checks itself. */

import { ApiError } from './api.js';
import { attempt, el } from './dom.js';

/**
 * @param {string} label
 * @param {string} name
 * @param {Record<string, string | number | boolean>} [attributes]
 */
export const input = (label, name, attributes = {}) => el('label', {}, label, el('input', { name, ...attributes }));

/**
 * @param {string} label
 * @param {string} name
 * @param {number | ''} value
 * @param {number} min
 * @param {number} [max]
 */
export const number = (label, name, value, min, max = 1e6) =>
  input(label, name, { type: 'number', step: 'any', value, min, max, required: value !== '' });

/**
 * @param {string} label
 * @param {string} name
 * @param {Record<string, string>} choices Labels by value.
 * @param {string} [chosen]
 */
export const select = (label, name, choices, chosen) => el('label', {}, label,
  el('select', { name }, ...Object.entries(choices).map(([value, text]) => el('option', { value, selected: value === chosen }, text))));

/** @param {string} [chosen] */
export const modelChoice = (chosen) =>
  select('Wear is counted by', 'model', { rainflow: 'Every cycle', risingEdge: 'Runs of discharge (paper)' }, chosen);

/**
 * A form that shows what the service refused, and marks and reveals the fields that it named.
 * @param {string} submitLabel
 * @param {(data: FormData) => Promise<unknown>} submit
 * @param {Node[]} children
 */
export function form(submitLabel, submit, ...children) {
  const [button, errors] = [el('button', { class: 'primary' }, submitLabel), el('div')];
  const node = el('form', {
    onsubmit: (event) => {
      event.preventDefault();
      node.querySelectorAll('[aria-invalid]').forEach((field) => field.removeAttribute('aria-invalid'));
      attempt(button, errors, () => submit(new FormData(node)).catch((error) => {
        for (const path of error instanceof ApiError ? Object.keys(error.faults) : []) {
          const field = node.elements.namedItem(path);
          if (field instanceof HTMLElement) {
            field.setAttribute('aria-invalid', 'true');
            field.closest('details')?.setAttribute('open', '');
          }
        }
        throw error;
      }));
    },
  }, ...children, button, errors);
  return node;
}
