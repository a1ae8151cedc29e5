// Keeps the status fresh while the page is in view, and hands it to the view that is showing.

import { Refusal, read, setToken } from './api.js';
import { showBanners } from './banners.js';
import { showBoxForm } from './box-form.js';
import { showDoctor } from './doctor.js';
import { byId, count, duration, sleep } from './dom.js';
import { follow } from './draft.js';
import { showImport } from './import.js';
import { showInputs } from './inputs.js';
import { watchPixels } from './live.js';
import { showOutputForm } from './output-form.js';
import { showOutputList } from './output-list.js';
import { drawPixels, showOutputs } from './outputs.js';
import { showSaveBar } from './savebar.js';
import { showShows } from './shows.js';
import { showText } from './text-editor.js';

/** @import { Patch, Status } from './types.js' */

const POLL_MS = 1000;
const links = [...byId('views', HTMLElement).querySelectorAll('a')];
const tabs = byId('tabs', HTMLElement);

/** @typedef {Record<string, (status: Status, patch: Patch) => unknown>} Views */
/** @type {Views} */
const forms = { config: showOutputList, output: showOutputForm, box: showBoxForm };
/** @type {Views} */
const underConfig = { ...forms, text: showText, import: showImport };
/** @type {Views} */
const views = { outputs: showOutputs, inputs: showInputs, shows: showShows, doctor: showDoctor, ...underConfig };

/** @type {{status: Status, patch: Patch} | null} */
let known = null;
/** @type {Refusal | null} */
let trouble = null;
let view = 'outputs';

// An answer that a later one has overtaken is dropped.
let [asked, answered] = [0, 0];

function navigate() {
  // The link that 'pixelbridge token' shows carries the token, in the part that is never sent to a server.
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token) {
    history.replaceState(null, '', '#outputs');
    setToken(token);
  }
  const wanted = Object.keys(views).find((name) => `#${name}` === location.hash) ?? 'outputs';
  if (wanted !== view) scrollTo(0, 0);
  view = wanted;
  tabs.hidden = !(view in underConfig) || view === 'output';
  markCurrent(links, view in underConfig ? 'config' : view);
  markCurrent([...tabs.querySelectorAll('a')], view === 'box' || view === 'text' ? view : 'config');
  for (const name of Object.keys(views)) byId(`view-${name}`, HTMLElement).hidden = name !== view;
  render();
}

/** @param {HTMLAnchorElement[]} among @param {string} name */
function markCurrent(among, name) {
  for (const link of among) link.ariaCurrent = link.hash === `#${name}` ? 'page' : 'false';
}

function render() {
  document.body.classList.toggle('offline', trouble !== null);
  showBanners(trouble ? null : known?.status ?? null, trouble, view);
  watchPixels(view === 'outputs' && !document.hidden && known !== null && trouble === null, (revision, rgb) => {
    if (revision === known?.status.config.revision) drawPixels(rgb);
  });
  if (!known) return;

  const { status, patch } = known;
  document.title = `${status.name} · PixelBridge`;
  byId('name', HTMLElement).textContent = status.name;
  const pixels = patch.outputs.reduce((sum, output) => sum + output.pixels, 0);
  byId('about', HTMLElement).textContent = `${count(pixels, 'pixel')} · up ${duration(status.uptimeSeconds)} · v${status.version}`;
  const showTrouble = status.player.warnings.length > 0 || (status.player.error ?? status.recorder.error) !== null;
  const troubled = status.outputs.some((output) => output.findings.some(({ level, observed }) => level === 'fault' || observed));
  const alerts = [troubled, status.unmapped.length > 0, showTrouble, status.config.errors.length > 0, status.findings.length > 0];
  links.forEach((link, index) => link.classList.toggle('alert', alerts[index]));
  follow(status);
  views[view](status, patch);
  showSaveBar(status, view in forms);
}

async function refresh() {
  const turn = ++asked;
  try {
    /** @type {Status} */
    const status = await read('api/status');
    // Revisions start again when the service does.
    const same = known && !trouble && status.config.revision === known.status.config.revision && status.uptimeSeconds + 2 > known.status.uptimeSeconds;
    const patch = known && same ? known.patch : await read('api/patch');
    if (turn < answered) return;
    [known, answered] = [{ status, patch }, turn];
    trouble = null;
  } catch (error) {
    trouble = Refusal.from(error);
  }
  render();
}

addEventListener('hashchange', navigate);
addEventListener('changed', () => {
  // A status that was asked for before the change is dropped. It could say that a test has ended when it has only just begun.
  answered = asked + 1;
  refresh();
});
addEventListener('draft', render);
new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty('--dock', `${target.clientHeight}px`)).observe(byId('dock', HTMLElement));
navigate();
addEventListener('tokenchange', refresh);
document.addEventListener('visibilitychange', render);
for (;;) {
  if (!document.hidden) await refresh();
  await sleep(POLL_MS);
}
