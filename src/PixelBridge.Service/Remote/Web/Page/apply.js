// Saves one small change at once, such as a helper's answer, apart from any edit in the forms.

import { Refusal, change, read } from './api.js';
import { patching } from './draft.js';
import { copy, diff } from './values.js';

/** @import { ConfigValues, OutputPatch, Patch, Values } from './types.js' */

/**
 * @param {(values: Values, outputs: OutputPatch[]) => void} edit
 * @returns {Promise<{before: OutputPatch[], after: Patch}>}
 */
export async function apply(edit) {
  /** @type {ConfigValues} */
  const { version, values, outputs } = copy(await read('api/config/values'));
  if (!values || !outputs) throw new Refusal(422, 'The config file has errors. Mend them under Config, then try again.');
  const edited = copy(values);
  edit(edited, outputs);
  try {
    return { before: outputs, after: await (await change('api/config', patching(diff(values, edited), version))).json() };
  } catch (error) {
    const { status, errors, message } = Refusal.from(error);
    throw new Refusal(status, status === 412 ? 'Someone else saved at the same moment. Try again.' : errors[0]?.message ?? message);
  } finally {
    dispatchEvent(new Event('changed'));
  }
}

/**
 * @param {OutputPatch} tested The answer is for this string, so the file must still have it under this name, on this device.
 * @param {(output: Values, patch: OutputPatch, all: OutputPatch[]) => void} edit
 */
export const applyTo = (tested, edit) => apply((values, outputs) => {
  const index = outputs.findIndex(({ name, device }) => name === tested.name && device === tested.device);
  if (index < 0) throw new Refusal(409, `The file no longer has ${tested.name} on ${tested.device}.`);
  edit(values.outputs[index], outputs[index], outputs);
});
