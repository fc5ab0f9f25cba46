/** Renaming and deleting a stored lot or a live site. */

import { patch, remove } from '../api.js';
import { action, el, fill, hint, linkButton } from '../dom.js';
import { LONGEST_NAME } from '../editor/specs.js';
import { lotName } from '../format.js';
import { form, input } from '../forms.js';

/** @import { Schemas } from '../api.js' */

/**
 * @typedef {object} Managed
 * @property {() => string} name
 * @property {(name: string) => Promise<unknown>} rename
 * @property {string} [renameHint]
 * @property {() => string} warning Asks whether to delete it.
 * @property {string} deleteLabel
 * @property {() => Promise<unknown>} erase
 */

/**
 * The buttons, and the place in which each asks before it acts.
 * @param {Managed} thing
 * @param {HTMLElement[]} others Buttons that go before them.
 */
export function manage(thing, ...others) {
  const [question, errors] = [el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  /** @type {(label: string, id: string) => HTMLElement} */
  const cancel = (label, id) => el('button', { type: 'button', onclick: () => {
    fill(question);
    document.getElementById(id)?.focus();
  } }, label);

  function askName() {
    const name = input('New name', 'name', { value: thing.name(), maxlength: LONGEST_NAME, required: true });
    const rename = form('Save the name', async (data) => {
      await thing.rename(String(data.get('name')).trim());
      dispatchEvent(new HashChangeEvent('hashchange'));
    }, el('div', { class: 'fields wide' }, name), ...(thing.renameHint ? [hint(thing.renameHint)] : []));
    rename.querySelector('button')?.after(' ', cancel('Keep the old one', 'rename'));
    fill(question, el('div', { class: 'card' }, rename));
    name.querySelector('input')?.select();
  }

  function askToDelete() {
    const keep = cancel('Keep it', 'delete');
    fill(question, el('div', { class: 'error stack' },
      el('p', {}, thing.warning()),
      el('div', { class: 'actions' }, keep, action(thing.deleteLabel, errors, thing.erase)),
      errors));
    keep.focus();
  }

  return {
    question,
    buttons: el('div', { class: 'actions' },
      ...others,
      el('button', { type: 'button', id: 'rename', onclick: askName }, 'Rename'),
      el('button', { type: 'button', id: 'delete', onclick: askToDelete }, 'Delete')),
  };
}

/** @param {Schemas['StoredInstance']} instance */
export const lotActions = (instance) => manage({
  name: () => instance.name ?? '',
  rename: (name) => patch(`/instances/${instance.id}`, { name }),
  warning: () => `Delete “${lotName(instance)}” and all its results, for good? Its re-plans are lots of their own, and stay. `
    + 'Chargers keep the profiles that they were sent.',
  deleteLabel: 'Delete the lot and its results',
  async erase() {
    await remove(`/instances/${instance.id}?cascade=true`);
    location.replace('#/instances');
  },
}, linkButton('Ask a question', `#/ask/${instance.id}`), linkButton('Edit a copy', `#/edit/${instance.id}`));
