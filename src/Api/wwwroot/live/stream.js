/** Server-sent events through fetch, since an EventSource could not carry the key. */

import { ApiError, poll, send } from '../api.js';

/** The service writes to an idle stream every ten seconds, so one that is silent for longer than this is dead. */
const MOST_SILENT_MS = 25_000;

/**
 * Reads one connection to its end.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {(name: string, data: any) => void} onEvent
 */
async function read(path, signal, onEvent) {
  const silence = new AbortController();
  const { body } = await send(path, { signal: AbortSignal.any([signal, silence.signal]) });
  const reader = /** @type {ReadableStream<BufferSource>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  for (let unread = ''; ;) {
    const watch = setTimeout(() => silence.abort(), MOST_SILENT_MS);
    const { value } = await reader.read().finally(() => clearTimeout(watch)).catch(() => {
      throw new ApiError('The service does not answer.', 0);
    });
    if (value === undefined) return;
    const blocks = (unread + value).split('\n\n');
    unread = blocks.pop() ?? '';
    for (const block of blocks) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/ms.exec(block) ?? [];
      if (name) onEvent(name, JSON.parse(data));
    }
  }
}

/**
 * Follows a stream until the view is left, and connects again whenever it ends. A refusal, such as a 404, is thrown.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {(name: string, data: any) => void} onEvent
 * @param {() => void} onOutage The next event ends the outage.
 */
export const follow = (path, signal, onEvent, onOutage) => poll(signal, (error) => error && !signal.aborted && onOutage(), async () => {
  await read(path, signal, onEvent);
  return true;
});
