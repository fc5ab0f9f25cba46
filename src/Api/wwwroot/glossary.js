/** The words that a reader must know to choose, each explained beside the choice. */

import { el, folded } from './dom.js';

/** @typedef {Record<string, string>} Words Meanings by term. */

/** @type {Words} */
export const needWords = {
  'Leaves with': 'The least that its battery holds when it leaves. It replaces “Asks for”, and may be less than it came with.',
  'Ready charge': 'It charges as fast as it can until it holds this much, and is never discharged below it. '
    + 'With “Ready by”, that is due only then.',
  'How many alike': 'The row stands for so many identical vehicles on one schedule. Its other figures are those of one.',
  Priority: 'Where a limit cannot serve all, a higher number is served first.',
  Backup: 'With “yes”, it discharges to hold a limit and to serve other vehicles, even where that saves nothing.',
  'Stored energy is worth': 'It takes more than it asks for only while energy costs less than this.',
  Lines: 'Those that it draws on, such as L2. With one phase and no line given, it counts against the fuse on all three.',
};

/** @type {Words} */
export const wearWords = {
  'Every cycle (rainflow)': 'Counts each fall and rise of a battery’s charge by its depth. Choose it for plans that chargers will follow.',
  'Runs of discharge (rising edge)': 'The paper’s count, which starts anew after any charge. It is slower, and can miss much of the wear.',
  ppm: 'Millionths of a battery’s life, added up over all vehicles. 10,000 ppm is one per cent of one battery.',
};

/** @type {Words} */
export const pointWords = {
  Point: 'One plan. Each is the best that was found for the wear that it is allowed.',
  'Wear allowed': 'The most battery life that discharging may use in this plan. The API calls it the budget.',
  ppm: wearWords.ppm,
  'Extra degradation': 'The wear from discharging, as a share of the wear that charging causes anyway.',
  'No plan beats': 'It is proven that no plan with this much wear does better than this figure.',
  'Could be better by': 'The distance to that figure, as a share of all that discharging can win. '
    + 'The API calls these the gap and the span.',
  'Of all savings': 'The same distance, as a share of all that planning can save against uncontrolled charging.',
  Knee: 'The point beyond which more wear wins little more.',
  Cheapest: 'The point that leaves you the most once drivers are paid for wear.',
};

/** @param {Words} words */
export const meanings = (words) => el('dl', { class: 'meanings' },
  ...Object.entries(words).map(([term, meaning]) => el('div', {}, el('dt', {}, term), el('dd', {}, meaning))));

/** @type {(summary: string, words: Words) => HTMLElement} */
export const explained = (summary, words) => folded(summary, meanings(words));
