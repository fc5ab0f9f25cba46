import { get, isOpen, poll, post } from '../api.js';
import { action, badge, el, errorBox, fill } from '../dom.js';
import { Clock, count } from '../format.js';
import { changesPanel } from './changes.js';
import { jobFrame, readJob } from './plan.js';
import { resultsPanel } from './results.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/**
 * The status, progress bar and cancel button of a job or a study. They are updated in place, so a click is never lost.
 * @param {string} path Of the job or study.
 * @param {string} noun What its progress counts.
 * @param {HTMLElement} errors
 */
export function statusBar(path, noun, errors) {
  const [status, words] = [el('span', { role: 'status' }), el('span', { class: 'hint' })];
  const bar = el('progress', { 'aria-label': 'Progress' });
  const cancel = action('Cancel', errors, () => post(`${path}/cancel`));
  bar.hidden = cancel.hidden = true;
  return {
    node: el('div', { class: 'actions' }, words, bar, cancel, status),
    /**
     * @param {{status: Schemas['JobStatus'], progress: Schemas['Progress']}} work
     * @param {number} [shareOfTime] A job ends at its time limit, however few points are finished.
     */
    show(work, shareOfTime = 0) {
      bar.hidden = cancel.hidden = words.hidden = !isOpen(work);
      bar.value = Math.min(1, Math.max(work.progress.done / work.progress.total, shareOfTime));
      fill(words, `${work.progress.done} of ${count(work.progress.total, noun)} finished`);
      if (!status.querySelector(`.${work.status}`)) fill(status, badge(work.status));
    },
  };
}

/** @param {View} view */
export async function showJob(view) {
  const { root, id, signal } = view;
  let job = await readJob(id);
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${job.instanceId}`);
  const clock = new Clock(instance);
  const [errors, outage, waiting] = [el('div', { class: 'stack' }), el('div', { class: 'stack' }), el('p', { class: 'card empty' })];
  const status = statusBar(`/jobs/${id}`, 'point', errors);
  const frame = jobFrame('jobs', job, instance, status.node);
  const changes = job.parentId ? changesPanel(job, instance, signal) : undefined;
  const results = resultsPanel(view, instance, clock, { job, onChoice: frame.point, changes });
  results.node.hidden = true;
  if (isOpen(job)) status.show(job);
  fill(root, frame.node, outage, errors, waiting, results.node);

  await poll(signal, (error) => fill(outage, error && errorBox(`${error.message} Still trying.`)), async () => {
    job = await get(`/jobs/${id}`);
    /** @type {Schemas['JobFront']} */
    const front = await get(`/jobs/${id}/front`);
    if (signal.aborted) return false;
    const seconds = job.status === 'running' ? (Date.now() - Date.parse(job.startedAt ?? '')) / 1000 : 0;
    waiting.hidden = front.points.length > 0 || job.status === 'failed';
    results.node.hidden = front.points.length === 0;
    fill(
      waiting,
      job.status === 'queued' ? 'Waiting for a free worker…'
        : job.status === 'running' ? 'Solving. Points appear here as they are found…'
        : 'This job was cancelled before it found a point.');
    if (job.error) fill(errors, errorBox(job.error.message));
    if (front.points.length) await results.show(front);
    status.show(job, seconds / (job.options.timeLimitSeconds ?? 60));
    return isOpen(job);
  });
}
