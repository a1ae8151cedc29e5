// The bar with Save. It is in view on every form, and on every other view while there is something to save.

import { button, byId, count, fill, h, note } from './dom.js';
import { discard, draft, operations, outputs, save } from './draft.js';
import { findingsOf, revealErrors } from './form.js';
import { openOutput } from './output-form.js';
import { markOf } from './values.js';

/** @import { Finding, Status } from './types.js' */

const saveButton = byId('form-save', HTMLButtonElement);
const discardButton = byId('form-discard', HTMLButtonElement);

/** @param {Finding[]} findings @param {string} lead @param {HTMLElement | null} action */
export function setupNote(findings, lead, action = null) {
  const command = draft.form?.setupCommand;
  return command && findings.some(({ needsSetup }) => needsSetup) ? note('warn', lead, h('span', {}, 'On\u00A0the\u00A0Pi,\u00A0run ', h('code', { className: 'command' }, command)), action) : null;
}

/** @param {Status} status @param {boolean} isForm */
export function showSaveBar(status, isForm) {
  const [changes, { conflicts, outcome, checkResult: { errors } }] = [operations().length, draft];
  byId('savebar', HTMLElement).hidden = !isForm && changes === 0;
  saveButton.disabled = changes === 0 || conflicts.length > 0;
  discardButton.hidden = changes === 0;
  const isSaved = outcome?.[0] === 'good';
  fill(byId('form-state', HTMLElement), [changes, errors.length, isSaved], () => [
    errors.length > 0 ? Object.assign(button(count(errors.length, 'error'), showError), { className: 'bad' })
      : h('span', { className: changes > 0 ? 'warn' : isSaved ? 'good' : 'idle' }, changes > 0 ? count(changes, 'change') : isSaved ? 'Saved' : 'No changes'),
  ]);

  const told = outcome && !isSaved && (changes > 0 || outcome[0] !== 'info') ? outcome : null;
  const clear = (/** @type {Partial<typeof draft>} */ cleared) => button('OK', () => Object.assign(draft, cleared) && dispatchEvent(new Event('draft')));
  const setup = isForm && isSaved ? setupNote(findingsOf(status), 'This needs setup and a reboot.', clear({ outcome: null })) : null;
  fill(byId('form-notes', HTMLElement), [conflicts, told, setup !== null], () => [
    conflicts.length > 0 ? note('warn', 'Someone else has changed the file.', h('span', {}, ...conflicts.map((text) => h('span', { className: 'line' }, text))), clear({ conflicts: [] })) : null,
    told && note(...told, clear({ outcome: null })),
    setup,
  ]);
}

function showError() {
  const isInView = [...document.querySelectorAll('main > section:not([hidden]) :is(.problem.bad, .wrong)')].some((mark) => !mark.closest('[hidden]'));
  if (!isInView) {
    const { path } = draft.checkResult.errors[0];
    const output = outputs()[Number(/^outputs\[(\d+)\]/i.exec(path)?.[1])];
    if (output) openOutput(markOf(output));
    else location.assign(/^outputs/i.test(path) ? '#config' : '#box');
    dispatchEvent(new Event('hashchange'));
  }
  revealErrors();
}

saveButton.onclick = async () => {
  await save();
  if (draft.checkResult.errors.length > 0) showError();
};
discardButton.onclick = () => (operations().length < 2 || confirm('Throw away your changes?')) && discard();
