/** Renaming and deleting a stored lot. */

import { patch, remove } from '../api.js';
import { action, el, fill, linkButton } from '../dom.js';
import { LONGEST_NAME } from '../editor/specs.js';
import { lotName } from '../format.js';
import { form, input } from '../forms.js';

/** @import { Schemas } from '../api.js' */

/**
 * The buttons, and the place in which each asks before it acts.
 * @param {Schemas['StoredInstance']} instance
 */
export function lotActions(instance) {
  const [question, errors] = [el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  /** @type {(label: string, id: string) => HTMLElement} */
  const cancel = (label, id) => el('button', { type: 'button', onclick: () => {
    fill(question);
    document.getElementById(id)?.focus();
  } }, label);

  function askName() {
    const name = input('New name', 'name', { value: instance.name ?? '', maxlength: LONGEST_NAME, required: true });
    const rename = form('Save the name', async (data) => {
      await patch(`/instances/${instance.id}`, { name: String(data.get('name')).trim() });
      dispatchEvent(new HashChangeEvent('hashchange'));
    }, el('div', { class: 'fields wide' }, name));
    rename.querySelector('button')?.after(' ', cancel('Keep the old one', 'rename'));
    fill(question, el('div', { class: 'card' }, rename));
    name.querySelector('input')?.select();
  }

  function askToDelete() {
    const keep = cancel('Keep it', 'delete');
    fill(question, el('div', { class: 'error stack' },
      el('p', {}, `Delete “${lotName(instance)}” and all its results, for good? Its re-plans are lots of their own, and stay. `,
        'Chargers keep the profiles that they were sent.'),
      el('div', { class: 'actions' }, keep, action('Delete the lot and its results', errors, async () => {
        await remove(`/instances/${instance.id}?cascade=true`);
        location.replace('#/instances');
      })),
      errors));
    keep.focus();
  }

  return {
    question,
    buttons: el('div', { class: 'actions' },
      linkButton('Ask a question', `#/ask/${instance.id}`),
      linkButton('Edit a copy', `#/edit/${instance.id}`),
      el('button', { type: 'button', id: 'rename', onclick: askName }, 'Rename'),
      el('button', { type: 'button', id: 'delete', onclick: askToDelete }, 'Delete')),
  };
}
