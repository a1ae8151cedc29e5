// Two ways to count a string, past the length that the config gives it, and to set that length.

import { ADDRESSES, moveTo, nextFree, partsOf, spanOf } from './addressing.js';
import { Refusal } from './api.js';
import { applyTo } from './apply.js';
import { count, h, note, sub } from './dom.js';
import { draft } from './draft.js';
import { outputKeys } from './output-form.js';
import { setupNote } from './savebar.js';

/** @import { Bench } from './bench.js' */
/** @import { OutputPatch } from './types.js' */

/** The box's answer to a pixel that is past the limit of an output, or of its device. */
const OUT_OF_REACH = [400, 409];

/** @param {Bench} bench */
export function byNumber(bench) {
  let shown = 1;
  const field = h('input', { type: 'number', ariaLabel: 'Pixel number', min: '1', onchange: () => bench.attempt(() => show(field.valueAsNumber)) });
  const use = bench.button('', () => setLength(bench, shown));
  const show = async (/** @type {number} */ wanted) => {
    const pixel = Math.max(1, Math.round(wanted) || 1);
    try {
      await bench.show({ pattern: 'pixel', pixel });
      shown = pixel;
    } finally {
      field.valueAsNumber = shown;
      use.textContent = `${shown} is the last pixel`;
    }
  };
  const step = (/** @type {number} */ by) => bench.button(by > 0 ? `+${by}` : `−${-by}`, () => show(shown + by));
  bench.ask(
    h('div', { className: 'row stepper' }, step(-10), step(-1), field, step(1), step(10)),
    sub(`Pixel 1 is nearest the box. The config has ${bench.output.pixels}, and you can go past that.`),
    h('div', { className: 'row' }, use));
  return show(1);
}

/**
 * Asks about the config's last pixel and the next, since it is often right; then doubles until one is dark, and halves.
 * @param {Bench} bench
 * @param {number} lit The highest pixel that has lit.
 * @param {number} dark The lowest that has not.
 * @param {string} barrier Why `dark` could not be tried, if it could not.
 * @param {(() => Promise<unknown>) | null} back
 * @returns {Promise<unknown>}
 */
export async function byHalving(bench, lit = 0, dark = Infinity, barrier = '', back = null) {
  const { pixels } = bench.output;
  const undo = back && Object.assign(bench.button('Back', back), { className: 'quiet' });
  if (lit + 1 === dark) return conclude(bench, lit, barrier, undo);

  const most = (draft.form && outputKeys(draft.form).find(({ name }) => name === 'pixels')?.maximum) ?? Infinity;
  if (lit >= most) return conclude(bench, lit, `An output can have no more than ${count(most, 'pixel')}.`, undo);

  const pixel = dark < Infinity ? Math.floor((lit + dark) / 2) : lit < pixels ? pixels : lit === pixels ? lit + 1 : Math.min(lit * 2, most);
  try {
    await bench.show({ pattern: 'pixel', pixel });
  } catch (error) {
    const { status, message } = Refusal.from(error);
    if (!OUT_OF_REACH.includes(status)) throw error;
    return byHalving(bench, lit, pixel, message, back);
  }

  const here = () => byHalving(bench, lit, dark, barrier, back);
  const left = Math.ceil(Math.log2(dark - lit));
  return bench.ask(
    h('p', { className: 'question' }, 'Is any pixel lit?'),
    h('div', { className: 'row answers' },
      bench.button('Yes', () => byHalving(bench, pixel, dark, barrier, here)), bench.button('No', () => byHalving(bench, lit, pixel, '', here))),
    h('div', { className: 'heading' }, sub(`Trying pixel ${pixel}. ${dark < Infinity ? `At most ${count(left, 'answer')} to go.` : ''}`), undo));
}

/** @param {Bench} bench @param {number} length @param {string} barrier @param {HTMLElement | null} undo */
async function conclude(bench, length, barrier, undo) {
  if (length === 0) return bench.finish(note('warn', 'No pixel lit.', 'Check the power, the ground, that the data goes to the string’s input end, and the chip.'));
  if (length === bench.output.pixels && !barrier) return bench.finish(note('good', `The string has ${count(length, 'pixel')},`, 'as the config has it.'));

  await bench.show({ pattern: 'pixel', pixel: length });
  return bench.say(
    h('p', { className: 'question' }, `The string has ${barrier ? 'at least ' : ''}${count(length, 'pixel')}, and the config has ${bench.output.pixels}.`),
    h('div', { className: 'row answers' }, bench.button(`Use ${count(length, 'pixel')}`, () => setLength(bench, length), true)),
    h('div', { className: 'heading' }, sub(barrier || 'The pixel that is lit now should be the last.'), undo));
}

/** The last segment takes up the difference. @param {Bench} bench @param {number} length */
async function setLength(bench, length) {
  const { before, after } = await applyTo(bench.output, (output, { pixels, segments }) => {
    const last = segments.length - 1;
    const own = segments[last].pixels + length - pixels;
    if (own < 1) throw new Refusal(409, `The segments before the last have ${pixels - segments[last].pixels} pixels already. Tap Edit, and shorten them.`);
    partsOf(output)[last].pixels = own;
  });

  const index = after.outputs.findIndex(({ name }) => name === bench.output.name);
  const runInto = after.outputs.filter((other, place) => overlap(after.outputs[index], other) && !overlap(before[index], before[place]));
  const saved = [note('good', 'Saved.', `The output has ${count(length, 'pixel')}, on ${after.outputs[index].input}.`), setupNote(after.findings, 'This needs setup and a reboot.')];
  const makeRoom = async () => {
    const moves = [];
    for (const other of runInto) {
      const moved = await applyTo(other, (output, patch, all) => ADDRESSES.forEach((key) => moveTo(output, patch, key, nextFree(all, key))));
      moves.push(note('good', `${other.name} has moved`, `to ${moved.after.outputs.find(({ name }) => name === other.name)?.input}.`));
    }
    bench.say(...saved, ...moves);
  };
  const names = runInto.map(({ name }) => name).join(', ');
  await bench.finish(...saved, ...(runInto.length === 0 ? [] : [
    note('warn', `It now shares channels with ${names}.`, 'They will show the same picture there.'),
    h('div', { className: 'row answers' }, bench.button(`Move ${names} to free channels`, makeRoom, true)),
  ]));
}

/** @type {(one: OutputPatch, other: OutputPatch) => boolean} */
const overlap = (one, other) => ADDRESSES.some((key) => {
  const [mine, theirs] = [spanOf([one], key), spanOf([other], key)];
  return mine && theirs && mine.first <= theirs.last && theirs.first <= mine.last;
});
