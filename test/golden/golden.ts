// What the script that writes golden files shares with the test that opens them.
import { fileURLToPath } from 'node:url';
import { storedEntries } from '../../src/registry/generated/entries.js';
import { traitsOf } from '../../src/core/traits.js';
import { findCodec } from '../../src/registry/find-codec.js';
import { pack, unpackValue } from '../../src/support/packing.js';
import { isTypedArray, typedArrayTypes } from '../../src/support/values.js';
import { record } from '../../src/testing/compare.js';
import { quietly } from '../../src/testing/subject.js';

/** The folder that holds a folder of files for each format. */
export const GOLDEN = fileURLToPath(new URL('.', import.meta.url));

/** Every bundled model, with the name of its files less their extension. */
export const BUNDLED = storedEntries().map(({ packageName, name }) => ({
  packageName,
  name,
  stem: `${packageName.replaceAll('/', '-')}.${name}`,
}));

/** What a machine makes of `inputs`: its arguments to `predict` and `transform`. */
export function outputsOf(mach, inputs) {
  const { operations } = traitsOf(mach.model);
  const used = ['predict', 'transform'].filter((operation) => operations.includes(operation));
  const outputs = quietly(() => used.map((operation) => [operation, mach[operation](...inputs)]));
  return record(used.length > 0 ? Object.fromEntries(outputs) : { report: mach.report() });
}

function spell(_key, value) {
  if (isTypedArray(value)) {
    return { $array: value[Symbol.toStringTag], values: [...value] };
  }
  if (typeof value === 'bigint') {
    return { $bigint: String(value) };
  }
  return typeof value === 'number' && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function unspell(_key, value) {
  if (value?.$array) {
    return typedArrayTypes[value.$array].from(value.values);
  }
  return value?.$number ? Number(value.$number) : value?.$bigint ? BigInt(value.$bigint) : value;
}

/** The JSON that goes beside a golden file. It owes nothing to the format under test. */
export function formatCase(inputs, outputs) {
  return `${JSON.stringify({ inputs: pack(inputs), outputs }, spell)}\n`;
}

/** The inverse of {@link formatCase}. */
export async function parseCase(text: string) {
  const { inputs, outputs } = JSON.parse(text, unspell);
  return { inputs: await unpackValue(inputs, findCodec), outputs };
}
