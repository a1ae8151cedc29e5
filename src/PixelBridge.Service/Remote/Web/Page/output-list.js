// All the outputs of the edit: a table of fields where there is room, and a list that leads to their forms where there is not.

import { add, duplicate, partsOf, readdress, spanOf } from './addressing.js';
import { deviceOf } from './devices.js';
import { button, byId, count, fill, h, sub } from './dom.js';
import { draft, nameOf, outputs } from './draft.js';
import { action, control, labelOf, problemsAt, slotOf } from './fields.js';
import { showForm } from './form.js';
import { addOutput, openOutput, outputKeys, removeOutputs } from './output-form.js';
import { copy, markOf } from './values.js';

/** @import { Key, Status, Values } from './types.js' */

const wide = matchMedia('(min-width: 1100px)');

/** The marks of the ticked rows. @type {Set<number>} */
const ticked = new Set();

/** @type {(output: Values) => boolean} */
const isTicked = (output) => wide.matches && ticked.has(markOf(output));

/** @type {(output: Values) => number} */
const pixelsOf = (output) => partsOf(output).reduce((sum, part) => sum + (Number(part.pixels) || 0), 0);

/** @param {Status} status */
export function showOutputList(status) {
  showForm('config', status, [wide.matches, [...ticked]], (form) => {
    const chosen = outputs().filter(isTicked);
    const keys = outputKeys(form).filter(({ group }) => group === '');
    return [h('div', { className: 'card' },
      h('div', { className: 'heading' },
        h('div', {}, h('h2', {}, count(outputs().length, 'output')), wide.matches ? sub('Tick rows to edit them together: a change in one is made in all.') : null),
        button('Add output', () => (wide.matches ? add() : addOutput()))),
      problemsAt('outputs', 'all-outputs'),
      wide.matches ? table(keys) : h('div', { className: 'folds' }, ...outputs().map(listRow)),
      h('div', { className: 'row' },
        outputs().length > 1 ? button(chosen.length > 0 ? `Re-address ${chosen.length}…` : 'Re-address…', () => askUniverse(chosen.length > 0 ? chosen : outputs())) : null,
        chosen.length > 0 ? Object.assign(button(`Remove ${chosen.length}`, () => removeOutputs(chosen)), { disabled: chosen.length === outputs().length }) : null,
        h('a', { href: '#import', className: 'link' }, 'Import from xLights')))];
  });
  outputs().forEach((output, index) => {
    const [place, text] = [document.getElementById(`reach${markOf(output)}`), reachOf(index)];
    if (place) fill(place, text, () => [text]);
  });
}

/** @param {number} index */
function reachOf(index) {
  const patch = draft.checkResult.outputs?.[index];
  const span = patch && spanOf([patch], 'universe');
  if (!span) return patch ? 'DDP' : '';
  const range = span.first === span.last ? `${span.first}` : `${span.first}–${span.last}`;
  return wide.matches ? range : `${span.first === span.last ? 'universe' : 'universes'} ${range}`;
}

/** @param {Values} output @param {number} index */
function listRow(output, index) {
  const [mark, device] = [markOf(output), deviceOf(output)];
  const facts = [device ? `pin ${device.pin}` : output.device, output.chip, count(pixelsOf(output), 'pixel')].join(' · ');
  return h('div', { className: 'listed' },
    h('button', { type: 'button', onclick: () => openOutput(mark) },
      h('strong', {}, nameOf(output)), h('span', { id: `reach${mark}`, className: 'sub' }), h('span', { className: 'sub' }, facts)),
    problemsAt(`outputs[${index}]`, `row${mark}`));
}

/** @param {string} id @param {string} ariaLabel @param {Values[]} rows */
function tick(id, ariaLabel, rows) {
  const box = h('input', { id, type: 'checkbox', ariaLabel, checked: rows.every(isTicked) });
  box.onchange = () => {
    for (const row of rows) ticked[box.checked ? 'add' : 'delete'](markOf(row));
    dispatchEvent(new Event('draft'));
  };
  return box;
}

/** @param {Key[]} keys */
function table(keys) {
  return h('table', { className: 'sheet-of-outputs' },
    h('thead', {}, h('tr', {},
      h('td', {}, tick('tick-all', 'Tick all', outputs())),
      ...keys.map((key) => h('th', { scope: 'col', className: `of-${key.name}`, title: key.help }, labelOf(key))),
      h('th', { scope: 'col', className: 'of-reach' }, 'Range'), h('td', { className: 'of-actions' }))),
    ...outputs().map((output, index) => {
      const [mark, name] = [markOf(output), nameOf(output)];
      return h('tbody', { className: isTicked(output) ? 'ticked' : '' },
        h('tr', {},
          h('td', {}, tick(`tick${mark}`, `Tick ${name}`, [output])),
          ...keys.map((key) => h('td', {}, cell(key, output, index))),
          h('td', { id: `reach${mark}`, className: 'sub' }),
          h('td', {}, action('Edit', name, () => openOutput(mark)), action('Duplicate', name, () => duplicate(mark)))),
        h('tr', {}, h('td'), h('td', { colSpan: keys.length + 2 },
          ...keys.map((key) => problemsAt(`outputs[${index}].${key.name}`, `t${mark}-${key.name}`)), problemsAt(`outputs[${index}]`, `row${mark}`))));
    }));
}

/** @param {Key} key @param {Values} output @param {number} index */
function cell(key, output, index) {
  const isInSegments = (/** @type {Values} */ row) => key.placement && row.segments;
  if (isInSegments(output)) return sub(key.name === 'pixels' ? `${pixelsOf(output)}` : key.name === 'universe' ? count(partsOf(output).length, 'segment') : '');

  // No two outputs may share a name or a pin.
  const slot = slotOf(output, key.name, `t${markOf(output)}`, `outputs[${index}]`);
  const others = isTicked(output) && key.name !== 'name' && key.name !== 'device' ? outputs().filter((row) => row !== output && isTicked(row) && !isInSegments(row)) : [];
  const set = (/** @type {unknown} */ value) => {
    slot.set(value);
    for (const row of others) {
      const twin = slotOf(row, key.name, `t${markOf(row)}`, '');
      twin.set(copy(value));
      Object.assign(document.getElementById(twin.id) ?? {}, { value: value ?? '' });
    }
  };
  const input = control({ ...key, default: key.name === 'name' ? nameOf(output) : key.default }, { ...slot, set });
  input.ariaLabel = `${key.label} of ${nameOf(output)}`;
  input.setAttribute('aria-describedby', `${slot.id}-problems`);
  return input;
}

/** @param {Values[]} chosen */
function askUniverse(chosen) {
  const dialog = byId('ask', HTMLDialogElement);
  const first = h('input', { id: 'first-universe', type: 'number', required: true, min: '0', value: `${Number(partsOf(chosen[0])[0]?.universe ?? 1)}` });
  const go = () => {
    if (!first.reportValidity()) return;
    dialog.close();
    readdress(chosen.map(markOf), first.valueAsNumber);
  };
  first.onkeyup = (event) => event.key === 'Enter' && first.value !== first.defaultValue && go();
  dialog.replaceChildren(
    h('h2', { id: 'ask-title' }, `Re-address ${count(chosen.length, 'output')}`),
    sub('Each starts in the universe after the last of the one before it. Nothing changes until you save.'),
    h('div', { className: 'field' }, h('label', { htmlFor: first.id }, 'First universe'), first),
    h('div', { className: 'row' }, Object.assign(button('Re-address', go), { className: 'primary' }), button('Cancel', () => dialog.close())));
  dialog.showModal();
}

wide.onchange = () => dispatchEvent(new Event('draft'));
