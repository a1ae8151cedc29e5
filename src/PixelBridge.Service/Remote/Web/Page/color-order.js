// The helper that finds a string's colour order, and sets it.

import { partsOf } from './addressing.js';
import { applyTo } from './apply.js';
import { h, note, sub } from './dom.js';

/** @import { Bench } from './bench.js' */
/** @import { OutputPatch } from './types.js' */

/** @type {Record<string, [name: string, color: string]>} */
export const COLORS = { R: ['Red', '#ff0000'], G: ['Green', '#00ff00'], B: ['Blue', '#0000ff'], W: ['White', '#ffffff'] };

/** A pixel with two whites is asked about these. @type {typeof COLORS} */
const TWO_WHITES = { ...COLORS, W: ['Warm white', '#ffd9a0'], C: ['Cool white', '#d6ecff'] };

/** @param {OutputPatch} output @returns {string[]} The orders of its segments with the most colours. */
export function widestOrders({ segments }) {
  const orders = [...new Set(segments.map(({ colorOrder }) => colorOrder))];
  return orders.filter((order) => orders.every((other) => other.length <= order.length));
}

/**
 * Lights one position of each pixel's data at a time, and asks which colour that is. The last follows from the others.
 * @param {Bench} bench @param {string} order The letters found so far.
 * @returns {Promise<void>}
 */
export async function askColor(bench, order = '') {
  const width = widestOrders(bench.output)[0].length;
  if (width === 1) return bench.say(note('info', 'These pixels have one colour,', 'so there is no order to find. One pixel shows which dimmer is which.'));

  const colors = width === 5 ? TWO_WHITES : COLORS;
  const left = [...'RGBWC'.slice(0, width)].filter((letter) => !order.includes(letter));
  if (left.length === 1) return offer(bench, order + left[0]);

  await bench.show({ pattern: 'channel', channel: order.length + 1 });
  return bench.ask(
    h('p', { className: 'question' }, `What colour is lit? (${order.length + 1} of ${width - 1})`),
    h('div', { className: 'row answers' }, ...left.map((letter) => {
      const answer = Object.assign(bench.button(colors[letter][0], () => askColor(bench, order + letter)), { className: 'answer' });
      answer.style.setProperty('--color', colors[letter][1]);
      return answer;
    })),
    sub('Look at the string, not at this screen. If neighbours differ, the chip or the number of colours is wrong: try RGB, RGBW or RGBWC as the order.'));
}

/** @param {Bench} bench @param {string} found */
function offer(bench, found) {
  const current = widestOrders(bench.output);
  if (current.length === 1 && current[0] === found) return bench.finish(note('good', `The order is ${found},`, 'as the config has it.'));

  const use = async (/** @type {string} */ wrong) => {
    await applyTo(bench.output, (output, { segments }) => {
      const isWhole = segments.every(({ colorOrder }) => colorOrder === wrong);
      if (isWhole) output.colorOrder = found;
      partsOf(output).forEach((part, index) => {
        if (segments[index].colorOrder === wrong && (!isWhole || 'colorOrder' in part)) part.colorOrder = found;
      });
    });
    await bench.finish(note('good', 'Saved.', `The colour order is now ${found}.`));
  };
  return bench.say(
    h('p', { className: 'question' }, `The order is ${found}, and the config has ${current.join(' and ')}.`),
    h('div', { className: 'row answers' }, ...current.filter((order) => order !== found).map((wrong) =>
      bench.button(current.length > 1 ? `Use ${found} for the ${wrong} segments` : `Use ${found}`, () => use(wrong), true))));
}
