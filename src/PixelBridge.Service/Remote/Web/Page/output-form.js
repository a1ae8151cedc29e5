// The form of one output, with its segments.

import { add, duplicate, partsOf, spanOf } from './addressing.js';
import { button, h, note, sub } from './dom.js';
import { draft, edited, inTurn, load, nameOf, outputs } from './draft.js';
import { problemsAt } from './fields.js';
import { showForm } from './form.js';
import { headerPicture } from './header.js';
import { entries, fold, layOut, opened } from './sections.js';
import { copy, isItems, markOf } from './values.js';

/** @import { Form, Key, Status, Values } from './types.js' */

/** The mark of the output in the form, which follows it if the file's order changes. @type {number | null} */
let editing = null;

/** @type {(form: Form) => Key[]} */
export const outputKeys = (form) => form.root.keys?.find(({ name }) => name === 'outputs')?.item?.keys ?? [];

/** @param {number | null} mark */
export function openOutput(mark) {
  if (mark === null) return;
  editing = mark;
  location.assign('#output');
  scrollTo(0, 0);
  dispatchEvent(new Event('hashchange'));
}

/** @param {number} [universe] */
export const addOutput = async (universe) => openOutput(await add(universe));

/** @param {string} name As it runs. @returns {Promise<number | null>} Its mark in the edit, where it may have another name by now. */
export async function findOutput(name) {
  let mark = null;
  await inTurn(async () => {
    await load();
    const inFile = [draft.file?.values?.outputs].flat().find((output, index) => `${output?.name ?? `output${index + 1}`}`.trim() === name);
    mark = inFile ? markOf(inFile) : 0;
  }, 'The file could not be loaded.');
  return mark;
}

/** @param {Values[]} gone */
export function removeOutputs(gone) {
  const names = gone.map(nameOf).join(', ');
  const left = outputs().filter((output) => !gone.includes(output));
  draft.values.outputs = left;
  edited(true);
  draft.outcome = ['info', '', `Saving removes ${gone.length > 3 ? `${gone.length} outputs` : names}.`];
  location.assign('#config');
}

/** @param {Status} status */
export function showOutputForm(status) {
  if (editing === null) location.replace('#config');
  showForm('output', status, editing, (form) => {
    const index = outputs().findIndex((output) => markOf(output) === editing);
    if (index < 0) return [note('warn', 'This output is not in the config.', 'It has been removed, or its adding was discarded.', button('All outputs', () => location.assign('#config')))];

    const [output, keys, path] = [outputs()[index], outputKeys(form), `outputs[${index}]`];
    const [id, segments] = [`m${markOf(output)}`, keys.find(({ name }) => name === 'segments')];
    const shown = keys.filter((key) => key !== segments && !(key.placement && output.segments && output[key.name] === undefined));
    const { common, folds } = layOut(shown, output, id, path);
    const remove = Object.assign(button('Remove', () => removeOutputs([output])), { disabled: outputs().length === 1 });
    return [
      h('div', { className: 'card' },
        h('div', { className: 'heading' }, h('div', {}, h('h2', {}, nameOf(output)), sub(`Output ${index + 1} of ${outputs().length}`)), h('a', { href: '#config', className: 'link' }, 'All\u00A0outputs')),
        common, problemsAt(path, id), headerPicture(output)),
      h('div', { className: 'card' },
        h('div', { className: 'folds' }, segments?.item ? segmentsFold(output, segments, segments.item, id, path) : null, ...folds),
        h('div', { className: 'row' }, button('Duplicate', async () => openOutput(await duplicate(markOf(output)))), remove)),
    ];
  });
}

/**
 * An output keeps its pixels and address itself until it has a second segment, and again when it has none.
 * @param {Values} output @param {Key} key @param {Key} item @param {string} id @param {string} path
 */
function segmentsFold(output, key, item, id, path) {
  const all = isItems(output.segments) ? output.segments : [];
  const hand = (/** @type {Values} */ from, /** @type {Values} */ to) => {
    for (const { name } of item.keys?.filter(({ placement, name: each }) => placement && each in from) ?? []) {
      to[name] = from[name];
      delete from[name];
    }
    return to;
  };
  const commit = (/** @type {unknown[]} */ list) => {
    if (list.length > 0) output.segments = list;
    else delete hand(all[0], output).segments;
    edited(true);
  };
  const addSegment = () => {
    const last = partsOf(output).at(-1) ?? output;
    const address = last.ddpChannel === undefined ? 'universe' : 'ddpChannel';
    const used = spanOf(draft.checkResult.outputs ?? [], address);
    const added = copy({ pixels: last.pixels, ...(used ? { [address]: used.last + 1 } : {}) });
    opened.add(`m${markOf(added)}`);
    commit([...(all.length > 0 ? all : [hand(output, copy({}))]), added]);
  };
  if (all.length > 0) opened.add(`${id}-segments`);
  return fold(`${id}-segments`, `${path}.segments`, key.label, `${all.length || ''}`, () => [
    sub(key.help), problemsAt(`${path}.segments`, `${id}-segments`),
    all.length > 0 ? h('div', { className: 'folds' }, ...entries(item, all, `${path}.segments`, commit)) : null,
    h('div', { className: 'row' }, button('Add segment', addSegment)),
  ]);
}
