// The edit that the forms share. It is saved as a patch to one version of the file; when the file changes, it is carried over.

import { Refusal, change, isUnlocked, read, request } from './api.js';
import { copy, diff, isItems, merge, recognise, same } from './values.js';

/** @import { ConfigValues, Finding, Form, OutputPatch, Patch, Problem, Status, Tone, Values } from './types.js' */
/** @typedef {{outputs: OutputPatch[] | null, errors: Problem[], findings: Finding[] | null}} CheckResult */

const TYPING_MS = 350;

/** Each try is lost only to another save in the same instant. */
const MOST_TRIES = 3;

export const draft = {
  /** @type {Form | null} */
  form: null,
  /** The file that the edit is of. @type {ConfigValues | null} */
  file: null,
  /** @type {Values} */
  values: copy({}),
  /** Rises when fields must be built again, and not only marked. */
  shape: 0,
  /** The box's word on the edit. It has no findings while the file's own hold. @type {CheckResult} */
  checkResult: { outputs: null, errors: [], findings: null },
  /** What someone else's edit has done to this one. Nothing is saved until they have been read. @type {string[]} */
  conflicts: [],
  /** @type {[Tone, string, string] | null} */
  outcome: null,
};

let queue = Promise.resolve();
let seen = '';
let typing = 0;

const announce = () => dispatchEvent(new Event('draft'));

export const operations = () => (draft.file?.values ? diff(draft.file.values, draft.values) : []);

export const isEdited = () => operations().length > 0;

/** @returns {Values[]} */
export const outputs = () => (isItems(draft.values.outputs) ? draft.values.outputs : []);

/** @type {(output: Values) => string} */
export const nameOf = (output) => `${output.name ?? `output${outputs().indexOf(output) + 1}`}`.trim();

/** @param {unknown[]} patch @param {string} version @returns {RequestInit} */
export const patching = (patch, version) =>
  ({ method: 'PATCH', headers: { 'Content-Type': 'application/json-patch+json', 'If-Match': version }, body: JSON.stringify(patch) });

/**
 * Loads, checks and saves take turns, so none of them sees the file change under it.
 * @param {() => Promise<unknown>} work @param {string} failure
 */
export function inTurn(work, failure) {
  queue = queue.then(work).catch((error) => { draft.outcome = ['bad', failure, Refusal.from(error).message]; }).then(() => { announce(); });
  return queue;
}

/** Reads the file when the status says that it may have changed. @param {Status} status */
export function follow(status) {
  const now = JSON.stringify(status.config);
  if (now === seen) return;
  seen = now;
  inTurn(() => load().then(() => check()).catch(() => { seen = ''; }), '');
}

export async function load() {
  draft.form ??= await read('api/form');
  /** @type {ConfigValues} */
  const file = copy(await read('api/config/values'));
  const before = draft.file;
  if (file.version === before?.version) return;

  // An edit outlives a file that cannot be read for a while, as when it is being typed in by hand.
  if (!file.values && isEdited()) throw new Refusal(422, `The file cannot be read just now. ${file.errors[0]?.message ?? ''}`);
  recognise(before?.values, file.values);
  const values = before?.values && file.values
    ? merge(before.values, draft.values, file.values, (conflict) => draft.conflicts.push(conflict))
    : copy(file.values ?? {});
  draft.file = file;
  draft.values = values;
  reshape();
}

/** A field has changed the values. @param {boolean} reshaped Whether other fields show the change too. */
export function edited(reshaped = false) {
  draft.outcome = null;
  clearTimeout(typing);
  typing = setTimeout(() => inTurn(() => check().catch(() => undefined), ''), reshaped ? 0 : TYPING_MS);
  if (reshaped) reshape();
  else announce();
}

function reshape() {
  const file = isEdited() ? null : draft.file;
  draft.checkResult = { outputs: file?.outputs ?? null, errors: file?.errors ?? [], findings: null };
  draft.shape++;
  announce();
}

/** Has the box judge the edit. @param {typeof change} [ask] `change` asks for the token; else a locked page does without. */
export async function check(ask) {
  for (let tries = 1; draft.file; tries++) {
    const [file, patch] = [draft.file, operations()];
    if (patch.length > 0 && !ask && !isUnlocked()) return;
    /** @type {CheckResult} */
    let checkResult = { outputs: file.outputs, errors: file.errors, findings: null };
    try {
      if (patch.length > 0) checkResult = { ...(await (await (ask ?? request)('api/config/check', patching(patch, file.version))).json()), errors: [] };
    } catch (error) {
      const { status, errors, message } = Refusal.from(error);
      if (status === 412 && tries < MOST_TRIES) {
        await load();
        continue;
      }
      if (status !== 422) throw error;
      checkResult = { outputs: null, errors: errors.length > 0 ? errors : [{ line: 0, path: '', message, code: 'unreadable-file', missingKey: null }], findings: null };
    }
    if (same(patch, operations())) {
      draft.checkResult = checkResult;
      return;
    }
  }
}

/** @param {Finding[]} findings @returns {boolean} False if the save would take the page away, and the user thinks better of it. */
export function agreesToRisk(findings) {
  const risk = findings.find(({ topic }) => topic === 'cut-off') ?? findings.find(({ topic, path }) => topic === 'port' && path.toLowerCase() === 'web');
  return !risk || confirm(`${risk.message} ${risk.cure}\n\nSave it anyway?`);
}

export const save = () => inTurn(async () => {
  draft.outcome = null;
  await check(change);
  const { file, checkResult } = draft;
  if (!file || !isEdited() || draft.conflicts.length > 0 || checkResult.errors.length > 0 || !agreesToRisk(checkResult.findings ?? [])) return;

  const sent = copy(draft.values);
  const response = await change('api/config', patching(operations(), file.version)).catch(async (error) => {
    if (Refusal.from(error).status !== 412) throw error;
    await load();
    throw new Refusal(412, 'Someone else saved at the same moment. Your changes are still here: look them over, and save again.');
  });
  /** @type {Patch} */
  const patch = await response.json();
  const cutOff = patch.findings.find(({ topic }) => topic === 'cut-off');
  draft.file = { version: response.headers.get('ETag') ?? '', values: sent, outputs: patch.outputs, errors: [] };
  draft.outcome = cutOff ? ['warn', 'Saved.', `${cutOff.message} ${cutOff.cure}`] : ['good', 'Saved.', ''];
  dispatchEvent(new Event('changed'));
}, 'Not saved.');

export const discard = () => inTurn(async () => {
  Object.assign(draft, { values: copy(draft.file?.values ?? {}), conflicts: [], outcome: null });
  reshape();
  await load();
}, 'The file could not be loaded.');

addEventListener('tokenchange', () => isEdited() && edited());
addEventListener('beforeunload', (event) => isEdited() && event.preventDefault());
