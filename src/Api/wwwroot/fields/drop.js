import { el, fill } from '../dom.js';

/**
 * A place to drop or choose one file. It shows the file's name itself, so that it can be drawn again with a file chosen before.
 * @param {string} label
 * @param {string} about What belongs there.
 * @param {(file: File | undefined) => void} onChange
 * @param {File} [chosen]
 */
export function fileDrop(label, about, onChange, chosen) {
  const id = `file-${label.replace(/\W+/g, '-')}`;
  const [name, fault] = [el('span', { class: 'hint', id: `${id}-name` }), el('p', { class: 'fault', id: `${id}-fault` })];
  const input = el('input', { type: 'file', id, class: 'unseen', 'aria-describedby': `${name.id} ${fault.id}` });
  const remove = el('button', { type: 'button', class: 'remove', 'aria-label': `Remove: ${label}` }, '×');
  const node = el('div', { class: 'drop' }, input, el('label', { for: id }, label), name, remove, fault);

  /** @param {File} [file] */
  function show(file) {
    fill(name, file?.name ?? about);
    node.classList.toggle('filled', Boolean(file));
    remove.hidden = !file;
  }

  /** @param {File} [file] */
  function take(file) {
    input.value = '';
    show(file);
    onChange(file);
  }

  input.addEventListener('change', () => input.files?.length && take(input.files[0]));
  remove.addEventListener('click', () => {
    take();
    input.focus();
  });
  for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
    node.addEventListener(type, (event) => {
      event.preventDefault();
      node.classList.toggle('over', type === 'dragover');
      const files = type === 'drop' ? event.dataTransfer?.files ?? [] : [];
      if (files.length === 1) take(files[0]);
      if (files.length > 1) fill(fault, 'Drop one file here, and the others at their own places.');
    });
  }
  show(chosen);
  return {
    node,
    /** @param {string} [message] */
    showFault(message) {
      fill(fault, message);
      input.ariaInvalid = message ? 'true' : null;
      if (message) node.closest('details')?.setAttribute('open', '');
    },
  };
}
