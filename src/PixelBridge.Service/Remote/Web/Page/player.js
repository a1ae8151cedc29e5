// The card of what is playing, with its position bar.

import { attempt, command } from './api.js';
import { button, byId, clock, fill, note, pill } from './dom.js';

/** @import { PlayerStatus } from './types.js' */

const bar = byId('position', HTMLInputElement);
const elapsed = byId('elapsed', HTMLElement);

/** @type {Record<string, string>} */
const SOURCES = { hand: 'Played by hand, over any console.', idle: 'From the idle list. A console takes over at once.', 'multi-sync': 'Following the MultiSync master' };

/** @type {PlayerStatus | null} */
let playing = null;
let dragging = false;

/** @param {object | null} order Null stops. @param {HTMLElement} complaint */
export const play = (order, complaint = byId('player-error', HTMLElement)) =>
  attempt(() => command('api/player', order), complaint);

/** @param {PlayerStatus} player */
export function showPlayer(player) {
  const { show, by, paused, loop } = (playing = player);
  byId('playing', HTMLElement).textContent = show ?? 'Nothing is playing';
  byId('playing-by', HTMLElement).textContent = by ? `${SOURCES[by]}${by === 'multi-sync' ? ` at ${player.master}.` : ''}` : 'The outputs follow their consoles.';
  fill(byId('player-state', HTMLElement), [show !== null, paused], () => [show ? pill(paused ? 'warn' : 'good', paused ? 'Paused' : 'Playing') : null]);
  byId('transport', HTMLElement).hidden = show === null;
  byId('length', HTMLElement).textContent = clock(player.seconds);
  bar.disabled = by !== 'hand';
  bar.max = `${Math.max(0, player.seconds - 0.001)}`;
  if (!dragging) {
    bar.value = `${player.atSeconds}`;
    showElapsed();
  }
  fill(byId('player-buttons', HTMLElement), [show, by, paused, loop], () => (by !== 'hand' ? [] : [
    button(paused ? 'Resume' : 'Pause', () => play({ show, paused: !paused })),
    button('Stop', () => play(null)),
    Object.assign(button('Loop', () => play({ show, paused, loop: !loop })), { ariaPressed: `${loop}` }),
  ]));
  fill(byId('player-notes', HTMLElement), [player.error, player.warnings], () => [
    player.error ? note('bad', 'The show ended early.', player.error) : null,
    ...player.warnings.slice(0, 4).map((warning) => note('warn', 'Check this.', warning)),
  ]);
}

function showElapsed() {
  elapsed.textContent = bar.ariaValueText = clock(bar.valueAsNumber);
}

bar.oninput = () => {
  dragging = true;
  showElapsed();
};
bar.onchange = async () => {
  await play({ show: playing?.show, paused: playing?.paused, atSeconds: bar.valueAsNumber });
  dragging = false;
};
// A drag that ends where it began sends no change.
bar.onblur = () => { dragging = false; };
