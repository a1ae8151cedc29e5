// The panel of test patterns and helpers, for one output or for all.

import { Bench } from './bench.js';
import { COLORS, askColor, widestOrders } from './color-order.js';
import { byHalving, byNumber } from './counting.js';
import { button, h, note, sub } from './dom.js';
import { TM1809S, whichTm1809 } from './tm1809.js';

/** @import { OutputPatch } from './types.js' */
/** @typedef {[label: string, start: (bench: Bench) => unknown]} Choice */

/** @type {Choice[]} */
const PATTERNS = [
  ['Solid', (bench) => colored(bench, 'solid')],
  ['Chase', (bench) => colored(bench, 'chase')],
  ['Rainbow', (bench) => bench.show({ pattern: 'rainbow' }, false)],
];

/** @type {Choice[]} */
const FOR_ONE = [...PATTERNS, ['Colour order', askColor], ['Count', byHalving], ['One pixel', byNumber], ['Which TM1809?', whichTm1809]];

/** @type {Choice[]} */
const FOR_ALL = [...PATTERNS, ['Find crossed cables', identify]];

export class TestPanel {
  #bench;
  #choices;
  #wasTesting = false;

  /** @param {OutputPatch[]} outputs @param {boolean} isAll */
  constructor(outputs, isAll = false) {
    const bench = new Bench(isAll ? 'api/test' : `api/outputs/${encodeURIComponent(outputs[0].name)}/test`, outputs);
    this.#bench = bench;
    this.#choices = (isAll ? FOR_ALL : FOR_ONE).map(([label, start]) => bench.button(label, () => {
      this.#choose(label);
      bench.say();
      return start(bench);
    }));
    this.element = h('div', { className: 'tests', hidden: true }, h('div', { className: 'choices' }, ...this.#choices), bench.element);
    this.toggle = button(isAll ? 'Test all' : 'Test', () => {
      this.element.hidden = !this.element.hidden;
      this.toggle.ariaExpanded = `${!this.element.hidden}`;
      this.element.scrollIntoView({ block: 'nearest' });
    });
    this.toggle.ariaExpanded = 'false';
    this.follow(outputs);
  }

  /** A save leaves the panel as it is, unless a helper's answers so far were about another string. @param {OutputPatch[]} outputs */
  follow(outputs) {
    if (outputs[0].device !== this.#bench.output.device) {
      this.#choose('');
      this.#bench.say();
    }
    this.#bench.outputs = outputs;
    for (const choice of this.#choices) choice.hidden = choice.textContent === 'Which TM1809?' && !TM1809S.includes(outputs[0].chip);
  }

  /** @param {boolean} testing */
  update(testing) {
    if (this.#wasTesting && !testing) {
      this.#choose('');
      this.#bench.ended();
    }
    this.#wasTesting = testing;
  }

  /** @param {string} label */
  #choose(label) {
    for (const choice of this.#choices) choice.ariaPressed = `${choice.textContent === label}`;
  }
}

/** @param {Bench} bench @param {string} pattern */
function colored(bench, pattern) {
  const warning = h('div', { className: 'stack' });
  const picker = h('input', { type: 'color', ariaLabel: 'Any colour', onchange: () => bench.attempt(() => pick(picker.value)) });
  const show = (/** @type {string} */ color) => {
    warning.replaceChildren();
    picker.value = color.slice(0, 7);
    return bench.show({ pattern, color }, false);
  };

  // Beyond two colours at full, it is near enough to white to matter.
  const pick = (/** @type {string} */ color) => {
    const unlimited = bench.outputs.filter(({ limited }) => !limited);
    const level = [1, 3, 5].reduce((sum, at) => sum + parseInt(color.slice(at, at + 2), 16), 0);
    if (pattern !== 'solid' || level <= 510 || unlimited.length === 0) return show(color);

    const amps = unlimited.reduce((sum, output) => sum + output.whiteMilliamps, 0) / 1000;
    const who = unlimited.length === 1 ? `${unlimited[0].name} has` : `${unlimited.length} outputs have`;
    return warning.replaceChildren(note('warn', `Full white draws about ${amps.toFixed(amps < 10 ? 1 : 0)} A.`,
      `${who} no current limit, so be sure of the supply and the wires.`, bench.button('Light it', () => show(color))));
  };
  const swatches = Object.values(COLORS).map(([name, color]) => {
    const swatch = Object.assign(bench.button('', () => pick(color)), { className: 'swatch', ariaLabel: name });
    swatch.style.background = color;
    return swatch;
  });
  const hasTwoWhites = bench.outputs.some((output) => widestOrders(output)[0].length === 5);
  const whites = hasTwoWhites ? [['Warm white', '#000000ff'], ['Cool white', '#00000000ff']].map(([name, color]) => bench.button(name, () => show(color))) : [];
  bench.say(h('div', { className: 'row' }, ...swatches, picker, ...whites), warning);
  return show(COLORS.R[1]);
}

/** @param {Bench} bench */
async function identify(bench) {
  // Dim, since 24 outputs light 300 pixels between them.
  await bench.show({ pattern: 'identify', color: '#404040' });
  bench.ask(
    sub('Count the lit pixels at the start of each string; every fifth is red. A string that shows another’s number is on that one’s cable.'),
    h('ol', { className: 'numbered' }, ...bench.outputs.map(({ name, headerPin }) => h('li', {}, name, h('span', { className: 'sub' }, headerPin ? ` pin ${headerPin}` : '')))));
}
