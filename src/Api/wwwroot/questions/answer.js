/** A question while it runs, and then its answer: what is wrong, one sentence, one picture, and the figures. */

import { download, get, isOpen, poll, remove } from '../api.js';
import { Chart } from '../charts/chart.js';
import { action, card, el, errorBox, fill, linkButton, title } from '../dom.js';
import { lotName } from '../format.js';
import { statusBar } from '../views/job.js';
import { capacityFigures, offerFigures, paybackFigures } from './figures.js';
import { askedIn } from './kinds.js';
import { drawOffer, drawPayback, fleetBars } from './pictures.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** @param {Schemas['Notice'][]} notices */
const list = (notices) => el('ul', { class: 'notices' }, ...notices.map((notice) => el('li', {}, notice.message)));

/**
 * @param {HTMLElement} root
 * @param {Schemas['StoredQuestion']} question
 * @param {string} currency
 * @param {AbortSignal} signal
 */
function showAnswer(root, { answer, summary }, currency, signal) {
  if (!answer) return;
  const [picture, chart] = [el('div'), new Chart(signal)];
  const figures = 'points' in answer ? offerFigures(answer, currency)
    : 'v2g' in answer ? paybackFigures(answer, currency)
    : capacityFigures(answer);
  const { warnings = [], assumptions = [] } = answer;
  fill(root,
    warnings.length > 0 && el('section', { class: 'card warning' }, el('h2', {}, 'Read this first'), list(warnings)),
    card('The answer', el('p', { class: 'answer' }, summary), picture),
    card('The figures', ...figures),
    card('What it assumes', list(assumptions)));
  if ('moreVehicles' in answer) {
    fill(picture, fleetBars(answer));
  } else if ('v2g' in answer) {
    fill(picture, chart.node);
    drawPayback(chart, answer, currency);
  } else if (answer.utmostKw !== answer.referenceKw) {
    fill(picture, chart.node);
    drawOffer(chart, answer, currency);
  }
}

/**
 * @param {string} path
 * @param {HTMLElement} place Where it asks before it acts.
 */
function deleteButton(path, place) {
  const errors = el('div', { class: 'stack' });
  const keep = el('button', { type: 'button', onclick: () => fill(place) }, 'Keep it');
  const confirm = action('Delete it and its plans', errors, () => remove(path).then(() => location.replace('#/questions')));
  return el('button', { type: 'button', onclick: () => {
    fill(place, el('div', { class: 'error stack' },
      el('p', {}, 'Delete this question and its plans, for good?'), el('div', { class: 'actions' }, keep, confirm), errors));
    keep.focus();
  } }, 'Delete');
}

/** @param {View} view */
export async function showQuestion({ root, id, signal }) {
  const path = `/questions/${id}`;
  /** @type {Schemas['StoredQuestion']} */
  let question = await get(path);
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${question.instanceId}`);
  const [errors, outage, body] = [el('div', { class: 'stack' }), el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  const status = statusBar(path, 'stage', errors);
  const report = action('Download the report', errors, () => download(`${path}/report`, 'report.html'), { class: 'primary' });
  report.hidden = true;
  fill(root,
    el('div', { class: 'heading' },
      title(askedIn(question.request), el('a', { href: `#/instances/${instance.id}` }, lotName(instance))), status.node),
    outage,
    body,
    el('div', { class: 'actions' }, report, linkButton('Ask another', `#/ask/${instance.id}`), deleteButton(path, errors)),
    errors);

  await poll(signal, (error) => fill(outage, error && errorBox(`${error.message} Still trying.`)), async () => {
    question = isOpen(question) ? await get(path) : question;
    if (signal.aborted) return false;
    const waiting = question.status === 'queued' ? 'Waiting for a free worker…'
      : question.status === 'running' ? 'Working out the answer…'
      : 'This question was cancelled before it was answered.';
    fill(body, question.error ? errorBox(question.error.message) : el('p', { class: 'card empty' }, waiting));
    showAnswer(body, question, instance.tariff?.currency ?? '', signal);
    report.hidden = !question.answer;
    status.show(question);
    return isOpen(question);
  });
}
