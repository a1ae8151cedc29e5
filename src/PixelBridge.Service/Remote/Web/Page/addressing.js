// Edits that hand out addresses. How far an output reaches is the box's to say, so each of them has the edit checked first.

import { Refusal, change } from './api.js';
import { place } from './devices.js';
import { check, draft, edited, inTurn, load, nameOf, outputs } from './draft.js';
import { copy, isItems, markOf } from './values.js';

/** @import { OutputPatch, Values } from './types.js' */
/** @typedef {'universe' | 'ddpChannel'} Address */

/** @type {Address[]} */
export const ADDRESSES = ['universe', 'ddpChannel'];

/** @type {(output: Values) => Values[]} What holds its pixels and addresses. */
export const partsOf = (output) => (isItems(output.segments) ? output.segments : [output]);

/** @param {OutputPatch[]} patches @param {Address} key @returns {{first: number, last: number} | null} */
export function spanOf(patches, key) {
  const own = patches.flatMap(({ segments }) => segments).filter(({ universe }) => (universe === null) === (key === 'ddpChannel'));
  if (own.length === 0) return null;
  return { first: own.reduce((least, part) => Math.min(least, part[key] ?? 0), Infinity), last: own.reduce((most, part) => Math.max(most, part.last), 0) };
}

/** @type {(patches: OutputPatch[], key: Address) => number} */
export const nextFree = (patches, key) => (spanOf(patches, key)?.last ?? 0) + 1;

/**
 * Moves an output's segments together.
 * @param {Values} output @param {OutputPatch} patch @param {Address} key @param {number} first
 * @returns {number} The first address after it.
 */
export function moveTo(output, patch, key, first) {
  const span = spanOf([patch], key);
  if (!span) return first;
  partsOf(output).forEach((part, index) => {
    const start = patch.segments[index][key];
    if (start !== null) part[key] = start + first - span.first;
  });
  return first + span.last - span.first + 1;
}

async function measure() {
  await load();
  await check(change);
  if (!draft.checkResult.outputs) throw new Refusal(422, 'The config has an error, so its addresses are not known. Mend that first.');
  return draft.checkResult.outputs;
}

/** @param {string} wanted A number at its end counts on. */
function freeName(wanted) {
  const taken = outputs().map((output) => nameOf(output).toLowerCase());
  const [, stem, digits] = /^(.*?)(\d{0,6})$/.exec(wanted.slice(0, 58)) ?? ['', wanted, ''];
  for (let number = Number(digits || 2); ; number++) {
    const name = `${stem}${digits ? '' : ' '}${number}`;
    if (!taken.includes(name.toLowerCase())) return name;
  }
}

/**
 * @param {(patches: OutputPatch[]) => Values | undefined} make
 * @returns {Promise<number | null>} The new output's mark.
 */
async function append(make) {
  let mark = null;
  await inTurn(async () => {
    const output = make(await measure());
    if (!output) throw new Refusal(409, 'That output is no longer in the file.');
    const remark = place(output);
    outputs().push(output);
    mark = markOf(output);
    edited(true);
    draft.outcome = remark ? ['info', '', remark] : null;
  }, 'Not added.');
  return mark;
}

/** One like the last, on the next free pin. @param {number} [universe] Default: the next free one. */
export const add = (universe) => append((patches) => {
  const last = patches[patches.length - 1];
  const key = universe === undefined && !spanOf([last], 'universe') ? 'ddpChannel' : 'universe';
  const name = freeName(/\d$/.test(last.name) ? last.name : `output${patches.length + 1}`);
  return copy({ name, device: last.device, chip: last.chip, pixels: last.pixels, [key]: universe ?? nextFree(patches, key) });
});

/** @param {number} mark */
export const duplicate = (mark) => append((patches) => {
  const index = outputs().findIndex((output) => markOf(output) === mark);
  if (index < 0) return undefined;
  const twin = Object.assign(copy(outputs()[index], true), { name: freeName(patches[index].name) });
  for (const key of ADDRESSES) moveTo(twin, patches[index], key, nextFree(patches, key));
  for (const part of partsOf(twin)) delete part.showChannel;
  return twin;
});

/**
 * Gives outputs addresses one after another, each from the start of a universe. Those on DDP follow on from the first of them.
 * @param {number[]} marks @param {number} universe
 */
export const readdress = (marks, universe) => inTurn(async () => {
  const isChosen = (/** @type {Values} */ output) => marks.includes(markOf(output));
  await measure();
  for (const output of outputs().filter(isChosen)) delete output.channel;
  edited(true);
  const patches = await measure();
  const chosen = outputs().flatMap((output, index) => (isChosen(output) ? [{ output, patch: patches[index] }] : []));
  for (const key of ADDRESSES) {
    let next = key === 'universe' ? universe : spanOf(chosen.map(({ patch }) => patch), key)?.first ?? 1;
    for (const { output, patch } of chosen) next = moveTo(output, patch, key, next);
  }
  edited(true);
}, 'Not re-addressed.');
