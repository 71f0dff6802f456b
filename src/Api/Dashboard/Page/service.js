// Addresses are relative to the page, so the dashboard also works under a proxy's path prefix.
import { find, pause } from './dom.js';

const keyName = 'cognere-api-key';
const retryMilliseconds = 1500;

/** @type {Promise<boolean> | null} */
let keyPrompt = null;

/** An answer that is no success. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/**
 * Resolves to whether a key was entered. Requests that are refused together share one prompt.
 * @param {boolean} hadKey
 */
function askForKey(hadKey) {
  return (keyPrompt ??= new Promise(resolve => {
    const dialog = find('key-dialog', HTMLDialogElement);
    const input = find('key', HTMLInputElement);
    find('key-note', HTMLElement).textContent = hadKey
      ? 'The service did not accept that key.'
      : 'This service needs a key. It is kept until this tab is closed.';
    dialog.returnValue = '';
    dialog.addEventListener('close', () => {
      const entered = dialog.returnValue === 'use';
      if (entered) sessionStorage.setItem(keyName, input.value.trim());
      input.value = '';
      keyPrompt = null;
      resolve(entered);
    }, { once: true });
    dialog.showModal();
  }));
}

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
export async function call(path, options = {}) {
  for (;;) {
    const key = sessionStorage.getItem(keyName);
    const headers = new Headers(options.headers);
    if (key) headers.set('Authorization', `Bearer ${key}`);
    const response = await fetch(path, { ...options, headers }).catch(error => {
      throw options.signal?.aborted ? error : new Error('The service cannot be reached.');
    });
    if (response.ok) return response;
    if (response.status === 401 && (key !== sessionStorage.getItem(keyName) || await askForKey(key !== null))) continue;
    const problem = await response.json().catch(() => null);
    throw new Refusal(response.status, problem?.detail ?? `The service answered ${response.status}.`);
  }
}

/**
 * @template T
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<T>}
 */
export async function callJson(path, options) {
  return (await call(path, options)).json();
}

/**
 * Follows a job's events until `done`, and reconnects where it left off. EventSource cannot send an API key.
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {(event: string, data: unknown) => void} onEvent
 * @param {(trouble: string) => void} onConnection Gets '' once connected, or else why not.
 */
export async function follow(id, signal, onEvent, onConnection) {
  let lastId = '';
  while (!signal.aborted) {
    try {
      const response = await call(`v1/jobs/${id}/events`, { signal, headers: lastId ? { 'Last-Event-ID': lastId } : {} });
      if (response.status === 204 || !response.body) return;
      onConnection('');
      for await (const fields of readEvents(response.body)) {
        if (signal.aborted) return;
        lastId = fields.get('id') ?? lastId;
        const [event, data] = [fields.get('event'), fields.get('data')];
        if (event && data) onEvent(event, JSON.parse(data));
        if (event === 'done') return;
      }
    } catch (error) {
      if (signal.aborted || (error instanceof Refusal && error.status < 429)) throw error;
      onConnection('The connection was lost. Trying again…');
    }
    await pause(retryMilliseconds);
  }
}

/**
 * The service writes each field on one line.
 * @param {NonNullable<Response['body']>} body
 */
async function* readEvents(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (rest + chunk.value).split('\n\n');
    rest = blocks.pop() ?? '';
    for (const block of blocks) {
      yield new Map(block.split('\n').map(line => {
        const colon = line.indexOf(':');
        return [line.slice(0, colon), line.slice(colon + 1).trim()];
      }));
    }
  }
}
