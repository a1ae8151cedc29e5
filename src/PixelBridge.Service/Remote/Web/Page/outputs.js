// One card for each output: its pixels, its state with the cure, and its figures.

import { switchTo } from './banners.js';
import { button, byId, count, factLine, fill, h, note, pill } from './dom.js';
import { addOutput, findOutput, openOutput } from './output-form.js';
import { Overview, verdictOn } from './overview.js';
import { TestPanel } from './patterns.js';
import { PixelView } from './pixels.js';
import { setupNote } from './savebar.js';
import { same } from './values.js';

/** @import { OutputPatch, OutputStatus, Patch, Status } from './types.js' */

/** With more outputs than this, the cards would be a long scroll on a phone. */
const MOST_CARDS = 6;

/** @type {OutputCard[]} */
let cards = [];
/** @type {Overview | null} */
let overview = null;
/** @type {string | null} The one card that shows below an overview. */
let chosen = null;
/** @type {TestPanel | null} */
let allTests = null;
/** @type {Uint8Array} The picture that the cards and tiles show. It is empty while they are new. */
let drawn = new Uint8Array();

const blackout = byId('blackout', HTMLButtonElement);

class OutputCard {
  #state = h('span');
  #advice = h('div', { className: 'stack' });
  #figures = h('dl', { className: 'figures' });
  #facts = h('div');
  #tests;

  /** @param {OutputPatch} output */
  constructor(output) {
    this.output = output;
    this.pixels = new PixelView(output);
    this.#tests = new TestPanel([output]);

    // What comes and goes with the state is below the test panel, so that its buttons keep still.
    this.element = h('article', { className: 'card output', ariaLabel: output.name },
      h('div', { className: 'heading' },
        h('div', {}, h('h2', {}, output.name), this.#state),
        h('div', { className: 'row' }, this.#tests.toggle, button('Edit', async () => openOutput(await findOutput(output.name))))),
      this.#facts, this.#tests.element, this.#advice, this.pixels.element, this.#figures);
  }

  /** A card outlives a save, and so does what its test panel is in the middle of. @param {OutputPatch} output */
  follow(output) {
    if (!same(output.segments, this.output.segments)) {
      const old = this.pixels.element;
      this.pixels = new PixelView(output);
      old.replaceWith(this.pixels.element);
    }
    this.output = output;
    this.#facts.replaceChildren(factLine([output.chip, count(output.pixels, 'pixel'), output.input, output.device, ...(output.headerPin ? [`header pin ${output.headerPin}`] : [])]));
    this.#tests.follow([output]);
    return this;
  }

  /** @param {OutputStatus} status */
  update(status) {
    const [tone, word] = verdictOn(status);
    const amps = (/** @type {number} */ milliamps) => (milliamps / 1000).toFixed(milliamps < 10000 ? 2 : 1);
    fill(this.#state, word, () => [pill(tone, word)]);
    const others = status.findings.filter((finding) => finding.message !== status.cause);
    fill(this.#advice, [tone, status.cause, status.cure, others], () => [
      status.cause ? note(tone === 'good' ? 'warn' : tone, status.cause, status.cure) : null,
      ...others.map(({ level, message, cure }) => note(level === 'fault' ? 'bad' : 'idle', message, cure)),
    ]);
    this.#figures.replaceChildren(
      figure('In', status.fpsIn.toFixed(0), 'fps'),
      figure('Out', status.fpsOut.toFixed(0), `/ ${Math.floor(status.fpsLimit)} fps`, status.fpsOut / status.fpsLimit),
      figure('Skipped', status.framesSkipped.toLocaleString('en'), ''),
      ...(status.underruns > 0 ? [figure('Underruns', status.underruns.toLocaleString('en'), '')] : []),
      figure('Delay', status.delayMs.toFixed(status.delayMs < 10 ? 2 : 0), 'ms'),
      ...(status.dimmer ? [figure('Dimmer', status.dimmer.percent.toFixed(0), status.dimmer.heard ? '%' : '%, not heard')] : []),
      status.maxMilliamps
        ? figure('Current', amps(status.milliamps), `/ ${status.maxMilliamps / 1000} A`, status.milliamps / status.maxMilliamps)
        : figure('Current', amps(status.milliamps), 'A'));
    this.#tests.update(status.test !== null);
  }
}

/** @param {string} label @param {string} value @param {string} unit @param {number} [share] How much of a limit is used. */
function figure(label, value, unit, share) {
  const bar = h('div');
  bar.style.width = `${Math.min(100, 100 * (share ?? 0))}%`;
  const meter = share === undefined ? null : h('div', { className: `meter ${share > 0.95 ? 'warn' : 'good'}` }, bar);
  return h('div', {}, h('dt', {}, label), h('dd', {}, value, ' ', h('small', {}, unit), meter));
}

/** @param {Status} status @param {Patch} patch */
export function showOutputs(status, patch) {
  showBoxWide(status, patch);
  fill(byId('cards', HTMLElement), patch.outputs, () => {
    cards = patch.outputs.map((output) => (cards.find((card) => card.output.name === output.name) ?? new OutputCard(output)).follow(output));
    overview = cards.length > MOST_CARDS ? new Overview(patch.outputs, choose) : null;
    drawn = new Uint8Array();
    showChosen();
    return [overview?.element ?? null, ...cards.map((card) => card.element)];
  });
  overview?.update(status.outputs);
  for (const output of status.outputs) cards.find((card) => card.output.name === output.name)?.update(output);
}

/** @param {Status} status @param {Patch} patch */
function showBoxWide(status, patch) {
  if (!allTests) {
    allTests = new TestPanel(patch.outputs, true);
    allTests.element.classList.add('card');
    byId('toolbar', HTMLElement).prepend(allTests.toggle);
    byId('toolbar', HTMLElement).after(allTests.element);
  }
  allTests.follow(patch.outputs);
  allTests.update(status.outputs.every((output) => output.test));
  blackout.ariaPressed = `${status.blackout}`;
  const setup = setupNote(status.findings, 'This box needs setup and a reboot.');
  fill(byId('setup', HTMLElement), setup !== null, () => [setup]);
}

/** @param {Uint8Array} rgb Every output's pixels, one after another. */
export function drawPixels(rgb) {
  // A still picture arrives 20 times a second too, and drawing it each time would keep a phone busy.
  if (rgb.length === drawn.length && rgb.every((level, index) => level === drawn[index])) return;
  drawn = rgb;

  let from = 0;
  for (const { output, pixels } of cards) {
    const own = rgb.subarray(from, from += output.pixels * 3);
    pixels.draw(own);
    overview?.draw(output.name, own);
  }
}

/** @param {string} name */
function choose(name) {
  chosen = name === chosen ? null : name;
  showChosen();
  cards.find((card) => card.output.name === chosen)?.element.scrollIntoView({ behavior: 'smooth', block: 'nearest' });
}

function showChosen() {
  overview?.mark(chosen);
  for (const card of cards) card.element.hidden = overview !== null && card.output.name !== chosen;
}

blackout.onclick = () => switchTo('api/blackout', blackout.ariaPressed !== 'true');
byId('add-output', HTMLButtonElement).onclick = () => addOutput();
