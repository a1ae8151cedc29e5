// What 'pixelbridge doctor' finds, less the measurement that would need the bus.

import { read } from './api.js';
import { byId, count, fill, h, pill, sub } from './dom.js';

/** @import { Finding, Status, Tone } from './types.js' */

/** @type {Record<Finding['level'], [Tone, string]>} */
const LEVELS = { fault: ['bad', 'Fault'], warning: ['warn', 'Warning'], unknown: ['idle', 'Unknown'], ok: ['good', 'OK'] };
const STALE_MS = 5000;

let askedAt = -Infinity;

/** @param {Status} status */
export async function showDoctor(status) {
  if (performance.now() - askedAt < STALE_MS) return;
  askedAt = performance.now();
  /** @type {{ok: boolean, findings: Finding[]} | null} */
  const report = await read('api/doctor').catch(() => null);
  if (!report) return;

  const order = Object.keys(LEVELS);
  const findings = report.findings.sort((one, other) => order.indexOf(one.level) - order.indexOf(other.level));
  const warnings = findings.filter(({ level }) => level === 'warning').length;
  fill(byId('view-doctor', HTMLElement), findings, () => [h('div', { className: 'card' },
    h('div', { className: 'heading' },
      h('div', {}, h('h2', {}, 'The box against the config'), sub(`${status.board}. Wiring and power cannot be checked from here.`)),
      !report.ok ? pill('bad', 'Needs work') : warnings > 0 ? pill('warn', count(warnings, 'warning')) : pill('good', 'No fault')),
    ...findings.map(({ level, message, cure }) =>
      h('div', { className: 'finding' }, pill(...LEVELS[level]), h('div', {}, h('p', {}, message), sub(cure)))))]);
}
