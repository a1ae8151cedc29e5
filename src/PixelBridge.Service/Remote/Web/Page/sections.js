// Lays fields out: the common ones in view, and the rest in folds.

import { button, h, sub } from './dom.js';
import { edited } from './draft.js';
import { action, field, problemsAt, slotOf } from './fields.js';
import { copy, isObject, markOf } from './values.js';

/** @import { Slot } from './fields.js' */
/** @import { Child } from './dom.js' */
/** @import { Key, Values } from './types.js' */

/** The folds that are open, so that they stay so when a form is built again. @type {Set<string>} */
export const opened = new Set();

/** Its inside is built when it first opens: an output may have 2,048 segments. @param {string} id @param {string} path @param {string} title @param {string} gist @param {() => Child[]} build */
export function fold(id, path, title, gist, build) {
  const body = h('div', { className: 'inside' });
  const details = h('details', { className: 'fold', open: opened.has(id) }, h('summary', {}, h('strong', {}, title), h('span', { className: 'sub' }, gist)), body);
  const sync = () => {
    if (details.open) opened.add(id);
    else opened.delete(id);
    if (details.open && body.childElementCount === 0) body.append(...build().filter((child) => child !== null));
  };
  details.dataset.paths = path.toLowerCase();
  details.ontoggle = sync;
  sync();
  return details;
}

/** @type {(key: Key) => boolean} */
const isNested = (key) => key.type === 'object' || key.item?.type === 'object';

/** @param {Key[]} keys @param {(key: Key) => Slot} slot */
const grid = (keys, slot) => h('div', { className: 'fields' }, ...keys.map((key) => (isNested(key) ? nested(key, slot(key)) : field(key, slot(key)))));

/** @param {Key[]} keys @param {(key: Key) => Slot} slot */
const gistOf = (keys, slot) => keys.filter((key) => slot(key).get() !== undefined).map(({ label }) => label).join(', ');

/**
 * @param {Key[]} keys @param {Values} holder @param {string} id @param {string} path
 * @returns {{common: HTMLElement, folds: HTMLElement[]}}
 */
export function layOut(keys, holder, id, path) {
  const slot = (/** @type {Key} */ key) => slotOf(holder, key.name, id, path);
  const titleOf = (/** @type {Key} */ key) => key.group ?? (isNested(key) ? null : 'More');
  const group = (/** @type {string} */ title) => {
    const members = keys.filter((key) => titleOf(key) === title);
    const paths = members.map((key) => slot(key).path).join(' ');
    return members.length > 0 ? [fold(`${id}-${title}`, paths, title, gistOf(members, slot), () => [grid(members, slot)])] : [];
  };
  const titles = new Set(keys.flatMap((key) => (key.group ? [key.group] : [])));
  return {
    common: grid(keys.filter((key) => key.group === ''), slot),
    folds: [...[...titles].flatMap(group), ...keys.filter((key) => titleOf(key) === null).map((key) => nested(key, slot(key))), ...group('More')],
  };
}

/** A section that the file lacks is written only once something in it is set. @param {Key} key @param {Slot} outer @returns {(member: Key) => Slot} */
function inside(key, outer) {
  const was = outer.get();
  const section = isObject(was) ? was : copy(typeof was === 'string' && key.shorthand ? { [key.shorthand]: was } : {});
  return (member) => {
    const slot = slotOf(section, member.name, outer.id, outer.path);
    return {
      ...slot,
      set: (value) => {
        slot.set(value);
        outer.set(Object.keys(section).length > 0 ? section : undefined);
      },
    };
  };
}

/** @param {Key} key @param {Slot} slot @returns {HTMLElement} */
function nested(key, slot) {
  const [members, item] = [key.keys ?? [], key.item];
  const gist = item ? Object.keys(slot.get() ?? {}).length || '' : gistOf(members, inside(key, slot));
  return fold(slot.id, slot.path, key.label, `${gist}`, () => [
    sub(key.help), problemsAt(slot.path, slot.id),
    ...(!item ? [grid(members, inside(key, slot))] : key.type === 'named' ? byName(item, slot) : inOrder(item, slot)),
  ]);
}

/** Things that the user names, such as supplies. @param {Key} item @param {Slot} slot */
function byName(item, slot) {
  const all = isObject(slot.get()) ? slot.get() : copy({});
  const commit = () => {
    slot.set(Object.keys(all).length > 0 ? all : undefined);
    edited(true);
  };
  const name = h('input', { ariaLabel: `Name of a new ${item.name}`, placeholder: 'Name', autocapitalize: 'off', oninput: () => name.setCustomValidity('') });
  const add = () => {
    const typed = name.value.trim();
    name.setCustomValidity(!typed ? 'Type its name first.' : Object.keys(all).some((other) => other.toLowerCase() === typed.toLowerCase()) ? 'That name is taken.' : '');
    if (!name.reportValidity()) return;
    all[typed] = copy({});
    commit();
  };
  return [
    ...Object.entries(all).filter(([, entry]) => isObject(entry)).map(([title, entry]) => {
      const [id, path] = [`m${markOf(entry)}`, `${slot.path}.${title}`];
      return h('div', { className: 'entry', role: 'group', ariaLabel: title },
        h('div', { className: 'heading' }, h('strong', {}, title), action('Remove', title, () => delete all[title] && commit())),
        problemsAt(path, id), grid(item.keys ?? [], (key) => slotOf(entry, key.name, id, path)));
    }),
    h('div', { className: 'row joined' }, name, button(`Add ${item.name}`, add)),
  ];
}

/** A list of objects whose order matters. @param {Key} item @param {Slot} slot */
function inOrder(item, slot) {
  const all = /** @type {unknown[]} */ ([slot.get() ?? []].flat());
  const commit = (/** @type {unknown[]} */ list) => {
    slot.set(list.length > 0 ? list : undefined);
    edited(true);
  };
  return [...entries(item, all, slot.path, commit), h('div', { className: 'row' }, button(`Add ${item.name}`, () => commit([...all, copy({})])))];
}

/** A fold for each item of a list. @param {Key} item @param {unknown[]} all @param {string} listPath @param {(list: unknown[]) => void} commit */
export function entries(item, all, listPath, commit) {
  return all.map((entry, index) => {
    if (!isObject(entry)) return null;
    const [id, path, title] = [`m${markOf(entry)}`, `${listPath}[${index}]`, `${item.label} ${index + 1}`];
    const gist = [entry.name, entry.pixels && `${entry.pixels} pixels`].filter(Boolean).join(' · ');
    const others = all.filter((other) => other !== entry);
    return fold(id, path, title, gist, () => {
      const { common, folds } = layOut(item.keys ?? [], entry, id, path);
      return [problemsAt(path, id), common, h('div', { className: 'folds' }, ...folds), h('div', { className: 'row' },
        index > 0 ? action('Move up', title, () => commit([...others.slice(0, index - 1), entry, ...others.slice(index - 1)])) : null,
        action('Remove', title, () => commit(others)))];
    });
  });
}
