// Everything on the page is built here from text nodes, so a sender's name can never become markup.

/** @import { Tone } from './types.js' */
/** @typedef {Node | string | null} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[Tag]>>} properties
 * @param {...Child} children
 * @returns {NoInfer<HTMLElementTagNameMap[Tag]>}
 */
export function h(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== null));
  return element;
}

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`The page has no ${id}.`);
  return element;
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Rebuilds an element's children only when their data has changed, so that a tap or a selection in them is not lost.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => Child[]} build
 */
export function fill(element, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(element) === key) return;
  shown.set(element, key);
  element.replaceChildren(...build().filter((child) => child !== null));
}

/** @type {(text: string, onclick: () => unknown) => HTMLButtonElement} */
export const button = (text, onclick) => h('button', { type: 'button', onclick }, text);

/** @type {(tone: Tone, text: string) => HTMLElement} */
export const pill = (tone, text) => h('span', { className: `pill ${tone}` }, text);

/** @type {(tone: Tone, lead: string, rest: Child, action?: Child) => HTMLElement} */
export const note = (tone, lead, rest, action = null) =>
  h('div', { className: `note ${tone}` }, h('p', {}, h('strong', {}, lead), ' ', rest), action);

/** @type {(text: string) => HTMLElement} */
export const sub = (text) => h('p', { className: 'sub' }, text);

/** @type {(facts: string[]) => HTMLElement} A line that wraps between its facts, not inside them. */
export const factLine = (facts) => sub(facts.map((fact) => fact.replaceAll(' ', '\u00A0')).join('\u00A0· '));

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

/** @type {(milliseconds: number) => Promise<void>} */
export const sleep = (milliseconds) => new Promise((resolve) => { setTimeout(resolve, milliseconds); });

/** Such as 3:07 or 1:00:00. @param {number} seconds */
export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const two = (/** @type {number} */ number) => `${number}`.padStart(2, '0');
  return hours > 0 ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

/** @param {number} bytes */
export const size = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toLocaleString('en', { maximumFractionDigits: 1 })} MB`);
