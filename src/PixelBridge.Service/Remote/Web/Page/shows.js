// The Shows view: the files, and the idle list.

import { Refusal, attempt, command, read, request } from './api.js';
import { apply } from './apply.js';
import { button, byId, clock, count, factLine, fill, h, note, size, sub } from './dom.js';
import { play, showPlayer } from './player.js';
import { showRecorder } from './recorder.js';
import './uploads.js';

/** @import { ShowEntry, Shows, Status } from './types.js' */

const STALE_MS = 5000;
const complaint = byId('shows-error', HTMLElement);

let askedAt = -Infinity;
let askedFor = '';

/** @param {Status} status */
export async function showShows(status) {
  showPlayer(status.player);
  showRecorder(status.recorder);

  // Listing opens every file, so it is not done at every poll.
  const taking = status.recorder.recording ? status.recorder.show : null;
  const reason = JSON.stringify([status.config.revision, taking]);
  if (reason === askedFor && performance.now() - askedAt < STALE_MS) return;
  [askedAt, askedFor] = [performance.now(), reason];
  const files = byId('show-list', HTMLElement);
  try {
    /** @type {Shows} */
    const report = await read('api/shows');
    const shows = report.shows.filter((show) => show.name !== taking);
    byId('shows-folder', HTMLElement).textContent = `Drop .fseq files here. They are kept in ${report.folder}.`;
    fill(files, [shows, report.idle], () => (shows.length > 0 ? shows.map((show) => showRow(show, report)) : [sub('There are no shows yet.')]));
    fill(byId('idle-list', HTMLElement), report.idle, () => report.idle.map((name, index) => idleRow(name, index, report)));
  } catch (error) {
    const { message } = Refusal.from(error);
    fill(files, message, () => [note('bad', 'No list.', message)]);
  }
}

/** @param {string} name @param {string} text @param {() => unknown} onclick @param {boolean} disabled */
const action = (name, text, onclick, disabled = false) => Object.assign(button(text, onclick), { ariaLabel: `${text}: ${name}`, disabled });

/** @param {ShowEntry} show @param {Shows} report */
function showRow(show, report) {
  const { name, error, warnings, uncoveredOutputs } = show;
  const path = `api/shows/${encodeURIComponent(name)}`;
  const isIdle = report.idle.includes(name);
  const without = report.idle.filter((other) => other !== name);
  const start = async () => {
    await play({ show: name }, complaint);
    // On a phone the player's card, with Stop, is out of sight.
    if (!complaint.hasChildNodes()) scrollTo({ top: 0 });
  };
  const remove = async () => {
    await command(path, null);
    if (isIdle) await setIdle(without);
  };
  const facts = [show.seconds < 10 ? `${show.seconds.toFixed(1)} s` : clock(show.seconds), `${Math.round(1000 / show.stepMs)} fps`, count(show.channels, 'channel'), size(show.bytes)];
  return h('div', { className: 'show' },
    h('div', {}, h('h3', {}, name),
      error ? h('p', { className: 'sub bad' }, error) : factLine(show.recorded ? [...facts, 'recorded'] : facts),
      uncoveredOutputs > 0 ? h('p', { className: 'sub gap' }, `Does not cover ${count(uncoveredOutputs, 'output')}.`) : null,
      ...warnings.slice(uncoveredOutputs).map((warning) => h('p', { className: 'sub gap' }, warning))),
    h('div', { className: 'row' },
      action(name, 'Play', start, error !== null),
      Object.assign(action(name, 'Idle', () => attempt(() => setIdle(isIdle ? without : [...report.idle, name]), complaint), error !== null && !isIdle), { ariaPressed: `${isIdle}` }),
      action(name, 'Download', () => attempt(() => download(path, name), complaint)),
      action(name, 'Delete', () => confirm(`Delete ${name}? This cannot be undone.`) && attempt(remove, complaint))));
}

/** @param {string} name @param {number} index @param {Shows} report */
function idleRow(name, index, report) {
  const moveTo = (/** @type {number | null} */ place) => {
    const names = report.idle.filter((_, other) => other !== index);
    if (place !== null) names.splice(place, 0, name);
    return attempt(() => setIdle(names), byId('idle-error', HTMLElement));
  };
  return h('div', { className: 'show' }, h('div', {}, h('h3', {}, `${index + 1}. ${name}`)),
    h('div', { className: 'row' }, index > 0 ? action(name, 'Earlier', () => moveTo(index - 1)) : null, action(name, 'Remove', () => moveTo(null))));
}

/** @param {string[]} idle */
const setIdle = (idle) => apply((values) => { values.shows = { ...values.shows, idle }; });

/** A plain link streams to the disk, but cannot carry the token. @param {string} path @param {string} name */
async function download(path, name) {
  const isOpen = (await fetch(path, { method: 'HEAD' })).ok;
  const href = isOpen ? path : URL.createObjectURL(await (await request(path, { signal: null })).blob());
  h('a', { href, download: name }).click();
  if (!isOpen) setTimeout(() => URL.revokeObjectURL(href), 60000);
}

addEventListener('changed', () => { askedAt = -Infinity; });
