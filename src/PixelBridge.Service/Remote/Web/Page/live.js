// Reads the stream of pictures from /api/live.

import { request } from './api.js';
import { sleep } from './dom.js';

const HEADER_SIZE = 8;
const RETRY_MS = 2000;

/** @typedef {(revision: number, rgb: Uint8Array) => void} Viewer */

/** @type {AbortController | null} */
let watching = null;

/**
 * Starts or stops the stream. It is open only while someone looks, so that a page in a pocket costs the box nothing.
 * @param {boolean} wanted @param {Viewer} show
 */
export async function watchPixels(wanted, show) {
  if (wanted === (watching !== null)) return;
  watching?.abort();
  watching = wanted ? new AbortController() : null;
  const signal = watching?.signal;
  while (signal && !signal.aborted) {
    // Whatever ends the stream, the status poll reports it if it matters; the figures stay live meanwhile.
    await stream(signal, show).catch(() => undefined);
    await sleep(RETRY_MS);
  }
}

/** @param {AbortSignal} signal @param {Viewer} show */
async function stream(signal, show) {
  const reader = (await request('api/live', { signal })).body?.getReader();
  let pending = new Uint8Array();
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    const joined = new Uint8Array(pending.length + chunk.value.length);
    joined.set(pending);
    joined.set(chunk.value, pending.length);

    // Of the pictures that have arrived, only the last is drawn.
    const view = new DataView(joined.buffer);
    const endOf = (/** @type {number} */ at) => (at + HEADER_SIZE <= joined.length ? at + HEADER_SIZE + view.getInt32(at + 4, true) : Infinity);
    let [last, next] = [-1, 0];
    while (endOf(next) <= joined.length) [last, next] = [next, endOf(next)];
    if (last >= 0) show(view.getInt32(last, true), joined.subarray(last + HEADER_SIZE, next));
    pending = joined.subarray(next);
  }
}
