// The config as plain values: copies, the JSON Patch between two versions, and the merge of two people's edits.
// Each object in a list carries a mark that copies keep, so an output is known by more than its place in the list.

/** @import { Values } from './types.js' */
/** @typedef {{op: string, path: string, from?: string, value?: unknown}} Operation */

const MARK = Symbol('mark');
let marks = 0;

/** @type {(value: any) => value is Values} */
export const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** @type {(value: any) => value is Values[]} */
export const isItems = (value) => Array.isArray(value) && value.every(isObject);

/** @type {(item: any) => number} */
export const markOf = (item) => item[MARK];

/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * Objects have no prototype, since users choose some of their keys.
 * @template T @param {T} value @param {boolean} asNew Whether the copy is another thing, and not another version of this one.
 * @returns {T}
 */
export function copy(value, asNew = false) {
  if (Array.isArray(value)) return /** @type {T} */ (value.map((item) => copy(item, asNew)));
  if (!isObject(value)) return value;
  const twin = Object.create(null);
  for (const [key, member] of Object.entries(value)) twin[key] = copy(member, asNew);
  twin[MARK] = (!asNew && markOf(value)) || ++marks;
  return twin;
}

/** @type {(...objects: Values[]) => string[]} */
const keysOf = (...objects) => [...new Set(objects.flatMap(Object.keys))];

/** @type {(items: Values[], like: Values) => Values | undefined} */
const twinIn = (items, like) => items.find((item) => markOf(item) === markOf(like));

/** @param {unknown} before @param {unknown} after @returns {Operation[]} */
export function diff(before, after, path = '') {
  if (same(before, after)) return [];
  if (after === undefined) return [{ op: 'remove', path }];
  if (isObject(before) && isObject(after)) {
    return keysOf(before, after).flatMap((key) => diff(before[key], after[key], `${path}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`));
  }
  if (!isItems(before) || !isItems(after)) return [{ op: before === undefined ? 'add' : 'replace', path, value: after }];

  // Items are removed, moved and added whole, so that the comments in each stay with it.
  /** @type {Operation[]} */
  const operations = before.flatMap((item, index) => (twinIn(after, item) ? [] : [{ op: 'remove', path: `${path}/${index}` }])).reverse();
  const waiting = before.filter((item) => twinIn(after, item));
  after.forEach((item, index) => {
    const place = waiting.findIndex((other) => markOf(other) === markOf(item));
    if (place > 0) operations.push({ op: 'move', from: `${path}/${index + place}`, path: `${path}/${index}` });
    operations.push(...diff(place < 0 ? undefined : waiting.splice(place, 1)[0], item, `${path}/${index}`));
  });
  return operations;
}

/** What shows that an item in a changed file is one that we knew, surest first. @type {((item: Values) => unknown)[]} */
const SIGNS = [
  (item) => item,
  ({ name }) => name,
  (item) => ({ ...item, name: undefined }),
  ({ name, device }) => (name === undefined && device !== 'virtual' ? device : undefined),
  ({ name, device, universe, channel, ddpChannel }) => [name, device, universe, channel, ddpChannel],
];

/** Gives the items of a newly read file the marks of those that they surely are. @param {unknown} known @param {unknown} read */
export function recognise(known, read) {
  if (isObject(known) && isObject(read)) {
    Object.assign(read, { [MARK]: markOf(known) });
    for (const key of Object.keys(read)) recognise(known[key], read[key]);
  } else if (isItems(known) && isItems(read)) {
    const [lost, found] = [new Set(known), new Set(read)];
    for (const sign of SIGNS) {
      const [before, after] = [groupBy(lost, sign), groupBy(found, sign)];
      for (const [key, items] of before) {
        const twins = after.get(key) ?? [];
        if (twins.length !== items.length || (items.length > 1 && sign !== SIGNS[0])) continue;
        items.forEach((item, index) => {
          recognise(item, twins[index]);
          lost.delete(item);
          found.delete(twins[index]);
        });
      }
    }
  }
}

/** @param {Set<Values>} items @param {(item: Values) => unknown} sign */
function groupBy(items, sign) {
  /** @type {Map<string, Values[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = JSON.stringify(sign(item));
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}

/** @type {(value: unknown) => string} */
const shown = (value) => (value === undefined ? 'not set' : JSON.stringify(value));

/** @type {(before: Values, after: Values) => string} */
const changes = (before, after) => keysOf(before, after).filter((key) => !same(before[key], after[key]))
  .map((key) => (isItems(after[key]) ? key : `${key} ${shown(after[key])}`)).join(', ');

/**
 * Carries my edits over to a file that someone else has changed.
 * @param {any} base @param {any} mine @param {any} theirs Marked by `recognise`.
 * @param {(conflict: string) => void} tell Hears of all that the one who saves should know first.
 * @returns {any}
 */
export function merge(base, mine, theirs, tell, what = '') {
  if (same(mine, base) || same(mine, theirs)) return copy(theirs);
  if (isItems(base) && isItems(mine) && isItems(theirs)) return mergeItems(base, mine, theirs, tell, what);
  if (isObject(mine) && isObject(theirs) && (base === undefined || isObject(base))) {
    const merged = copy(theirs);
    for (const key of keysOf(base ?? {}, mine)) {
      merged[key] = merge(base?.[key], mine[key], theirs[key], tell, what ? `${key} in ${what}` : key);
      if (merged[key] === undefined) delete merged[key];
    }
    return merged;
  }
  if (!same(theirs, base)) tell(`The value of ${what} is now ${shown(theirs)} in the file. Saving makes it ${shown(mine)}.`);
  return mine;
}

/** @param {Values[]} base @param {Values[]} mine @param {Values[]} theirs @param {(conflict: string) => void} tell @param {string} what */
function mergeItems(base, mine, theirs, tell, what) {
  const nameOf = (/** @type {Values} */ item) => (item.name === undefined ? `number ${base.indexOf(item) + 1} of ${what}` : `“${item.name}”`);
  if (same(base.map(markOf), theirs.map(markOf)) && same(base, theirs)) return mine;

  const kept = base.filter((item) => twinIn(mine, item));
  if (!same(kept.map(markOf), mine.filter((item) => twinIn(base, item)).map(markOf))) tell(`Your new order of ${what} is dropped.`);
  for (const was of kept.filter((item) => !twinIn(theirs, item))) {
    const lost = changes(was, twinIn(mine, was) ?? was);
    if (lost) tell(`${nameOf(was)} is no longer in the file, so your changes to it are dropped: ${lost}.`);
  }

  const merged = theirs.flatMap((item) => {
    const [was, my] = [twinIn(base, item), twinIn(mine, item)];
    if (!was) return [copy(item)];
    if (!my && same(was, item)) return [];
    if (!my) tell(`${nameOf(was)} has been changed (${changes(was, item)}), so it is not removed.`);
    else if (!same(was, my) && !same(was.device, item.device)) tell(`${nameOf(was)} is now on ${item.device}.`);
    return [merge(was, my ?? was, item, tell, nameOf(was))];
  });

  // What I added is in the file already if a save arrived and its answer did not.
  const theirNew = theirs.filter((item) => !twinIn(base, item));
  const added = mine.filter((item) => !twinIn(base, item) && !theirNew.some((other) => same(item, other)));
  if (added.length > 0 && theirNew.length > 0) tell(`Someone else has added to ${what} too. Check that the addresses differ.`);
  return [...merged, ...added];
}
