// What holds for the whole box, whichever view is showing. They stand at the foot, so that one coming or going moves no button.

import { Refusal, command, unlock } from './api.js';
import { button, byId, duration, fill, h, note } from './dom.js';
import { play } from './player.js';

/** @import { Status } from './types.js' */

/** @type {Record<string, string>} */
const PATTERNS = { solid: 'a solid colour', chase: 'a chase', rainbow: 'a rainbow', pixel: 'one pixel', channel: 'one colour', identify: 'numbers' };

let failure = '';

/** For the switches that have no panel to complain in. @param {string} path @param {boolean} on */
export async function switchTo(path, on) {
  failure = await command(path, on ? {} : null).then(() => '', (error) => Refusal.from(error).message);
  dispatchEvent(new Event('changed'));
}

/** @param {Status | null} status Null while there is no contact. @param {Refusal | null} trouble @param {string} view */
export function showBanners(status, trouble, view) {
  const testing = status?.outputs.filter((output) => output.test) ?? [];
  const broken = view !== 'text' && (status?.config.errors.length ?? 0) > 0;
  const byHand = view !== 'shows' && status?.player.by === 'hand' ? status.player.show : null;
  const dismiss = () => {
    failure = '';
    showBanners(status, trouble, view);
  };
  fill(byId('banners', HTMLElement), [trouble?.message, failure, broken, byHand, status?.blackout, testing.length > 0], () => [
    trouble?.status === 401 ? note('warn', 'Locked.', 'This box shows nothing without its token.', button('Unlock', unlock)) : null,
    trouble && trouble.status !== 401 ? note('bad', 'No contact.', trouble.message) : null,
    failure ? note('bad', 'Not done.', failure, button('OK', dismiss)) : null,
    broken ? note('bad', 'The config file has errors.', 'An earlier version is running.', button('Show', () => location.assign('#text'))) : null,
    byHand ? note('info', 'Playing over any console:', byHand, button('Stop', () => play(null))) : null,
    status?.blackout ? note('warn', 'Blackout.', 'Only tests show.', button('End blackout', () => switchTo('api/blackout', false))) : null,
    testing.length > 0 ? note('info', '', h('span', { id: 'testing', ariaLive: 'off' }), button('End test', () => switchTo('api/test', false))) : null,
  ]);

  const patterns = [...new Set(testing.map(({ test }) => PATTERNS[test?.pattern ?? '']))];
  const who = testing.length === 1 ? testing[0].name : `${testing.length} outputs`;
  const left = duration(Math.max(0, ...testing.map(({ test }) => test?.secondsLeft ?? 0)));
  document.getElementById('testing')?.replaceChildren(h('strong', {}, `Testing ${who}`), `${patterns.length === 1 ? ` with ${patterns[0]}` : ''}. Ends in\u00A0${left.replace(' ', '\u00A0')}.`);
}
