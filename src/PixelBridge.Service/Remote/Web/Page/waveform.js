// Draws an output's 0 and 1. The shaded band is where the datasheet allows the falling edge.

import { h, sub } from './dom.js';

/** @import { OutputPatch } from './types.js' */

const [WIDTH, ROW, LEFT, RIGHT] = [320, 66, 40, 14];

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @param {OutputPatch} output */
export function waveform({ name, chip, clockHz, pulses, headerPin }) {
  const clock = `${Number((clockHz / 1e6).toFixed(3))} MHz`;
  if (!pulses) return h('figure', {}, h('p', {}, name), sub(`${chip} has a clock wire (${clock}), so its pulse widths do not matter.`));

  const x = (/** @type {number} */ ns) => LEFT + (ns / Math.max(pulses.bitNs, pulses.oneWindowNs[1])) * (WIDTH - LEFT - RIGHT);
  /** @type {[number, number[]][]} */
  const bits = [[pulses.zeroNs, pulses.zeroWindowNs], [pulses.oneNs, pulses.oneWindowNs]];
  const rows = bits.map(([high, [least, most]], bit) => svg('g', { transform: `translate(0 ${bit * ROW})` },
    svg('text', { x: 12, y: 34, class: 'bit' }, `${bit}`),
    svg('rect', { x: x(least), y: 8, width: x(most) - x(least), height: 42, rx: 3 }),
    svg('path', { d: `M${LEFT - 8} 44H${LEFT}V14H${x(high)}V44H${x(pulses.bitNs)}` }),
    svg('text', { x: LEFT, y: 63 }, `high for ${high} ns; allowed ${least} to ${most}`)));
  return h('figure', {}, h('p', {}, name), sub(`${chip} · ${pulses.bitNs} ns a bit · ${headerPin ? 'clock' : 'SPI'} at ${clock}`),
    svg('svg', { viewBox: `0 0 ${WIDTH} ${2 * ROW + 6}`, role: 'img', 'aria-label': `The 0 and 1 of ${name}` }, ...rows));
}
