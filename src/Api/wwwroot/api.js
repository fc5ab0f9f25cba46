/** Calls to the service, with the API key asked for when one is needed. */

/** @typedef {import('v2g-api').components['schemas']} Schemas */

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if the service did not answer.
   * @param {Record<string, string[]>} [faults] By field.
   */
  constructor(message, status, faults = {}) {
    super(message);
    this.status = status;
    this.faults = faults;
  }
}

/** @type {Promise<boolean> | null} */
let asking = null;

/** @param {string} reason */
function askForKey(reason) {
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById('key-dialog'));
  const input = /** @type {HTMLInputElement} */ (document.getElementById('key-input'));
  asking ??= new Promise((resolve) => {
    /** @type {HTMLElement} */ (document.getElementById('key-reason')).textContent = reason;
    input.value = dialog.returnValue = '';
    dialog.addEventListener('close', () => {
      asking = null;
      if (dialog.returnValue) sessionStorage.setItem('apiKey', input.value.replace(/[^\x20-\x7e]/g, '').trim());
      resolve(Boolean(dialog.returnValue));
    }, { once: true });
    dialog.showModal();
  });
  return asking;
}

/**
 * @param {string} path Under /api/v1.
 * @param {RequestInit} [init]
 * @returns {Promise<Response>}
 */
export async function send(path, init = {}) {
  const key = sessionStorage.getItem('apiKey');
  let response;
  try {
    response = await fetch(`api/v1${path}`, { ...init, headers: { ...init.headers, ...(key && { 'X-Api-Key': key }) } });
  } catch {
    throw new ApiError('The service does not answer. Check that it is running.', 0);
  }
  if (response.ok) return response;

  const problem = await response.json().catch(() => ({}));
  const reason = response.status === 403 ? 'Your key may only read. Enter one that may write.'
    : key ? 'That key was not accepted.' : 'Ask whoever runs the service for one.';
  if ((response.status === 401 || (response.status === 403 && key)) && await askForKey(reason)) return send(path, init);
  throw new ApiError(problem.detail ?? `The service answered ${response.status}.`, response.status, problem.errors);
}

/** @param {string} path */
export const get = async (path) => (await send(path)).json();

/** @type {(method: string) => (path: string, body?: object) => Promise<any>} */
const write = (method) => async (path, body = {}) => {
  const content = body instanceof FormData ? { body } : { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } };
  return (await send(path, { method, ...content })).json();
};

export const [post, put, patch] = [write('POST'), write('PUT'), write('PATCH')];

/** @param {string} path */
export const remove = (path) => send(path, { method: 'DELETE' });

/**
 * @param {Blob} content
 * @param {string} fileName
 */
export function save(content, fileName) {
  const url = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/**
 * A plain link could not carry the key.
 * @param {string} path
 * @param {string} fileName
 */
export const download = async (path, fileName) => save(await (await send(path)).blob(), fileName);

/** @param {{status: Schemas['JobStatus']}} work */
export const isOpen = (work) => work.status === 'queued' || work.status === 'running';

/**
 * Repeats a step until it returns false or the view is left, and rides out outages.
 * @param {AbortSignal} signal
 * @param {(error: Error | null) => void} onOutage Called with null once the service is back.
 * @param {() => Promise<boolean>} step
 */
export async function poll(signal, onOutage, step) {
  while (!signal.aborted) {
    try {
      const again = await step();
      onOutage(null);
      if (!again) return;
    } catch (error) {
      if (!(error instanceof ApiError) || ![0, 429, 502, 503, 504].includes(error.status)) throw error;
      onOutage(error);
    }
    await new Promise((resolve) => setTimeout(resolve, 600));
  }
}
