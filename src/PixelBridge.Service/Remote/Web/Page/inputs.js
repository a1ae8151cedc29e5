// Who is sending what: each universe's senders and channels, and what arrives but is not used.

import { read } from './api.js';
import { button, byId, count, factLine, fill, h, note, pill, sleep, sub } from './dom.js';
import { useUniverse } from './use-universe.js';

/** @import { Patch, Sender, Status, UniverseStatus } from './types.js' */

const CHANNELS_MS = 250;

/** @type {Map<number, HTMLElement>} */
const summaries = new Map();

/** @param {Status} status @param {Patch} patch */
export function showInputs(status, patch) {
  const numbers = status.universes.map(({ universe }) => universe);
  showUnmapped(status, patch, numbers.length > 0 ? ranges(numbers) : 'only DDP');
  fill(byId('universes', HTMLElement), numbers, () => {
    summaries.clear();
    return numbers.map(universeCard);
  });
  for (const universe of status.universes) {
    const summary = summaries.get(universe.universe);
    if (summary) fill(summary, universe, () => describe(universe));
  }

  const { ddp } = status;
  fill(byId('ddp', HTMLElement), ddp, () => [ddp && h('div', { className: 'card' }, h('div', {}, h('h2', {}, 'DDP'),
    sub(ddp.address ? `${ddp.address} sends channels ${ddp.firstChannel} to ${ddp.lastChannel}, ${ddp.synchronised ? 'with' : 'without'} push` : 'No sender')))]);

  const rows = [...status.packets.filter((row) => row.count > 0), { protocol: 'All', outcome: 'dropped by the kernel', count: status.kernelDrops }];
  fill(byId('packets', HTMLElement), rows, () => [h('div', { className: 'card' }, h('h2', {}, 'Packets'),
    h('table', {}, ...rows.map((row) => h('tr', {}, ...[row.protocol, row.outcome.replaceAll('-', ' '), row.count.toLocaleString('en')].map((text) => h('td', {}, text))))))]);
}

/** @param {number[]} universes Ascending. */
function ranges(universes) {
  const runs = universes.map((number, index) => {
    if (universes[index - 1] !== number - 1) return `, ${number}`;
    return universes[index + 1] === number + 1 ? '' : `-${number}`;
  });
  return `${universes.length > 1 ? 'universes' : 'universe'} ${runs.join('').slice(2)}`;
}

/** @param {Status} status @param {Patch} patch @param {string} mapped */
function showUnmapped({ unmapped }, patch, mapped) {
  fill(byId('unmapped', HTMLElement), [unmapped, mapped, patch.outputs], () => {
    /** @type {Map<string, number[]>} */
    const bySender = new Map();
    for (const { universe, protocol, name, address } of unmapped) {
      const who = `${protocol} from ${name ? `${name} (${address})` : address}`;
      bySender.set(who, [...(bySender.get(who) ?? []), universe]);
    }
    return [...bySender].map(([who, universes]) => note('warn', `Not mapped: ${ranges(universes)}.`,
      `It is ${who}, and the outputs use ${mapped}.`, button('Use this', () => useUniverse(universes, patch))));
  });
}

/** @param {UniverseStatus} universe */
function describe({ universe, merge, synchronised, senders }) {
  const winners = senders.filter((sender) => sender.winning).length;
  return [
    h('div', {}, h('h2', {}, `Universe ${universe}`), sub(winners > 1 ? `${merge.toUpperCase()} merge` : synchronised ? 'Synchronised' : winners ? 'No sync' : '')),
    h('div', { className: 'stack' }, ...(senders.length > 0 ? senders.map((sender) => senderRow(sender, winners)) : [sub('No sender')])),
  ];
}

/** @param {Sender} sender @param {number} winners */
function senderRow(sender, winners) {
  const priority = sender.perAddressPriority ? 'per-address priority' : `priority ${sender.priority}`;
  const facts = [sender.protocol, sender.address, priority, `${sender.packetsPerSecond.toFixed(0)} Hz`, `${sender.late} late`, `${sender.lost} lost`];
  return h('div', { className: 'sender' },
    h('div', {}, h('p', {}, sender.name || sender.address), factLine(facts)),
    sender.winning ? pill('good', winners > 1 ? 'Merged' : 'Winning') : pill('idle', 'Standby'));
}

/** @param {number} universe */
function universeCard(universe) {
  const summary = h('summary');
  const card = h('details', { className: 'card universe' }, summary);
  summaries.set(universe, summary);
  card.ontoggle = () => {
    card.querySelector('.channels')?.remove();
    if (card.open) watchChannels(universe, card.appendChild(h('div', { className: 'channels', role: 'group', ariaLabel: count(512, 'channel') })));
  };
  return card;
}

/** @param {number} universe @param {HTMLElement} grid It is followed until it leaves the page. */
async function watchChannels(universe, grid) {
  const cells = Array.from({ length: 512 }, (_, index) => {
    const cell = grid.appendChild(h('div'));
    cell.dataset.channel = `${index + 1}`;
    return cell;
  });
  for (; grid.isConnected; await sleep(CHANNELS_MS)) {
    if (document.hidden || grid.offsetParent === null) continue;
    /** @type {{levels: number[]}} */
    const { levels } = await read(`api/universes/${universe}`).catch(() => ({ levels: [] }));
    levels.forEach((level, index) => {
      cells[index].textContent = `${level}`;
      cells[index].style.setProperty('--level', `${level / 2.55}%`);
    });
  }
}
