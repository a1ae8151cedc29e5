// A field for any key of the config, from the box's description of it. No key is described here.

import { deviceChoices, deviceOf } from './devices.js';
import { button, h, sub } from './dom.js';
import { draft, edited } from './draft.js';
import { isObject } from './values.js';

/** @import { Key, Values } from './types.js' */

/**
 * Where a value lives.
 * @typedef {object} Slot
 * @property {string} id The same for as long as the value is the same output's, wherever that moves.
 * @property {string} path As the box's errors write it.
 * @property {Values} holder
 * @property {() => any} get
 * @property {(value: unknown) => void} set Undefined takes the key out, so that its default holds.
 */

const OTHER = '\n';

/** @param {Values} holder @param {string} name @param {string} id @param {string} path @returns {Slot} */
export const slotOf = (holder, name, id, path) => ({
  id: `${id}-${name}`,
  path: path ? `${path}.${name}` : name,
  holder,
  get: () => holder[name],
  set: (value) => {
    if (value === undefined) delete holder[name];
    else holder[name] = value;
  },
});

/** What is not plainly a number goes as text: the box reads "4 A" and "0:1:2", and explains the rest. @param {Key} key @param {string} text */
function valueOf(key, text) {
  // Some phones' keypads have a comma and no point.
  const typed = key.type === 'number' ? text.trim().replace(/^(\d+),(\d\d?)$/, '$1.$2') : text.trim();
  const isNumber = key.type === 'number' ? /^\d+(\.\d\d?)?$/.test(typed) : key.type === 'integer' && /^\d{1,15}$/.test(typed);
  return typed === '' ? undefined : isNumber ? Number(typed) : typed;
}

/** @type {(value: unknown) => string} */
const textOf = (value) => (typeof value === 'object' ? JSON.stringify(value) : `${value ?? ''}`);

/** A key such as "chip" also takes the names under "chips". @param {Key} key @param {Slot} slot @returns {[string, string][] | null} */
function choicesOf(key, slot) {
  if (key.name === 'device') return deviceChoices(slot.holder);
  const named = draft.form?.root.keys?.find(({ type, item }) => type === 'named' && item?.name === key.name);
  const own = named && isObject(draft.values[named.name]) ? Object.keys(draft.values[named.name]) : [];
  const listed = key.enum ?? key.examples;
  return listed || named ? [...new Set([...own, ...(listed ?? [])])].map((choice) => [choice, choice]) : null;
}

/** @param {Key} key @param {Slot} slot */
function textBox(key, slot) {
  const inputMode = key.type === 'integer' ? 'numeric' : key.type === 'number' ? 'decimal' : 'text';
  const box = h('input', { id: slot.id, value: textOf(slot.get()), inputMode, placeholder: key.default, enterKeyHint: 'done', autocomplete: 'off', autocapitalize: 'off', spellcheck: false });
  box.oninput = () => {
    slot.set(valueOf(key, box.value));
    edited();
  };
  // A number is replaced more often than mended, and placing a caret with a thumb is slow.
  box.onfocus = () => inputMode !== 'text' && box.select();
  box.onkeydown = (event) => { if (event.key === 'Enter' && matchMedia('(pointer: coarse)').matches) box.blur(); };
  return box;
}

/** @param {Key} key @param {Slot} slot @param {[string, string][]} choices */
function menu(key, slot, choices) {
  const now = (key.name === 'device' && deviceOf(slot.holder)?.device) || textOf(slot.get());
  const chosen = choices.find(([value]) => value.toLowerCase() === now.toLowerCase())?.[0];
  const select = h('select', { id: slot.id },
    key.required && now ? null : new Option(key.required ? 'Choose…' : key.default || 'none', ''),
    chosen === undefined && now ? new Option(now) : null,
    ...choices.map(([value, text]) => new Option(text, value)),
    key.examples && !key.required ? new Option('Other…', OTHER) : null);
  select.value = chosen ?? now;
  select.onchange = () => {
    if (select.value === OTHER) {
      const box = Object.assign(textBox(key, slot), { ariaLabel: select.ariaLabel });
      select.replaceWith(box);
      box.focus();
      return;
    }
    slot.set(select.value || undefined);
    edited(true);
  };
  return select;
}

/** @param {Key} key @param {Slot} slot */
function toggle(key, slot) {
  const [was, usual] = [slot.get(), key.default === 'true'];
  const box = h('input', { id: slot.id, type: 'checkbox', role: 'switch', checked: `${was ?? usual}`.trim().toLowerCase() === 'true' });
  box.onchange = () => {
    slot.set(was === undefined && box.checked === usual ? undefined : box.checked);
    edited();
  };
  return box;
}

/** Numbers go on one line; names may hold commas, so each has a line. @param {Key} key @param {Key} item @param {Slot} slot */
function listBox(key, item, slot) {
  const [entries, isNames] = [[slot.get() ?? []].flat().map(textOf), item.type === 'string'];
  const box = isNames ? h('textarea', { rows: Math.min(8, Math.max(2, entries.length + 1)) }) : h('input');
  Object.assign(box, { id: slot.id, value: entries.join(isNames ? '\n' : ', '), placeholder: key.default, autocapitalize: 'off', spellcheck: false });
  box.oninput = () => {
    const values = box.value.split(isNames ? '\n' : /[\s,[\]]+/).map((text) => valueOf(item, text)).filter((value) => value !== undefined);
    slot.set(values.length > 0 ? values : undefined);
    edited();
  };
  return box;
}

/**
 * Reads "10, 10, 10, 20" as a list, and "20", "20 mA" and "12,5" (with a decimal comma) as one number.
 * @param {Key} item @param {string} text
 */
function numberOrListOf(item, text) {
  if (/^\d+,\d+$/.test(text.trim())) return valueOf(item, text);
  const values = text.split(/[,[\]]|\s(?=\d)/).map((part) => valueOf(item, part)).filter((value) => value !== undefined);
  return values.length > 1 ? values : values[0];
}

/** @param {Key} key @param {Key} item @param {Slot} slot */
function numberOrListBox(key, item, slot) {
  const box = listBox(key, item, slot);
  box.oninput = () => {
    slot.set(numberOrListOf(item, box.value));
    edited();
  };
  return box;
}

/** @param {Key} key @param {Slot} slot @returns {HTMLElement} */
export function control(key, slot) {
  if (key.type === 'boolean') return toggle(key, slot);
  if (key.item && key.type === 'numberOrList') return numberOrListBox(key, key.item, slot);
  if (key.item) return listBox(key, key.item, slot);
  const choices = choicesOf(key, slot);
  return choices ? menu(key, slot, choices) : textBox(key, slot);
}

/** @type {(key: Key) => string} */
export const labelOf = (key) => (key.unit ? `${key.label} (${key.unit})` : key.label);

/** Where the errors and warnings about a path are written. @param {string} path @param {string} id */
export function problemsAt(path, id) {
  const place = h('div', { className: 'stack problems', id: `${id}-problems`, ariaLive: 'polite' });
  place.dataset.path = path.toLowerCase();
  place.dataset.for = id;
  return place;
}

/** @param {Key} key @param {Slot} slot */
export function field(key, slot) {
  const input = control(key, slot);
  const limits = key.minimum === undefined ? '' : `From\u00A0${key.minimum} to\u00A0${key.maximum}.`;
  // A default of more than a few words would not fit in the empty field.
  const usual = key.default.length > 12 ? `Default: ${key.default}.` : '';
  const help = [key.help, usual, key.item?.type === 'string' ? 'One on each line.' : limits].join(' ').trim();
  input.setAttribute('aria-describedby', `${slot.id}-problems ${slot.id}-help`);
  return h('div', { className: `field ${key.type === 'boolean' ? 'flag' : key.item || key.name === 'device' ? '' : 'short'}` },
    h('label', { htmlFor: slot.id }, labelOf(key)), input, problemsAt(slot.path, slot.id), Object.assign(sub(help), { id: `${slot.id}-help` }));
}

/** @type {(text: string, of: string, onclick: () => unknown) => HTMLButtonElement} A button that says what it acts on to those who cannot see. */
export const action = (text, of, onclick) => Object.assign(button(text, onclick), { ariaLabel: `${text} ${of}` });
