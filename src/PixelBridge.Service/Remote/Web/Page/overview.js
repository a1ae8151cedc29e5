// Many outputs at a glance: a tile for each, with its state and a strip of its pixels. A tap opens that output's card.

import { count, fill, h, note, pill } from './dom.js';

/** @import { OutputPatch, OutputStatus, State, Tone } from './types.js' */

/** @type {Record<State, [Tone, string]>} */
const STATES = {
  waiting: ['warn', 'Waiting'],
  live: ['good', 'Live'],
  holding: ['warn', 'Holding'],
  lost: ['bad', 'Lost'],
  playing: ['good', 'Playing'],
  testing: ['info', 'Testing'],
  fault: ['bad', 'Fault'],
  blackout: ['warn', 'Blackout'],
};

/** @type {[Tone, string]} */
const PARTLY_LIVE = ['warn', 'Partly live'];

/**
 * The state says only whether data flows. An output is not shown in green while a finding says that its picture is wrong.
 * @param {OutputStatus} status @returns {[Tone, string]}
 */
export function verdictOn({ state, findings }) {
  if (findings.some(({ level }) => level === 'fault')) return STATES.fault;
  return state === 'live' && findings.some(({ topic }) => topic === 'input') ? PARTLY_LIVE : STATES[state];
}

/** About as many dots as a tile on a phone has room for. */
const MOST_DOTS = 48;

class Tile {
  #word = h('span', { className: 'word' });
  #canvas;
  #image;

  /** @param {OutputPatch} output @param {() => void} onclick */
  constructor(output, onclick) {
    this.#image = new ImageData(Math.min(output.pixels, MOST_DOTS), 1);
    this.#canvas = h('canvas', { width: this.#image.width, height: 1 });
    const where = output.headerPin ? `pin ${output.headerPin}` : output.device.replace('/dev/', '');
    this.element = h('button', { type: 'button', className: 'tile', onclick },
      h('strong', {}, output.name), this.#canvas, h('small', {}, this.#word, h('span', {}, where)));
  }

  /** @param {OutputStatus} status */
  update(status) {
    const [tone, word] = verdictOn(status);
    this.element.className = `tile ${tone}`;
    this.#word.textContent = word;
  }

  /** Each dot shows the brightest of its pixels, so that a single lit one is not missed. @param {Uint8Array} rgb */
  draw(rgb) {
    const { data, width } = this.#image;
    data.fill(0);
    for (let from = 0; from < rgb.length; from += 3) {
      const to = 4 * Math.floor((from * width) / rgb.length);
      if (rgb[from] + rgb[from + 1] + rgb[from + 2] >= data[to] + data[to + 1] + data[to + 2]) {
        [data[to], data[to + 1], data[to + 2], data[to + 3]] = [rgb[from], rgb[from + 1], rgb[from + 2], 255];
      }
    }
    this.#canvas.getContext('2d')?.putImageData(this.#image, 0, 0);
  }
}

export class Overview {
  #totals = h('p', { className: 'sub' });
  #states = h('div', { className: 'row' });
  #faults = h('div', { className: 'stack' });
  #tiles;

  /** @param {OutputPatch[]} outputs @param {(name: string) => void} choose */
  constructor(outputs, choose) {
    this.#tiles = new Map(outputs.map((output) => [output.name, new Tile(output, () => choose(output.name))]));
    this.element = h('div', { className: 'card overview', role: 'group', ariaLabel: 'All outputs' },
      h('div', { className: 'row summary' }, h('div', {}, h('h2', {}, count(outputs.length, 'output')), this.#totals), this.#states),
      this.#faults,
      h('div', { className: 'tiles' }, ...[...this.#tiles.values()].map((tile) => tile.element)));
  }

  /** @param {OutputStatus[]} outputs */
  update(outputs) {
    for (const output of outputs) this.#tiles.get(output.name)?.update(output);
    const amps = outputs.reduce((sum, output) => sum + output.milliamps, 0) / 1000;
    this.#totals.textContent = `${Math.max(...outputs.map((output) => output.fpsIn)).toFixed(0)} fps in · ${amps.toFixed(1)} A`;
    const tally = [...Object.values(STATES), PARTLY_LIVE].map(([tone, word]) => ({ tone, word, many: outputs.filter((output) => verdictOn(output)[1] === word).length }));
    fill(this.#states, tally, () => tally.map(({ tone, word, many }) => (many > 0 ? pill(tone, `${many} ${word.toLowerCase()}`) : null)));

    // The strings on the pins fail together, so a fault is told once.
    const faults = [...new Map(outputs.filter((output) => output.state === 'fault').map(({ cause, cure }) => [cause ?? '', cure]))];
    fill(this.#faults, faults, () => faults.map(([cause, cure]) => note('bad', cause, cure)));
  }

  /** @param {string | null} chosen */
  mark(chosen) {
    for (const [name, tile] of this.#tiles) tile.element.ariaPressed = `${name === chosen}`;
  }

  /** @param {string} name @param {Uint8Array} rgb */
  draw(name, rgb) {
    this.#tiles.get(name)?.draw(rgb);
  }
}
