// A picture of the 40-pin header, with the pins that one output needs.

import { deviceOf, isClocked } from './devices.js';
import { h } from './dom.js';
import { outputs } from './draft.js';

/** @import { Values } from './types.js' */

const GROUNDS = [6, 9, 14, 20, 25, 30, 34, 39];

/** @type {(pin: number) => number} */
const columnOf = (pin) => Math.ceil(pin / 2);

/** @param {Values} output */
export function headerPicture(output) {
  const device = deviceOf(output);
  if (!device) return null;

  const distance = (/** @type {number} */ pin) => Math.abs(columnOf(pin) - columnOf(device.pin));
  const ground = GROUNDS.reduce((nearest, pin) => (distance(pin) < distance(nearest) ? pin : nearest));
  const roles = new Map([[device.pin, 'data'], [ground, 'ground']]);
  if (device.clockPin !== null && isClocked(output)) roles.set(device.clockPin, 'clock');
  const taken = outputs().map((other) => deviceOf(other)?.pin);
  const pins = Array.from({ length: 40 }, (_, index) => index + 1).map((pin) =>
    h('span', { className: roles.get(pin) ?? (taken.includes(pin) ? 'taken' : '') }, roles.has(pin) || pin === 1 ? `${pin}` : ''));
  const row = device.pin % 2 === 0 ? 'outer' : 'inner';
  return h('figure', { className: 'header' },
    h('div', { className: 'pins', role: 'img', ariaLabel: `The header, with pin ${device.pin} marked` }, ...pins),
    h('figcaption', {},
      h('p', { className: 'legend' }, ...[...roles].map(([pin, role]) => h('span', { className: role }, `${role[0].toUpperCase()}${role.slice(1)}: pin ${pin}`))),
      h('p', { className: 'sub' }, `Data is in the ${row} row, number ${columnOf(device.pin)} from the SD card’s end. Take it to the pixels through a 5 V buffer.`)));
}
