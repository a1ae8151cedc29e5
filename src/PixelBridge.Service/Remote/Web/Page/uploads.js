// Uploads by drop or picker, one after another, each with its progress.

import { Refusal, change, credentials } from './api.js';
import { button, byId, h, note, sub } from './dom.js';

const list = byId('uploads', HTMLElement);
const picker = byId('picker', HTMLInputElement);
const view = byId('view-shows', HTMLElement);
let queue = Promise.resolve();

/**
 * fetch tells nothing of an upload's progress, so this is an XMLHttpRequest.
 * @param {XMLHttpRequest} request @param {File} file
 * @returns {Promise<void>}
 */
function send(request, file) {
  return new Promise((resolve, reject) => {
    request.open('PUT', `api/shows/${encodeURIComponent(file.name)}`);
    request.responseType = 'json';
    for (const [name, value] of Object.entries(credentials())) request.setRequestHeader(name, value);
    request.onload = () => (request.status < 300 ? resolve() : reject(new Refusal(request.status, request.response?.error ?? `The box answered ${request.status}.`)));
    request.onerror = () => reject(new Refusal(0, `${file.name} did not arrive whole. Check the network, and try again.`));
    request.onabort = () => resolve();
    request.send(file);
  });
}

/** @param {File} file */
function upload(file) {
  const request = new XMLHttpRequest();
  const bar = h('progress', { max: 1, value: 0, ariaLabel: `Upload of ${file.name}` });
  const step = sub('Waiting');
  const cancel = button('Cancel', () => {
    request.abort();
    row.remove();
  });
  const row = h('div', { className: 'show' }, h('div', {}, h('h3', {}, file.name), bar, step), cancel);
  request.upload.onprogress = ({ loaded, total }) => {
    bar.value = loaded / Math.max(1, total);
    step.textContent = loaded < total ? `${Math.floor(100 * bar.value)} %` : 'Checking every frame';
  };
  list.append(row);
  queue = queue.then(async () => {
    try {
      // The token is tried first, so that a large file is not sent only to be refused.
      if (row.isConnected) await change('api/token', {});
      if (row.isConnected) await send(request, file);
      row.remove();
    } catch (error) {
      const failure = note('bad', 'Not uploaded.', Refusal.from(error).message, button('OK', () => failure.remove()));
      row.replaceWith(failure);
    }
    dispatchEvent(new Event('changed'));
  });
}

byId('pick', HTMLButtonElement).onclick = () => picker.click();
picker.onchange = () => {
  [...(picker.files ?? [])].forEach(upload);
  picker.value = '';
};
addEventListener('dragover', (event) => {
  if (view.hidden || !event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  view.classList.add('dropping');
});
addEventListener('dragleave', () => view.classList.remove('dropping'));
addEventListener('drop', (event) => {
  if (view.hidden || !event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  view.classList.remove('dropping');
  [...event.dataTransfer.files].forEach(upload);
});
