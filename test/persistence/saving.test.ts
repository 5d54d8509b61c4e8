import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  ConstantClassifier,
  DecisionTreeClassifier,
  deserialize,
  loadMachine,
  machine,
  OneHotEncoder,
  pipeline,
  saveMachine,
  serialize,
  Standardizer,
} from 'mlts';
import { expect, it, onTestFinished } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { dataOf } from './helpers.js';

const { X, y } = dataOf(60);
const model = pipeline({ encode: new OneHotEncoder(), tree: new DecisionTreeClassifier() });
const trained = () => machine(model, X, y).fit();
const rows = [{ colour: 'red', size: 3 }];

function temporaryPath() {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-saving-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'a.mlts');
}

it('restores predictions, options and reports from a path, a URL or a Blob', async () => {
  const [mach, path] = [await trained(), temporaryPath()];
  await saveMachine(mach, path);
  const bytes = new Uint8Array(readFileSync(path));
  const dataUrl = `data:;base64,${Buffer.from(bytes).toString('base64')}`;
  for (const source of [path, pathToFileURL(path), new Blob([bytes]), dataUrl]) {
    const restored = await loadMachine(source);
    expect(restored.predict(rows).pdf('Yes')).toEqual(mach.predict(rows).pdf('Yes'));
    expect(restored.predict(X)).toEqual(mach.predict(X));
    expect(restored.report()).toEqual(mach.report());
    expect(String(restored.model)).toBe(String(model));
    await expectRejection(loadMachine(source, { maxBytes: 99 }), 'INVALID_FILE', 'maxBytes is 99');
  }
});

it('gives equal bytes for equal fits, and for a fit that was loaded', async () => {
  const bytes = serialize(await trained());
  expect(serialize(await trained())).toEqual(bytes);
  expect(serialize(await deserialize(bytes))).toEqual(bytes);
});

it('saves the options that were trained with, and shares nothing with the bytes', async () => {
  const mach = await machine(model.with({}), X, y).fit();
  mach.model.tree.maxDepth = 1;
  const bytes = serialize(mach);
  const restored = await deserialize<typeof model>(bytes);
  expect(restored.model.tree.maxDepth).toBe(model.tree.maxDepth);
  restored.model.tree.maxDepth = 2;
  bytes.fill(0);
  expect(serialize(restored)).toEqual(serialize(mach));
  await expectRejection(restored.fit(), 'UNSUPPORTED_OPERATION', 'holds no data');
});

it('holds no training data', async () => {
  const small = pipeline(new OneHotEncoder(), new Standardizer(), new ConstantClassifier());
  const sizeOf = async ({ X, y }) => serialize(await machine(small, X, y).fit()).length;
  expect(await sizeOf(dataOf(10_000))).toBe(await sizeOf(dataOf(1000)));
});

it('checks the machine by a model or a class', async () => {
  const bytes = serialize(await trained());
  expect((await deserialize(bytes, { model })).model).toEqual(model);
  const other = pipeline({ encode: new OneHotEncoder(), tree: new ConstantClassifier() });
  await expectRejection(deserialize(bytes, { model: other }), 'INVALID_FILE', "at 'tree'");
  await expectRejection(deserialize(bytes, { model: OneHotEncoder }), 'INVALID_FILE', 'Pipeline');
  const encoder = serialize(await machine(new OneHotEncoder(), X).fit());
  expect((await deserialize(encoder, { model: OneHotEncoder })).model.ignore).toBe(false);
});

it('says what is wrong with a call, and writes nothing', async () => {
  const [mach, path] = [await trained(), temporaryPath()];
  const signal = AbortSignal.abort();
  expectError(() => serialize(model as never), 'INVALID_OPTION', 'a trained machine');
  await expectRejection(saveMachine(machine(model, X, y), path), 'NOT_FITTED', 'saveMachine');
  await expectRejection(saveMachine(mach, path, { signal }), 'ABORTED');
  await expectRejection(saveMachine(mach, undefined as never), 'INVALID_OPTION', 'the path');
  await expectRejection(loadMachine(path), 'IO_FAILED', path);
  await expectRejection(loadMachine(join(path, '..')), 'IO_FAILED', 'directory');
  await expectRejection(loadMachine(path, { maxbytes: 1 } as never), 'INVALID_OPTION', 'maxBytes');
  await expectRejection(deserialize(path as never), 'INVALID_OPTION', 'loadMachine');
  await expectRejection(deserialize(serialize(mach), { signal }), 'ABORTED');
  expect(readdirSync(join(path, '..'))).toEqual([]);
});
