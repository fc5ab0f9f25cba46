import { card, el, fill } from '../dom.js';
import { Field } from '../fields/field.js';
import { inOwnWords } from '../words.js';
import { basics, importFields, parts } from './parts.js';

/** @import { Schemas } from '../api.js' */
/** @import { Form } from '../fields/form.js' */
/** @import { ImportSession } from './session.js' */

/** A list takes the place of a message's own values and advice. */
const ADVICE = / (Its columns are|Set \w+ to|"[^"]*" has ").*/;

/** @param {string} choice Such as Name=North. */
const worded = (choice) => choice.replace(/=\*$/, ': all, added up').replace('=', ': ');

/**
 * What the files leave open, each with a list or a field to answer it.
 * @param {ImportSession} session
 * @param {Form} form Has a field for every part, which is kept in step.
 */
export function questionsPanel(session, form) {
  const list = el('div', { class: 'stack' });
  const node = card('Questions about your files', list);
  /** @type {Map<object, {field: Field, node: HTMLElement}>} */
  const drawn = new Map();

  /** @param {Schemas['OpenPart']} question */
  function draw({ part, message, choices }) {
    const spec = parts.find(({ key }) => key === part) ?? { key: part, label: part };
    const offered = choices.length > 0 ? Object.fromEntries(choices.map((choice) => [choice, worded(choice)])) : spec.choices;
    const asked = { ...spec, choices: offered && { ...offered, '': 'Choose' } };
    const field = new Field(asked, session.texts, (key) => {
      form.set(key, session.texts[key]);
      form.onChange(key);
    }, 'question');
    const words = el('p', { id: `question-${part}-words` }, inOwnWords(offered ? message.replace(ADVICE, '') : message, importFields));
    field.control.setAttribute('aria-describedby', `${words.id} ${field.fault.id}`);
    return { field, node: el('div', { class: 'question' }, words, field.node) };
  }

  return {
    node,
    /**
     * @param {Schemas['ImportPreview'] | null} preview
     * @returns {Schemas['OpenPart'][]} What is open and is no question: the fault of a file, or of a field that was filled in.
     */
    show(preview) {
      const open = [
        ...(preview?.files ?? []).flatMap((file) => file.open.map((each) => ({ ...each, file: file.part }))),
        ...(preview?.open ?? []).map((each) => ({ ...each, file: 'vehicles' })),
      ];
      /** @param {{part: string}} each */
      const isQuestion = ({ part }) => !session.texts[part] && parts.some((spec) => spec.key === part && !basics.includes(spec));
      for (const each of open.filter(isQuestion)) if (!session.questions.has(each.part)) session.questions.set(each.part, each);
      const nodes = [...session.questions.values()].map((question) => {
        const entry = drawn.get(question) ?? draw(question);
        const [answer, left] = [session.texts[question.part] ?? '', open.find(({ part }) => part === question.part)];
        drawn.set(question, entry);
        if (entry.field.control.value !== answer) entry.field.control.value = answer;
        entry.field.showFault(answer && left ? inOwnWords(left.message, importFields) : undefined);
        entry.node.classList.toggle('open', Boolean(left));
        return entry.node;
      });
      if (nodes.length !== list.children.length || nodes.some((each, i) => each !== list.children[i])) fill(list, ...nodes);
      node.hidden = nodes.length === 0;
      return open.filter(({ part }) => !session.questions.has(part));
    },
  };
}
