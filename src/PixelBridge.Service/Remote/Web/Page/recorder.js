// The recorder's card.
import { attempt, command } from './api.js';
import { byId, clock, fill, note, pill, size } from './dom.js';
/** @import { RecorderStatus } from './types.js' */

const takeName = byId('take-name', HTMLInputElement);
const takeButton = byId('take', HTMLButtonElement);

let recording = false;

/** @param {RecorderStatus} recorder */
export function showRecorder(recorder) {
  ({ recording } = recorder);
  takeName.hidden = recording;
  takeButton.textContent = recording ? 'Stop recording' : 'Record';
  const facts = `${recorder.show}: ${clock(recorder.seconds)}, ${size(recorder.bytes)}.`;
  byId('take-facts', HTMLElement).textContent = recording ? facts : recorder.show ? `Last recorded ${facts}` : 'Saves what the consoles send, to play without them.';
  fill(byId('take-state', HTMLElement), recording, () => [recording ? pill('bad', 'Recording') : null]);
  fill(byId('take-notes', HTMLElement), [recorder.error, recorder.dark], () => [
    recorder.error ? note('bad', 'The recording ended early.', recorder.error) : null,
    recorder.dark ? note('warn', 'It is all dark.', 'No console has sent a level above 0 to the patch. The Inputs view shows what arrives.') : null,
  ]);
}

function record() {
  // The phone's clock is right, and a Pi's may not be.
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString();
  const name = takeName.value.trim() || `take ${local.slice(0, 10)} ${local.slice(11, 19).replaceAll(':', '.')}`;
  return attempt(async () => {
    await command('api/recorder', recording ? null : { show: /\.fseq$/i.test(name) ? name : `${name}.fseq` });
    takeName.value = '';
  }, byId('take-error', HTMLElement));
}

takeButton.onclick = record;
takeName.addEventListener('keyup', (event) => event.key === 'Enter' && record());
