// "Use this", for a universe that arrives and that no output takes.

import { readdress, spanOf } from './addressing.js';
import { button, byId, h, sub } from './dom.js';
import { addOutput, findOutput, openOutput } from './output-form.js';

/** @import { Patch } from './types.js' */

/** @param {number[]} universes Those that one sender sends. @param {Patch} patch */
export function useUniverse(universes, patch) {
  const start = h('select', { id: 'start-universe' }, ...universes.map((universe) => new Option(`${universe}`)));
  const dialog = byId('ask', HTMLDialogElement);
  const move = async (/** @type {string} */ name) => {
    const mark = await findOutput(name);
    if (mark) await readdress([mark], Number(start.value));
    openOutput(mark);
  };
  const choice = (/** @type {string} */ title, /** @type {string} */ gist, /** @type {() => unknown} */ act) =>
    h('div', { className: 'listed' }, h('button', { type: 'button', onclick: () => { dialog.close(); act(); } }, h('strong', {}, title), h('span', { className: 'sub' }, gist)));
  dialog.replaceChildren(
    h('h2', { id: 'ask-title' }, universes.length > 1 ? 'Which output takes it?' : `Which output takes universe\u00A0${universes[0]}?`),
    sub('Nothing changes until you save.'),
    h('div', { className: 'field', hidden: universes.length === 1 }, h('label', { htmlFor: start.id }, 'Starting at universe'), start),
    h('div', { className: 'folds' },
      ...patch.outputs.filter((output) => spanOf([output], 'universe')).map(({ name, input }) => choice(name, `now ${input}`, () => move(name))),
      choice('A new output', '', () => addOutput(Number(start.value)))),
    h('div', { className: 'row' }, button('Cancel', () => dialog.close())));
  dialog.showModal();
}
