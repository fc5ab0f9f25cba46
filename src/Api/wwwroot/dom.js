/** Builds elements. Strings only ever become text nodes, so users' names and ids cannot become markup. */

import { ApiError } from './api.js';
import { inOwnWords } from './words.js';

/** @typedef {Node | string | number | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} [attributes] Functions are listeners.
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value === true ? '' : String(value));
  }
  fill(node, ...children);
  return node;
}

/**
 * Replaces an element's children. If one of them had the focus, its successor with the same id gets it.
 * @param {HTMLElement} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement?.id;
  node.replaceChildren(...children.filter((child) => child || child === 0).map((child) => (child instanceof Node ? child : String(child))));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export const card = (title, ...children) => el('section', { class: 'card' }, el('h2', {}, title), ...children);

/** @param {Child[]} children */
export const hint = (...children) => el('p', { class: 'hint' }, ...children);

/**
 * @param {string} heading
 * @param {Child[]} about
 */
export const title = (heading, ...about) => el('div', { class: 'title' }, el('h1', {}, heading), hint(...about));

/**
 * A form's buttons, which stay in view at the foot of the window.
 * @param {HTMLElement} errors
 * @param {Child[]} children
 */
export const actionBar = (errors, ...children) => el('div', { class: 'card bar' }, errors, el('div', { class: 'actions' }, ...children));

/**
 * @param {string} summary
 * @param {Child[]} children
 */
export const folded = (summary, ...children) => el('details', {}, el('summary', {}, summary), ...children);

/**
 * @param {string} label
 * @param {string} href
 */
export const linkButton = (label, href) => el('a', { class: 'button', href, id: `to-${label.replace(/\W/g, '')}` }, label);

/** @param {HTMLElement} wide It scrolls on its own. If nothing in it takes the focus, the frame does, so that keys can scroll it. */
export const scroller = (wide) => el('div', { class: 'scroll', tabindex: !wide.querySelector('a, input, select') && 0 }, wide);

/** @param {string} status A job that has succeeded may still have a plan with faults, so it is only called solved. */
export const badge = (status) => el('span', { class: `badge ${status}` }, status === 'succeeded' ? 'solved' : status);

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 * @param {string} [kind] A class.
 */
export const table = (headings, rows, kind) => scroller(el('table', { class: kind },
  el('thead', {}, el('tr', {}, ...headings.map((heading) => el('th', { scope: 'col' }, heading)))),
  el('tbody', {}, ...rows.map((row) => el('tr', {}, ...row.map((cell) => el('td', {}, cell)))))));

/** @param {([string, string, string?] | false)[]} entries Label, figure and remark. */
export const tiles = (entries) => el('dl', { class: 'tiles' }, ...entries.map((entry) => entry && el('div', {},
  el('dt', {}, entry[0]), el('dd', { class: 'figure' }, entry[1]), entry[2] && el('dd', { class: 'hint' }, entry[2]))));

/** @param {unknown} error */
export function errorBox(error) {
  const faults = error instanceof ApiError ? Object.entries(error.faults) : [];
  const lines = faults.flatMap(
    ([path, messages]) => messages.map((message) => (message.startsWith('The ') ? message : `${path}: ${message}`)));
  const cause = error instanceof Error ? error.message : String(error);
  return el('div', { class: 'error', role: 'alert' },
    lines.length ? el('ul', {}, ...lines.slice(0, 20).map((line) => el('li', {}, inOwnWords(line)))) : inOwnWords(cause));
}

/**
 * A button that is disabled while its work runs, and reports a failure.
 * @param {string} label
 * @param {HTMLElement} errors
 * @param {() => Promise<unknown>} work
 * @param {{class?: string, id?: string}} [attributes]
 */
export function action(label, errors, work, attributes = {}) {
  /** @type {HTMLButtonElement} */
  const button = el('button', { type: 'button', ...attributes, onclick: () => attempt(button, errors, work) }, label);
  return button;
}

/**
 * @param {HTMLButtonElement} button
 * @param {HTMLElement} errors
 * @param {() => Promise<unknown>} work
 */
export async function attempt(button, errors, work) {
  const focused = document.activeElement === button;
  button.disabled = true;
  fill(errors);
  try {
    await work();
  } catch (error) {
    fill(errors, errorBox(error));
  } finally {
    button.disabled = false;
    if (focused && document.activeElement === document.body) button.focus({ preventScroll: true });
  }
}
