// The import from xLights: two files, a controller and a chip; then the patch and the notes, and Apply.

import { Refusal, change } from './api.js';
import { button, byId, count, h, note, sub } from './dom.js';

/** @import { Patch, Status } from './types.js' */
/** @typedef {{name: string, address: string, protocol: string, ports: number}} Controller */
/** @typedef {{notes: string[], config: string, version: string, patch: Patch}} Proposal */

/** A large show takes a while over Wi-Fi. */
const PATIENCE_MS = 120_000;

/** Both files are sent at each pause in the typing. */
const TYPING_MS = 700;

const networks = h('input', { type: 'file', accept: '.xml', onchange: () => ask(true) });
const models = h('input', { type: 'file', accept: '.xml', onchange: () => ask(true) });
const controller = h('select', { onchange: () => ask() });
const chip = h('select', { onchange: () => ask() });
const ports = h('input', { placeholder: 'all, or 25-48', oninput: askSoon });
const pins = h('input', { placeholder: '4, 5, 6 and so on', autocapitalize: 'off', oninput: askSoon });

/** @type {(label: string, control: HTMLElement) => HTMLElement} */
const field = (label, control) => h('label', {}, h('span', { className: 'sub' }, label), control);

const choices = h('div', { className: 'import-fields', hidden: true },
  field('Controller', controller), field('Chip', chip), field('Ports for this Pi', ports), field('GPIO pins, or virtual', pins));
const outcome = h('div', { className: 'stack', ariaLive: 'polite' });
const preview = h('div', { className: 'card', hidden: true });

/** Requests go one after another, because the box takes one at a time; only the newest is worth sending or showing. */
let queue = Promise.resolve();
let newest = 0;
let running = 0;
let typing = 0;

/** @param {Status} status */
export function showImport(status) {
  running = status.outputs.length;
  const view = byId('view-import', HTMLElement);
  if (view.childElementCount > 0) return;
  view.append(
    h('div', { className: 'card' },
      h('div', {}, h('h2', {}, 'Import from xLights'), sub('Pick these two files from the show folder. Nothing changes until you apply.')),
      h('div', { className: 'import-fields' }, field('xlights_networks.xml', networks), field('xlights_rgbeffects.xml', models)),
      choices, outcome),
    preview);
}

/** What was proposed, or is on its way, no longer answers to the fields. */
function withdraw() {
  clearTimeout(typing);
  preview.hidden = true;
  outcome.replaceChildren();
  return ++newest;
}

function askSoon() {
  withdraw();
  typing = setTimeout(() => ask(), TYPING_MS);
}

/** @param {boolean} isNewShow Whether the controllers are still to be listed. */
function ask(isNewShow = false) {
  if (isNewShow) {
    controller.replaceChildren();
    choices.hidden = true;
  }
  const turn = withdraw();
  const [networksFile, modelsFile] = [networks.files?.[0], models.files?.[0]];
  if (!networksFile || !modelsFile || !(isNewShow || (controller.value && chip.value))) return;

  const body = new FormData();
  body.set('networks', networksFile);
  body.set('models', modelsFile);
  const query = new URLSearchParams({ controller: controller.value, chip: chip.value, ports: ports.value, pins: pins.value });
  outcome.replaceChildren(sub('Reading the show…'));
  queue = queue.then(async () => {
    if (turn !== newest) return;
    try {
      const answer = await (await change(`api/import?${query}`, { method: 'POST', body, signal: AbortSignal.timeout(PATIENCE_MS) })).json();
      if (turn !== newest) return;
      outcome.replaceChildren();
      if (answer.proposal) propose(answer.proposal);
      else offer(answer.controllers, answer.chips);
    } catch (error) {
      if (turn !== newest) return;
      outcome.replaceChildren(note('bad', 'Not imported.', Refusal.from(error).message, button('Try again', () => ask(isNewShow))));
      outcome.scrollIntoView({ block: 'nearest' });
    }
  });
}

/** @param {Controller[]} controllers @param {string[]} chips */
function offer(controllers, chips) {
  controller.replaceChildren(new Option('Choose…', ''), ...controllers.map(({ name, address, ports: used }) =>
    new Option(`${name} (${[address, count(used, 'port')].filter(Boolean).join(', ')})`, name)));
  if (chip.length === 0) chip.append(new Option('Choose…', ''), ...chips.map((name) => new Option(name)));
  choices.hidden = false;
  outcome.replaceChildren(sub('xLights says ws2811 for most chips, so look at the pixels or their invoice.'));
}

/** @param {Proposal} proposal */
function propose({ notes, config, version, patch }) {
  const apply = async () => {
    preview.hidden = true;
    try {
      await change('api/config', { method: 'PUT', body: config, headers: { 'If-Match': version } });
      outcome.replaceChildren(note('good', 'Applied.', 'Revert, under Config and Text, brings the old outputs back.', button('Show outputs', () => location.assign('#outputs'))));
    } catch (error) {
      outcome.replaceChildren(note('bad', 'Nothing was changed.', Refusal.from(error).message, button('Try again', () => ask())));
    }
    outcome.scrollIntoView({ block: 'nearest' });
    dispatchEvent(new Event('changed'));
  };
  const pixels = patch.outputs.reduce((sum, output) => sum + output.pixels, 0);
  preview.replaceChildren(
    h('div', { className: 'heading' },
      h('div', {},
        h('h2', {}, `${count(patch.outputs.length, 'output')}, ${count(pixels, 'pixel')}`),
        sub(`This replaces the ${count(running, 'output')} that the box has now, with any current limits, dimmers and loss actions. Its other settings stay.`)),
      h('button', { type: 'button', className: 'primary', onclick: apply }, 'Apply')),
    h('div', { className: 'stack' }, ...[...notes, ...patch.warnings.map(({ message }) => message)].map((text) => note('warn', '', text))),
    h('table', {}, ...patch.outputs.map((output) => h('tr', {},
      h('td', {}, h('strong', {}, output.name), sub(`${output.device}, ${output.input}`)),
      h('td', {}, [...new Set(output.segments.map(({ name }) => name))].join(', ')),
      h('td', {}, count(output.pixels, 'pixel'))))),
    h('details', {}, h('summary', {}, 'Channels and timing'), h('pre', { tabIndex: 0 }, patch.report)));
  preview.hidden = false;
}
