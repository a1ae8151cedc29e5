// What all the forms share: when they are built, and how the box's errors find their fields.

import { byId, button, fill, h, note } from './dom.js';
import { draft } from './draft.js';

/** @import { Child } from './dom.js' */
/** @import { Finding, Form, Problem, Status } from './types.js' */

/** @type {(path: string, within: string) => boolean} */
const isWithin = (path, within) => within === '' || path === within || path.startsWith(`${within}.`) || path.startsWith(`${within}[`);

/**
 * Gives an error's path and text for a form. The box reports a missing key at its object, with the key's help. A form shows it at the
 * key's own field, which has that help already.
 * @param {Problem} error
 */
function placeError({ path, message, code, missingKey }) {
  if (code !== 'missing-key') return { path: path.toLowerCase(), text: message, isError: true };
  const keyPath = path ? `${path}.${missingKey}` : `${missingKey}`;
  return { path: keyPath.toLowerCase(), text: `"${missingKey}" is missing.`, isError: true };
}

/** @type {(status: Status) => Finding[]} Those of the edit, or with none, of what runs. */
export const findingsOf = (status) => draft.checkResult.findings ?? (draft.checkResult.outputs ? status.findings : []);

/**
 * @param {string} name The view's.
 * @param {Status} status
 * @param {unknown} what The form is built again when this changes, or the shape of the draft.
 * @param {(form: Form) => Child[]} build
 */
export function showForm(name, status, what, build) {
  const [view, { form, file }] = [byId(`view-${name}`, HTMLElement), draft];
  if (!form || !file) return;

  const focused = document.activeElement;
  fill(view, [draft.shape, what], () => (file.values ? build(form) : [
    note('bad', 'The file cannot be shown as a form.', file.errors[0]?.message ?? '', button('Edit its text', () => location.assign('#text'))),
  ]));
  if (focused?.id && !focused.isConnected) refocus(focused);
  mark(view, status);
}

/** Someone may be halfway through a number when the form is built again. @param {Element} old */
function refocus(old) {
  const fresh = document.getElementById(old.id);
  fresh?.focus({ preventScroll: true });
  if (old instanceof HTMLInputElement && fresh instanceof HTMLInputElement && old.type === 'text') fresh.setSelectionRange(old.selectionStart, old.selectionEnd);
}

/** Writes each problem at the field that it is about, or else at the nearest thing around that. @param {HTMLElement} view @param {Status} status */
function mark(view, status) {
  const problems = [
    ...draft.checkResult.errors.map(placeError),
    ...findingsOf(status).filter(({ path, observed, needsSetup }) => path && !observed && !needsSetup)
      .map(({ path, message, cure }) => ({ path: path.toLowerCase(), text: `${message} ${cure}`, isError: false })),
  ];
  for (const details of view.querySelectorAll('details')) {
    const paths = details.dataset.paths?.split(' ') ?? [];
    details.classList.toggle('wrong', problems.some(({ path, isError }) => isError && paths.some((within) => isWithin(path, within))));
  }

  const places = [...view.querySelectorAll('div.problems')].filter((place) => place instanceof HTMLElement);
  const deepestFirst = places.sort((one, other) => (other.dataset.path ?? '').length - (one.dataset.path ?? '').length);
  const homes = problems.map(({ path }) => deepestFirst.find((place) => isWithin(path, place.dataset.path ?? '')));
  for (const place of places) {
    const own = problems.filter((_, index) => homes[index] === place);
    fill(place, own, () => own.map(({ text, isError }) => h('p', { className: `problem ${isError ? 'bad' : 'warn'}` }, text)));
    document.getElementById(place.dataset.for ?? '')?.setAttribute('aria-invalid', `${own.some(({ isError }) => isError)}`);
  }
}

/** Opens the folds around the errors of the form in view, and puts the first under the thumb. */
export function revealErrors() {
  const view = document.querySelector('main > section:not([hidden])');
  for (let shut; (shut = view?.querySelector('details.wrong:not([open])')) instanceof HTMLDetailsElement;) {
    shut.open = true;
    shut.dispatchEvent(new Event('toggle'));
    dispatchEvent(new Event('draft'));
  }
  (view?.querySelector('[aria-invalid="true"]') ?? view?.querySelector('.problem.bad'))?.scrollIntoView({ block: 'center' });
}
