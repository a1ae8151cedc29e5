// Where a test runs: it shows patterns on its outputs, and has a space in the panel for what it asks and finds.

import { Refusal, command } from './api.js';
import { button, h, note } from './dom.js';

/** @import { Child } from './dom.js' */
/** @import { OutputPatch } from './types.js' */

/** Long enough to walk to the end of a string and back. A pattern that ended unseen would be taken for "not lit". */
const QUESTION_SECONDS = 600;

export class Bench {
  #space = h('div', { className: 'stack' });
  #failure = h('div', { className: 'stack', role: 'alert' });
  element = h('div', { className: 'stack bench', ariaLive: 'polite' }, this.#space, this.#failure);

  /** @type {object | null} */
  #pattern = null;
  #isAsking = false;
  #isBusy = false;
  #path;

  /** @param {string} path @param {OutputPatch[]} outputs */
  constructor(path, outputs) {
    this.#path = path;
    this.outputs = outputs;
  }

  get output() {
    return this.outputs[0];
  }

  /** @param {object} pattern @param {boolean} isQuestion */
  async show(pattern, isQuestion = true) {
    const body = isQuestion ? { ...pattern, seconds: QUESTION_SECONDS } : pattern;
    await command(this.#path, body);
    this.#pattern = body;
  }

  /** @param {...Child} children */
  say(...children) {
    this.#isAsking = false;
    this.#space.replaceChildren(...children.filter((child) => child !== null));
  }

  /** Says something that holds only while the pattern shows. @param {...Child} children */
  ask(...children) {
    this.say(...children);
    this.#isAsking = true;
  }

  /** Hands back to the console. @param {...Child} children */
  async finish(...children) {
    this.say(...children);
    await command(this.#path, null);
  }

  /** The pattern has timed out, or someone has ended it. */
  ended() {
    if (!this.#isAsking || this.#isBusy) return;
    const question = [...this.#space.children];
    this.say(note('idle', 'The test has ended.', '', this.button('Go on', async () => {
      await command(this.#path, this.#pattern);
      this.ask(...question);
    })));
  }

  /** A tap while the last is still on its way is dropped: it would answer a question that nobody has seen. @param {() => unknown} work */
  async attempt(work) {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.element.ariaBusy = 'true';
    this.#failure.replaceChildren();
    try {
      await work();
    } catch (error) {
      this.#failure.replaceChildren(note('bad', 'Not done.', Refusal.from(error).message));
    }
    this.#isBusy = false;
    this.element.ariaBusy = 'false';
    this.element.scrollIntoView({ block: 'nearest' });
  }

  /** @param {string} text @param {() => unknown} work */
  button(text, work, isPrimary = false) {
    return Object.assign(button(text, () => this.attempt(work)), { className: isPrimary ? 'primary' : '' });
  }
}
