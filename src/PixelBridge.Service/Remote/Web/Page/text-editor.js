// The config's text editor. The service checks the text as it is typed, so the errors and the preview are the real reader's.

import { Refusal, change, isUnlocked, request } from './api.js';
import { button, byId, count, fill, h, note } from './dom.js';
import { agreesToRisk } from './draft.js';
import { setupNote } from './savebar.js';
import { waveform } from './waveform.js';

/** @import { Patch, Problem, Status, Tone } from './types.js' */

const TYPING_MS = 350;
const text = byId('text', HTMLTextAreaElement);
const save = byId('save', HTMLButtonElement);
const revert = byId('revert', HTMLButtonElement);

/** The file as it was loaded; its version stops a save from overwriting someone else's edit. */
let loaded = { text: '', version: '' };
/** @type {{status: Status, patch: Patch} | null} */
let running = null;
/** @type {{patch: Patch | null, errors: Problem[]} | null} What the box said of the edited text. */
let checked = null;
/** @type {[Tone, string, string] | null} */
let outcome = null;
let seen = '';
let typing = 0;

const isEdited = () => text.value !== loaded.text;

/** @param {Status} status @param {Patch} patch */
export function showText(status, patch) {
  running = { status, patch };
  const now = JSON.stringify(status.config);
  if (now !== seen && !isEdited()) {
    seen = now;
    load(false);
  }
  render();
}

/** @param {boolean} discarding Whether an edit in progress may be replaced. */
async function load(discarding) {
  try {
    const response = await request('api/config');
    const file = { text: await response.text(), version: response.headers.get('ETag') ?? '' };
    if (isEdited() && !discarding) return;
    loaded = file;
    if (text.value !== file.text) text.value = file.text;
    checked = null;
  } catch (error) {
    // A load that nobody asked for must not hide what a save said, such as that it took the page away.
    if (discarding || !outcome) outcome = ['bad', 'The file could not be loaded.', Refusal.from(error).message];
  }
  render();
}

async function check() {
  const sent = text.value;
  if (!isEdited() || !isUnlocked()) return;
  const checkResult = await request('api/config/check', { method: 'POST', body: sent }).then(
    async (response) => ({ patch: await response.json(), errors: [] }),
    (error) => (Refusal.from(error).status === 422 ? { patch: null, errors: Refusal.from(error).errors } : null));
  if (sent === text.value) checked = checkResult;
  render();
}

/**
 * The box is asked afresh what the config would do, since the check while typing may not have run yet.
 * @param {string} path @param {RequestInit} options @param {string} done
 */
async function submit(path, options, done) {
  try {
    /** @type {Patch} */
    const { findings } = await (await change(`${path}/check`, { ...options, method: 'POST' })).json();
    const cutOff = findings.find(({ topic }) => topic === 'cut-off');
    if (!agreesToRisk(findings)) return;

    const response = await change(path, { ...options, headers: loaded.version ? { 'If-Match': loaded.version } : {} });
    outcome = cutOff ? ['warn', done, `${cutOff.message} ${cutOff.cure}`] : ['good', done, 'It is running now.'];
    if (cutOff) [loaded, checked] = [{ text: text.value, version: response.headers.get('ETag') ?? '' }, null];
    else await load(true);
  } catch (error) {
    const refusal = Refusal.from(error);
    if (refusal.status === 422) checked = { patch: null, errors: refusal.errors };
    outcome = ['bad', 'Nothing was changed.', refusal.message];
  }
  dispatchEvent(new Event('changed'));
}

function render() {
  if (!running) return;
  const edited = isEdited();
  const errors = edited ? checked?.errors ?? [] : running.status.config.errors;
  const patch = (edited && checked?.patch) || running.patch;
  const findings = errors.length > 0 ? [] : edited ? checked?.patch?.findings ?? [] : running.status.findings;
  const faults = findings.filter(({ level }) => level === 'fault').length;

  /** @type {[Tone, string]} */
  const [tone, state] = errors.length > 0 ? ['bad', count(errors.length, 'error')]
    : edited ? ['warn', 'Not saved'] : faults > 0 ? ['bad', count(faults, 'fault')] : ['good', 'Running'];
  Object.assign(byId('config-state', HTMLElement), { className: `pill ${tone}`, textContent: state });
  byId('config-path', HTMLElement).textContent = running.status.config.path;
  save.disabled = !edited || errors.length > 0;
  revert.disabled = edited || !running.status.config.canRevert;

  fitEditor();
  const problems = [
    ...errors.map(({ line, path, message }) => ({ line, lead: line ? `Line ${line}${path && `, ${path}`}:` : '', rest: message, isError: true })),
    ...findings.map(({ line, message, cure, level }) => ({ line, lead: message, rest: cure, isError: level === 'fault' })),
  ];
  fill(byId('marks', HTMLElement), problems, () => problems.filter(({ line }) => line > 0).map(({ line, isError }) => {
    const mark = h('div', { className: isError ? 'bad' : 'warn' });
    mark.style.setProperty('--line-number', `${line}`);
    return mark;
  }));
  fill(byId('problems', HTMLElement), [problems, outcome, edited && !isUnlocked()], () => [
    outcome && note(...outcome),
    setupNote(findings, edited ? 'Once saved, this needs setup and a reboot.' : 'This needs setup and a reboot.'),
    edited && !isUnlocked() ? note('info', 'Locked.', 'Unlock to have this checked as you type.') : null,
    ...problems.map(({ line, lead, rest, isError }) =>
      note(isError ? 'bad' : 'warn', lead, rest, line ? button('Go to', () => goTo(line)) : null)),
  ]);

  const previewing = patch !== running.patch;
  byId('preview', HTMLElement).classList.toggle('stale', edited && !previewing);
  byId('preview-title', HTMLElement).textContent = previewing ? 'Patch after saving' : 'Running patch';
  fill(byId('report', HTMLElement), patch.report, () => [patch.report]);
  fill(byId('waveforms', HTMLElement), patch.outputs, () => patch.outputs.map(waveform));
}

// The text area is as large as its text and the frame around it scrolls, so the line numbers and marks cannot drift.
function fitEditor() {
  const lines = text.value.split('\n');
  text.rows = Math.max(12, lines.length + 1);
  text.cols = lines.reduce((longest, line) => Math.max(longest, line.replaceAll('\t', '  ').length), 20) + 2;
  fill(byId('gutter', HTMLElement), lines.length, () => [lines.map((_, index) => index + 1).join('\n')]);
}

/** @param {number} line */
function goTo(line) {
  const lines = text.value.split('\n');
  const end = lines.slice(0, line).join('\n').length;
  text.focus({ preventScroll: true });
  text.setSelectionRange(end, end);
  [...byId('marks', HTMLElement).children]
    .find((mark) => mark instanceof HTMLElement && mark.style.getPropertyValue('--line-number') === `${line}`)
    ?.scrollIntoView({ block: 'center', inline: 'start' });
}

text.oninput = () => {
  outcome = null;
  clearTimeout(typing);
  typing = setTimeout(check, TYPING_MS);
  render();
};
save.onclick = () => submit('api/config', { method: 'PUT', body: text.value }, 'Saved.');
revert.onclick = () => submit('api/config/revert', { method: 'POST' }, 'The version before is back.');
byId('discard', HTMLButtonElement).onclick = () => {
  if (isEdited() && !confirm('Throw away your edit?')) return;
  outcome = null;
  load(true);
};
addEventListener('tokenchange', check);
addEventListener('beforeunload', (event) => isEdited() && event.preventDefault());
