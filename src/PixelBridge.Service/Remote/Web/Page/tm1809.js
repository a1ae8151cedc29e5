// The helper that tells the two TM1809s apart. They look alike, so each timing is tried until the pixels behave.

import { applyTo } from './apply.js';
import { h, note, sub } from './dom.js';

/** @import { Bench } from './bench.js' */
/** @typedef {{chip: string, speed: string}} Timing */

export const TM1809S = ['tm1809', 'tm1809-rev1'];

/** 0x55 alternates 0s and 1s. The chase has all of each, at an eighth of full white's current. @type {[object, string][]} */
const LOOKS = [
  [{ pattern: 'solid', color: '#550000' }, 'Is every pixel dim, steady and the same colour?'],
  [{ pattern: 'chase', color: '#ffffff' }, 'Do white dots run along, with the rest dark?'],
];

/** @type {(timing: Timing) => string} */
const nameOf = ({ chip, speed }) => `${chip} at ${speed} speed`;

/** @param {Bench} bench */
export function whichTm1809(bench) {
  const first = { chip: bench.output.chip, speed: bench.output.speed };
  const all = ['high', 'low'].flatMap((speed) => TM1809S.map((chip) => ({ chip, speed })));
  const timings = [first, ...all.filter((timing) => nameOf(timing) !== nameOf(first))];
  const use = (/** @type {Timing} */ { chip, speed }) => applyTo(bench.output, (output, now) => {
    if (now.chip !== chip) output.chip = chip;
    if (speed === 'low') output.speed = speed;
    else if (now.speed !== speed) delete output.speed;
  });

  const next = async (/** @type {number} */ index) => {
    await use(timings[index] ?? first);
    if (index < timings.length) await look(index, 0);
    else await bench.finish(note('warn', 'No timing works,', `so ${nameOf(first)} is back. Check the 5 V buffer and the ground, and that the chips are TM1809s.`));
  };

  /** @param {number} index @param {number} step @returns {Promise<void>} */
  const look = async (index, step) => {
    const name = nameOf(timings[index]);
    if (step === LOOKS.length) return bench.finish(index === 0 ? note('good', `It is ${name},`, 'as the config has it.') : note('good', 'Saved.', `It is ${name}.`));

    await bench.show(LOOKS[step][0]);
    return bench.ask(
      h('p', { className: 'question' }, LOOKS[step][1]),
      h('div', { className: 'row answers' }, bench.button('Yes', () => look(index, step + 1)), bench.button('No', () => next(index + 1))),
      sub(`The config has ${name} (${index + 1} of ${timings.length}). No saves ${index + 1 < timings.length ? 'the next timing, to try it' : 'the first again'}.`));
  };
  return look(0, 0);
}
