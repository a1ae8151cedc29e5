// This board's devices: which of them an output is on, which are free, and what they are called in a list.

import { draft, nameOf, outputs } from './draft.js';

/** @import { Device, Values } from './types.js' */

const devices = () => draft.form?.devices ?? [];

/** The file may spell a pin "GPIO 18", or name any chip select of a bus. @param {Values} output */
export function deviceOf(output) {
  const usual = `${output.device}`.trim().toLowerCase().replace(/^(gpio|bcm)[ _-]?0*/, 'gpio').replace(/\.\d$/, '.0');
  return devices().find(({ device }) => device === usual);
}

/** @type {(output: Values) => boolean} */
export const isClocked = (output) => draft.form?.clockedChips.includes(`${output.chip}`.toLowerCase().replace(/[^a-z0-9]/g, '')) ?? false;

/** @type {(device: Device) => boolean} */
const isBus = (device) => device.clockPin !== null;

/** @param {Device} device @param {Values} output @returns {Values | undefined} Another output that has one of its pins. */
const holderOf = (device, output) => outputs().find((other) => other !== output && deviceOf(other)?.gpios.some((gpio) => device.gpios.includes(gpio)));

/** @param {Values} output @returns {[value: string, text: string][]} */
export function deviceChoices(output) {
  const inOrder = [...devices().filter(isBus), ...devices().filter((device) => !isBus(device)).sort((one, other) => one.pin - other.pin)];
  /** @type {[string, string][]} */
  const choices = inOrder.map((device) => {
    const holder = holderOf(device, output);
    const caution = isClocked(output) ? !isBus(device) && 'no clock' : !device.singleWire ? 'clocked chips only' : !device.steady && 'may flicker';
    const remark = device !== deviceOf(output) && holder ? `taken by ${nameOf(holder)}` : caution;
    return [device.device, `Pin ${device.pin} · ${device.label}${remark ? ` (${remark})` : ''}`];
  });
  return [...choices, ['virtual', 'Virtual (no hardware)']];
}

/**
 * Puts a new output on the next free device. Before the Pi 5 only one bus is steady, and no bus works beside the pins; so the
 * strings on buses become strings on the pins, where they can do that and keep their wires.
 * @param {Values} output It is not in the list yet, and has the device of the one that it is modelled on.
 * @returns {string} What the user should know.
 */
export function place(output) {
  if (!deviceOf(output)) {
    output.device = 'virtual';
    return '';
  }

  const moves = outputs().flatMap((other) => {
    const bus = deviceOf(other);
    const pin = devices().find((device) => !isBus(device) && device.pin === bus?.pin && !isClocked(other) && !other.invert);
    return draft.form?.pinsExcludeBuses && bus && isBus(bus) ? [{ other, pin }] : [];
  });
  const onPins = !isClocked(output) && moves.every(({ pin }) => pin) && !(draft.form?.pinsExcludeBuses && output.invert);
  for (const { other, pin } of onPins ? moves : []) other.device = pin?.device;

  const free = devices().find((device) => isBus(device) !== onPins && (device.singleWire || isClocked(output)) && !holderOf(device, output));
  output.device = free?.device ?? 'virtual';
  if (!free) return 'No pin is free for it, so it is virtual.';
  if (!onPins) return '';

  for (const each of [output, ...moves.map(({ other }) => other)]) {
    delete each.symbols;
    delete each.spiMode;
  }
  const told = moves.map(({ other, pin }) => `On this board ${nameOf(other)} must change from SPI to ${pin?.label}; its wire stays on pin ${pin?.pin}.`);
  return told.length === 0 ? '' : `${told.join(' ')} Strings on the pins are experimental, and on this board take the whole header.`;
}
