// The form of the box's own settings: every key at the top of the config but the outputs.

import { h } from './dom.js';
import { draft } from './draft.js';
import { problemsAt } from './fields.js';
import { showForm } from './form.js';
import { layOut } from './sections.js';

/** @import { Status } from './types.js' */

/** @param {Status} status */
export const showBoxForm = (status) => showForm('box', status, null, ({ root }) => {
  const { common, folds } = layOut(root.keys?.filter(({ name }) => name !== 'outputs') ?? [], draft.values, 'box', '');

  // The outputs' problems have a place of their own, so that they do not end up here.
  return [
    h('div', { className: 'card' }, h('h2', {}, 'This box'), common, problemsAt('', 'box'), h('div', { hidden: true }, problemsAt('outputs', 'box-outputs'))),
    h('div', { className: 'card' }, h('div', { className: 'folds' }, ...folds)),
  ];
});
