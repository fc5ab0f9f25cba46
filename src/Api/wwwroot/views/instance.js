import { get, post } from '../api.js';
import { headcount } from '../counts.js';
import { card, el, fill, folded, hint, title } from '../dom.js';
import { Clock, count, lotName } from '../format.js';
import { form, modelChoice, number, select } from '../forms.js';
import { explained, wearWords } from '../glossary.js';
import { goalChoices, goals, usualGoal } from '../goals.js';
import { importFields } from '../importer/parts.js';
import { jobTable } from './lists.js';
import { lotPicture, vehicleTable } from './lot.js';
import { lotActions } from './manage.js';
import { warningList } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** Rising edge closes its gaps on drawn lots of up to this many vehicles. */
const MOST_FOR_RISING_EDGE = 100;

/** @param {Schemas['Instance']} instance */
const possibleGoals = (instance) =>
  Object.fromEntries(Object.entries(goals).filter(([, goal]) => !goal.lack(instance)).map(([key]) => [key, goalChoices[key]]));

/**
 * @param {Schemas['StoredInstance']} instance
 * @param {boolean} isDrawn As in the paper, whose count of wear then comes first.
 */
const solver = (instance, isDrawn) => card('Solve',
  goals.cost.lack(instance) && hint('For the lowest bill, ', el('a', { href: `#/edit/${instance.id}` }, 'add prices'), '.'),
  form('Make the plans', async (data) => {
    const options = {
      objective: data.get('objective'),
      degradationModel: data.get('model') ?? 'rainflow',
      foresight: data.get('foresight'),
      ...data.has('spacing') && { steps: Number(data.get('options.steps')), spacing: data.get('spacing') },
      timeLimitSeconds: Number(data.get('options.timeLimitSeconds')),
    };
    location.hash = `#/jobs/${(await post('/jobs', { instanceId: instance.id, options })).id}`;
  },
  el('div', { class: 'fields wide' },
    select('Goal', 'objective', possibleGoals(instance), usualGoal(instance)),
    modelChoice(isDrawn && instance.vehicles.length <= MOST_FOR_RISING_EDGE && !instance.vehicles.some((each) => each.count)
      ? 'risingEdge' : 'rainflow'),
    select('The planner knows', 'foresight', { full: 'The whole day ahead', onArrival: 'Each vehicle on arrival' })),
  folded('Number of plans, and time limit', el('div', { class: 'fields wide' },
    number('Plans beside the first', 'options.steps', 10, 1),
    select('The wear that they are allowed', 'spacing', { even: 'Rises evenly', quadratic: 'Rises slowly at first' }),
    number('Time limit (seconds)', 'options.timeLimitSeconds', 60, 1))),
  explained('How wear is counted', wearWords)));

/**
 * Greys out what the other choices leave no room for: a total cost has two plans, and planning on arrival counts every cycle.
 * @param {HTMLFormElement} solving
 */
function greyOut(solving) {
  /** @param {string} name */
  const control = (name) => /** @type {HTMLSelectElement} */ (solving.elements.namedItem(name));
  control('options.steps').disabled = control('spacing').disabled = control('objective').value === 'totalCost';
  control('model').disabled = control('foresight').value === 'onArrival';
  if (control('model').disabled) control('model').value = 'rainflow';
}

/**
 * A stored lot, with its jobs.
 * @param {View} view
 */
export async function showInstance({ root, id, query, signal }) {
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${id}`);
  const [clock, picture] = [new Clock(instance), lotPicture(signal)];
  const periods = `${clock.periods} periods of ${instance.periodMinutes} min`;
  const [actions, solving] = [lotActions(instance), solver(instance, query.get('from') === 'paper')];
  solving.querySelectorAll('form').forEach((node) => node.addEventListener('change', () => greyOut(node)));
  fill(root,
    el('div', { class: 'heading' },
      title(lotName(instance), `${count(headcount(instance.vehicles), 'vehicle')} · ${clock.span} · ${periods}`),
      actions.buttons),
    actions.question,
    solving,
    await jobTable(null, id),
    picture.node,
    instance.warnings.length > 0 && card('What was understood', warningList(instance.warnings, importFields)),
    card('Vehicles', vehicleTable(instance)));
  picture.show(instance);
}
