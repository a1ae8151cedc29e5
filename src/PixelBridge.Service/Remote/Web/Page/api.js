// Requests to the service, and the token that some of them need.

import { byId, note } from './dom.js';

/** @import { Problem } from './types.js' */

const PATIENCE_MS = 8000;
const dialog = byId('unlock', HTMLDialogElement);
const field = byId('token', HTMLInputElement);
const complaint = byId('token-error', HTMLElement);
const lock = byId('lock', HTMLButtonElement);
let token = '';

/** An answer that was not a success. Status 0 means that none came. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message @param {Problem[]} errors */
  constructor(status, message, errors = []) {
    super(message);
    this.status = status;
    this.errors = errors;
  }

  /** @param {unknown} error */
  static from(error) {
    return error instanceof Refusal ? error : new Refusal(0, 'The box does not answer. Check that it has power, and that you are on its network.');
  }
}

export const isUnlocked = () => token !== '';

/** @param {string} value */
export function setToken(value) {
  token = /^[!-~]*$/.test(value) ? value : '';
  lock.textContent = token ? 'Lock' : 'Unlock';
  try {
    localStorage.setItem('token', token);
  } catch {
    // Storage is off, so the token lasts as long as the page.
  }
  dispatchEvent(new Event('tokenchange'));
}

/** @type {(key?: string) => Record<string, string>} The token is not in Authorization, which a proxy may need for its own password. */
export const credentials = (key = token) => (key ? { 'X-Api-Key': key } : /** @type {{}} */ ({}));

/** @param {string} path @param {RequestInit} options @param {string} key */
export async function request(path, options = {}, key = token) {
  const headers = { ...options.headers, ...credentials(key) };
  const response = await fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS), ...options, headers });
  if (response.ok) return response;
  if (response.status === 401 && key !== '' && key === token) setToken('');
  const body = await response.json().catch(() => ({ error: `The box answered ${response.status}.` }));
  throw new Refusal(response.status, body.error, body.errors);
}

/** @param {string} path */
export const read = async (path) => (await request(path)).json();

/**
 * A request that changes something. It asks for the token if that is needed.
 * @param {string} path @param {RequestInit} options
 */
export async function change(path, options) {
  try {
    if (isUnlocked()) return await request(path, options);
  } catch (error) {
    if (Refusal.from(error).status !== 401) throw error;
  }
  if (!(await unlock())) throw new Refusal(401, 'That needs the token. Tap Unlock.');
  return request(path, options);
}

/** @param {string} path @param {object | null} body Null ends what the path starts. */
export async function command(path, body) {
  try {
    await change(path, body ? { method: 'PUT', body: JSON.stringify(body) } : { method: 'DELETE' });
  } finally {
    dispatchEvent(new Event('changed'));
  }
}

/**
 * Does something that the user has asked for, and shows why if it fails.
 * @param {() => Promise<unknown>} work @param {HTMLElement} complaint
 */
export async function attempt(work, complaint) {
  complaint.replaceChildren();
  try {
    await work();
  } catch (error) {
    complaint.replaceChildren(note('bad', 'Not done.', Refusal.from(error).message));
    complaint.scrollIntoView({ block: 'nearest' });
  }
}

/** @returns {Promise<boolean>} */
export function unlock() {
  field.value = complaint.textContent = '';
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(isUnlocked()), { once: true }));
}

async function tryToken() {
  const typed = field.value.trim().replace(/^.*#token=/, '');
  try {
    await request('api/token', {}, encodeURI(typed) === typed ? typed : 'not-a-token');
    setToken(typed);
    dialog.close();
  } catch (error) {
    const refusal = Refusal.from(error);
    complaint.textContent = refusal.status === 401 ? 'That is not this box’s token.' : refusal.message;
  }
}

byId('token-ok', HTMLButtonElement).onclick = tryToken;
byId('token-cancel', HTMLButtonElement).onclick = () => dialog.close();
field.addEventListener('keyup', (event) => event.key === 'Enter' && field.value !== '' && tryToken());
lock.onclick = () => (isUnlocked() ? setToken('') : unlock());
try {
  setToken(localStorage.getItem('token') ?? '');
} catch {
  // Storage is off, so nothing was remembered.
}
