import * as mlts from 'mlts';
import { GaussianNBClassifier, logLoss, machine } from 'mlts';
import { describe, expect, it } from 'vitest';
import { collect, once, payments, scratchFiles } from '../batches/files.js';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';

const target = 'fraud';
const data = payments(400);
const file = await scratchFiles().scan(data, 6000);
const chunks = await collect(file);
const pairs = chunks.map((chunk) => [chunk.drop(target), chunk.column(target)]);
const blank = () => machine(new GaussianNBClassifier());
const risks = (mach) => mach.predict(data).pdf('yes');
const whole = await machine(
  new GaussianNBClassifier(),
  data.drop(target),
  data.column(target),
).fit();

describe('ingest from a stream', () => {
  it('learns what one fit would, from a scan, from pairs and from plain rows', async () => {
    const plain = pairs.map(([X, y], i) => [X.toRows(), i === 0 ? y : [...y]]);
    for (const [source, options] of [
      [file, { target }],
      [once(pairs)],
      [once([...plain, [[], []]])],
    ]) {
      const mach = blank();
      const { nRows, nBatches } = await mach.ingest(source, options);
      expect([nRows, nBatches]).toEqual([400, file.nChunks]);
      expectClose(risks(mach), risks(whole), 1e-6);
    }
  });

  it('scores each batch before it learns from it', async () => {
    const seen = [];
    const onBatch = (scores) => seen.push(scores.get(logLoss));
    const result = await blank().ingest(file, { target, onBatch });
    const byHand = await machine(new GaussianNBClassifier(), ...pairs[0]).fit();
    const losses = [];
    const expected = [NaN];
    for (const [X, y] of pairs.slice(1)) {
      losses.push(...logLoss.perObservation(byHand.predict(X), y));
      expected.push(losses.reduce((a, b) => a + b) / losses.length);
      await byHand.ingest(X, y);
    }
    expectClose(seen, expected);
    expect(result.measurement).toEqual([seen.at(-1)]);
  });

  it('reads a batch only when the last, and its callback, are done', async () => {
    const mach = blank();
    const log = [];
    async function* source() {
      for (const pair of pairs.slice(0, 2)) {
        log.push(`read at ${mach.state}`);
        yield pair;
      }
    }
    const onBatch = () =>
      new Promise((resolve) => setTimeout(resolve, 1)).then(() => log.push('done'));
    await mach.ingest(source(), { onBatch });
    expect(log).toEqual(['read at 0', 'done', 'read at 1', 'done']);
  });

  it('starts from the data that the machine is bound to', async () => {
    const mach = machine(new GaussianNBClassifier(), ...pairs[0]);
    await mach.ingest(once(pairs.slice(1)));
    expectClose(risks(mach), risks(whole), 1e-6);
  });

  it('takes tables for a model with no target', async () => {
    const mach = machine(new mlts.MiniBatchKMeans({ k: 2 }));
    const scores = await mach.ingest(file.select(['a', 'b']));
    expect([scores.measures, mach.state]).toEqual([[], file.nChunks]);
  });

  it('stops on abort while the source is silent, and keeps what it learned', async () => {
    const controller = new AbortController();
    async function* source() {
      yield pairs[0];
      setTimeout(() => controller.abort(), 1);
      await new Promise(() => undefined);
    }
    const mach = blank();
    await expectRejection(mach.ingest(source(), { signal: controller.signal }), 'ABORTED');
    expect(mach.state).toBe(1);
  });

  it('names a bad batch, and closes the source', async () => {
    const source = once([chunks[0], chunks[1].drop('a'), chunks[2]]);
    await expectRejection(blank().ingest(source, { target }), 'UNKNOWN_COLUMN', 'Batch 1');
    expect((await source.next()).done).toBe(true);
  });

  it('says what is wrong', async () => {
    await expectRejection(blank().ingest(file), 'MISSING_TARGET', 'target');
    await expectRejection(blank().ingest(once(pairs), { target }), 'INVALID_OPTION', 'pair');
    await expectRejection(
      blank().freeze().ingest(file, { target }),
      'UNSUPPORTED_OPERATION',
      'thaw',
    );
    const tree = new mlts.DecisionTreeClassifier();
    expectError(() => machine(tree), 'INVALID_DATA', 'bagChunks');
    await expectRejection(
      machine(tree, ...pairs[0]).ingest(file, { target }),
      'UNSUPPORTED_OPERATION',
      'no ingest',
    );
  });
});
