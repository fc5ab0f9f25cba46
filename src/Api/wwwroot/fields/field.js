import { el, fill } from '../dom.js';

/**
 * @typedef {object} Spec A field, or a column of a table.
 * @property {string} key The service's name for it.
 * @property {string} label
 * @property {'text' | 'percent' | 'time' | 'datetime' | 'zone' | 'flag' | 'lines' | 'clock' | 'months' | 'weekdays'} [kind]
 *   A number, if it has neither this nor choices.
 * @property {Record<string, string>} [choices] Labels by value.
 * @property {boolean} [required]
 * @property {string} [blank] What it means to leave it empty.
 * @property {string} [after] For a time: the key of the time that it follows.
 * @property {boolean} [rare] For a column: it is hidden until it is used or asked for.
 * @property {boolean} [fixed] For a column: it is shown, and cannot be changed.
 * @property {string[]} [aliases] For a column: other headings that a paste may have.
 */

/** @typedef {Record<string, string>} Texts What has been typed, by key. */

/** @param {Record<string, string>} choices */
const options = (choices) => Object.entries(choices).sort(([a], [b]) => Number(b === '') - Number(a === ''))
  .map(([value, text]) => el('option', { value }, text));

/** @param {Spec} spec */
export const isNumeric = ({ kind, choices }) => !choices && (kind === undefined || kind === 'percent');

/**
 * An input or a list that keeps its entry in `texts` up to date.
 * @param {Spec} spec
 * @param {Texts} texts
 * @param {string} id
 * @param {(key: string) => void} onChange
 */
export function control(spec, texts, id, onChange) {
  const node = spec.choices ? el('select', { id }, ...options(spec.choices)) : el('input', {
    id,
    type: spec.kind === 'datetime' ? 'datetime-local' : 'text',
    list: spec.kind === 'zone' && 'zones',
    class: isNumeric(spec) && 'number',
    placeholder: spec.blank,
    autocomplete: 'off',
    spellcheck: 'false',
  });
  node.value = texts[spec.key] ?? '';
  node.addEventListener('input', () => {
    texts[spec.key] = node.value;
    onChange(spec.key);
  });
  return node;
}

/** A labelled control, with a place for its fault. */
export class Field {
  /**
   * @param {Spec} spec
   * @param {Texts} texts
   * @param {(key: string) => void} onChange
   * @param {string} [prefix] Of its id.
   */
  constructor(spec, texts, onChange, prefix = 'field') {
    const id = `${prefix}-${spec.key}`;
    this.spec = spec;
    this.control = control(spec, texts, id, onChange);
    this.fault = el('p', { class: 'fault', id: `${id}-fault` });
    this.control.setAttribute('aria-describedby', this.fault.id);
    const zones = spec.kind === 'zone'
      && el('datalist', { id: 'zones' }, ...Intl.supportedValuesOf('timeZone').map((value) => el('option', { value })));
    this.node = el('div', { class: `field ${spec.kind ?? ''}` }, el('label', { for: id }, spec.label), this.control, this.fault, zones);
  }

  /** @param {string} [message] */
  showFault(message) {
    fill(this.fault, message);
    this.control.ariaInvalid = message ? 'true' : null;
    if (message) this.node.closest('details')?.setAttribute('open', '');
  }

  /**
   * @param {Record<string, string>} choices
   * @param {string} chosen
   */
  offer(choices, chosen) {
    fill(this.control, ...options(choices));
    this.control.value = chosen;
  }
}
