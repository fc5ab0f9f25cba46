import { post } from '../api.js';
import { headcount } from '../counts.js';
import { action, actionBar, card, el, errorBox, fill, folded, hint, title } from '../dom.js';
import { fileDrop } from '../fields/drop.js';
import { Form } from '../fields/form.js';
import { Reader } from '../fields/reader.js';
import { Clock, count } from '../format.js';
import { doubts, lacksVehicles } from '../importer/doubts.js';
import { basics, files, importFields, overrides, parts } from '../importer/parts.js';
import { questionsPanel } from '../importer/questions.js';
import { ImportSession } from '../importer/session.js';
import { inOwnWords } from '../words.js';
import { lotPicture, vehicleTable } from './lot.js';
import { warningList } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** Files are read again once typing has paused this long. */
const PAUSE_MS = 350;
const MAIN_FILES = 2;

/** It outlives the view, so that Back finds the form as it was left. */
let session = new ImportSession();

/**
 * Shows what the service chose where nothing was typed, and lists each file's headings.
 * @param {Form} form
 * @param {Schemas['ImportPreview'] | null} preview
 */
function fillIn(form, preview) {
  const chosen = { timeZone: session.zone, start: preview?.start?.slice(0, 16), end: preview?.end?.slice(0, 16) };
  for (const [key, text] of Object.entries(chosen)) {
    const control = form.fields.get(key)?.control;
    if (control && text && !session.texts[key] && document.activeElement !== control) control.value = text;
  }
  for (const { key, of } of parts.filter((part) => part.of)) {
    const file = of?.map((part) => preview?.files.find((each) => each.part === part)).find(Boolean);
    const headings = [...file?.headings ?? [], session.texts[key]].filter(Boolean);
    form.fields.get(key)?.offer({ '': 'Detect', ...Object.fromEntries(headings.map((text) => [text, text])) }, session.texts[key] ?? '');
  }
}

/** @param {View} view */
export function showImport({ root, signal }) {
  const [errors, failure, notes, details] = Array.from({ length: 4 }, () => el('div', { class: 'stack' }));
  const [picture, status] = [lotPicture(signal), el('span', { class: 'hint', role: 'status' })];
  const form = new Form(session.texts, (key) => key !== 'name' && refresh(PAUSE_MS));
  const questions = questionsPanel(session, form);
  const drops = new Map(Object.entries(files).map(([part, [label, about]]) => [part, fileDrop(label, about, (file) => {
    session.setFile(part, file);
    change(session.texts);
  }, session.files.get(part))]));
  let latest = 0;
  /** @type {Promise<string | false>} What stands in the way of the import, once the files have been read. */
  let obstacle;

  /** @param {Record<string, string>} texts */
  function change(texts) {
    for (const [key, text] of Object.entries(texts)) form.set(key, text);
    refresh();
  }

  /** @param {Record<string, string>} texts From an offer, whose button is about to go. The focus moves on to what it changes. */
  function accept(texts) {
    picture.node.tabIndex = -1;
    picture.node.focus({ preventScroll: true });
    change(texts);
  }

  /**
   * @param {Reader} reader
   * @param {Schemas['ImportPreview'] | null} preview
   * @param {unknown} error
   */
  function show(reader, preview, error) {
    const [faults, instance] = [form.faultsOf(reader, error), preview?.instance];
    for (const { part, message } of questions.show(preview)) {
      faults.set(part, [faults.get(part), inOwnWords(message, importFields)].filter(Boolean).join(' '));
    }
    for (const [part, drop] of drops) drop.showFault(faults.get(part));
    const elsewhere = form.showFaults(new Map([...faults].filter(([part]) => !drops.has(part))));
    fill(failure, elsewhere.length > 0 ? errorBox(elsewhere.join(' ')) : Boolean(error) && faults.size === 0 && errorBox(error));
    fillIn(form, preview);
    picture.node.hidden = !instance;
    if (instance) picture.show(instance);
    fill(notes, ...(preview && instance ? doubts(session, preview, instance, accept) : []));
    const warnings = preview ? [...preview.files.flatMap((file) => file.warnings), ...preview.warnings] : [];
    fill(details,
      warnings.length > 0 && card('What was understood', warningList(warnings, importFields)),
      instance?.vehicles.length ? card('Vehicles', vehicleTable(instance)) : null);
    const problem = session.files.size === 0 ? 'Drop a load export to begin.'
      : !instance ? 'Something above is still open.'
      : lacksVehicles(session, instance) && 'Choose a time with vehicles.';
    fill(status, problem || (instance && `Ready: ${count(headcount(instance.vehicles), 'vehicle')}, ${new Clock(instance).span}.`));
    return problem;
  }

  function refresh(pauseMs = 0) {
    const [turn, reader] = [++latest, new Reader()];
    const isCurrent = () => turn === latest && !signal.aborted;
    fill(status, 'Reading…');
    fill(errors);
    obstacle = new Promise((resolve) => setTimeout(resolve, pauseMs))
      .then(() => (isCurrent() ? session.preview(reader, isCurrent) : null))
      .then((preview) => ({ preview, error: null }), (error) => ({ preview: null, error }))
      .then(({ preview, error }) => (isCurrent() ? show(reader, preview, error) : 'The form has changed. Try again.'));
  }

  async function store() {
    const problem = await obstacle;
    if (problem) {
      /** @type {HTMLElement | null} */ (root.querySelector('.question.open :is(select, input), [aria-invalid="true"]'))?.focus();
      throw new Error(problem);
    }
    location.hash = `#/instances/${(await post('/instances/import', session.formData(new Reader()))).id}`;
  }

  const startOver = async () => {
    session = new ImportSession();
    dispatchEvent(new HashChangeEvent('hashchange'));
  };
  const dropNodes = [...drops.values()].map((drop) => drop.node);
  const moreFiles = folded('Solar, trips, circuits, prices and carbon', el('div', { class: 'drops' }, ...dropNodes.slice(MAIN_FILES)));
  moreFiles.open = Object.keys(files).slice(MAIN_FILES).some((part) => session.files.has(part));
  picture.node.hidden = questions.node.hidden = true;
  fill(root,
    el('div', { class: 'heading' },
      title('Import your files', 'CSV, Excel, JSON or XML, as exported, zipped or not. Nothing is stored until you import.'),
      action('Start over', errors, startOver)),
    card('Files', el('div', { class: 'drops' }, ...dropNodes.slice(0, MAIN_FILES)), moreFiles, form.group(basics)),
    failure, questions.node, notes, picture.node, details,
    card('Override what is detected or assumed',
      hint('Needed only where the preview is wrong.'),
      ...Object.entries(overrides).map(([heading, specs]) => folded(heading, form.group(specs)))),
    actionBar(errors, action('Import', errors, store, { class: 'primary' }), status));
  fillIn(form, null);
  refresh();
}
