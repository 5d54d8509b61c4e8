import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as mlts from 'mlts';
import { bagChunks, downsampleChunks, machine, table } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { collect, once, payments, scratchFiles } from './files.js';

const { newPath, scan } = scratchFiles();
const data = payments(2000);
const path = newPath();
const file = await scan(data, 20_000, path);
const fresh = payments(500, -2, 1);
const target = 'fraud';
const count = (part, label) => [...part.column(target)].filter((x) => x === label).length;
const risks = (mach) => mach.predict(fresh).pdf('yes');
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const logistic = () => new mlts.LogisticClassifier();
const sortedByClass = () => {
  const { codes } = data.column(target);
  return data.selectRows([...codes.keys()].sort((i, j) => codes[i] - codes[j]));
};

describe('downsampleChunks', () => {
  it('keeps the stated share of each class in each chunk, by the seed', async () => {
    const draw = (rng) => collect(downsampleChunks(file, { target, downsample: { no: 0.1 }, rng }));
    const [whole, kept] = [await collect(file), await draw(1)];
    expect(kept.map((part) => [count(part, 'no'), count(part, 'yes')])).toEqual(
      whole.map((part) => [Math.round(0.1 * count(part, 'no')), count(part, 'yes')]),
    );
    expect(await draw(1)).toEqual(kept);
    expect(await draw(2)).not.toEqual(kept);
  });

  it('draws each chunk apart, and loses no class and no unlabelled row', async () => {
    const [a, b] = await collect(downsampleChunks([data, data], { target, downsample: 0.01 }));
    expect(a.column('a')).not.toEqual(b.column('a'));
    const few = table({ fraud: mlts.categorical(['no', 'no', null, 'yes']) });
    const [kept] = await collect(downsampleChunks(few, { target, downsample: 0.01 }));
    expect([...kept.column(target)]).toEqual(['no', null, 'yes']);
  });

  it('refuses a share of 0', () => {
    expectError(() => downsampleChunks(file, { target, downsample: 0 }), 'INVALID_OPTION', 'share');
  });
});

describe('bagChunks', () => {
  it('averages one fit a chunk, by their rows', async () => {
    const expected = new Float64Array(fresh.nRows);
    for await (const chunk of file) {
      const member = await machine(logistic(), chunk.drop(target), chunk.column(target)).fit();
      risks(member).forEach((p, i) => (expected[i] += (p * chunk.nRows) / file.nRows));
    }
    const mach = await bagChunks(logistic(), file, { target });
    expect(file.nChunks).toBeGreaterThan(4);
    expect(mach.report().members).toHaveLength(file.nChunks);
    expectClose(risks(mach), expected);
  });

  it('gives the same numbers serially, on threads and from a gzipped Blob', async () => {
    const model = mlts.pipeline({
      scale: new mlts.Standardizer(),
      trees: new mlts.ExtraTreesClassifier({ nTrees: 3 }),
    });
    const sortedPath = newPath();
    const sorted = await scan(sortedByClass(), 20_000, sortedPath);
    const blob = await mlts.scanCsv(new Blob([gzipSync(readFileSync(sortedPath))]), {
      blockSize: 20_000,
      types: { fraud: mlts.OrderedFactor },
    });
    const bag = async (chunks, acceleration) =>
      risks(await bagChunks(model, chunks, { target, downsample: { no: 0.5 }, acceleration }));
    const serial = await bag(sorted, 'serial');
    expect(await bag(sorted, 'threads')).toEqual(serial);
    expect(await bag(blob, 'threads')).toEqual(serial);
  });

  it('undoes what down-sampling does to probabilities, unless told not to', async () => {
    const options = { target, downsample: { no: 0.2 } };
    const constant = await bagChunks(new mlts.ConstantClassifier(), file, options);
    expectClose(risks(constant)[0], count(data, 'yes') / data.nRows);
    const plain = mean(risks(await bagChunks(logistic(), file, { target })));
    const raw = await bagChunks(logistic(), file, { ...options, correctPriors: false });
    expect(mean(risks(raw))).toBeGreaterThan(plain + 0.15);
    expectClose(mean(risks(await bagChunks(logistic(), file, options))), plain, 0.02);
  });

  it('learns from a file that is sorted by class', async () => {
    const sorted = await scan(sortedByClass());
    const whole = await machine(logistic(), data.drop(target), data.column(target)).fit();
    const mach = await bagChunks(logistic(), sorted, { target });
    const scores = (m) =>
      [mlts.auc, mlts.logLoss].map((f) => f(m.predict(fresh), fresh.column(target)));
    expectClose(scores(mach), scores(whole), 0.02);
    const constant = await bagChunks(new mlts.ConstantClassifier(), sorted, { target });
    expectClose(risks(constant)[0], count(data, 'yes') / data.nRows);
  });

  it('lends rows with columns of every kind, and allows a level that no row has', async () => {
    const levels = ['no', 'yes', 'never'];
    const part = (label, n) =>
      table({
        x: Float64Array.of(1, 2),
        n: new Int32Array(2),
        shop: mlts.categorical([n, null], { levels: [1, 2] }),
        day: [new Date(0), new Date(1)],
        fraud: mlts.categorical([label, label], { levels }),
      });
    const chunks = [part('no', 1), part('no', 2), part('yes', 1)];
    const mach = await bagChunks(new mlts.ConstantClassifier(), chunks, { target });
    expect(mach.report().trainingRows).toEqual([4, 4, 4]);
    expectClose(mach.predict(chunks[0]).toRows()[0], [2 / 3, 1 / 3, 0]);
  });

  it('bags regressors, and saves', async () => {
    const options = { target: 'amount', downsample: 0.5 };
    const mach = await bagChunks(new mlts.RidgeRegressor(), file.drop(target), options);
    expect(mlts.rms(mach.predict(fresh), fresh.column('amount'))).toBeLessThan(1.1);
    const saved = newPath();
    await mlts.saveMachine(mach, saved);
    expect((await mlts.loadMachine(saved)).predict(fresh)).toEqual(mach.predict(fresh));
  });

  it('treats a table as the model does in memory', async () => {
    const downsample = { no: 0.3 };
    const model = new mlts.BatchBaggingModel({ model: logistic(), downsample });
    const inMemory = await machine(model, data.drop(target), data.column(target)).fit();
    expectClose(risks(await bagChunks(logistic(), data, { target, downsample })), risks(inMemory));
  });

  it('reports progress, and stops on abort', async () => {
    const controller = new AbortController();
    const events = [];
    const onProgress = (event) => events.push(event) === 2 && controller.abort();
    const options = { target, onProgress, signal: controller.signal, acceleration: 'serial' };
    await expectRejection(bagChunks(logistic(), file, options), 'ABORTED');
    expect(events).toEqual([1, 2].map((done) => ({ label: 'chunks', done, total: file.nChunks })));
  });

  it('says what is wrong', async () => {
    const bag = (chunks, options) => bagChunks(logistic(), chunks, { target, ...options });
    await expectRejection(bag(path), 'INVALID_OPTION', 'scanCsv');
    await expectRejection(bag([]), 'EMPTY_DATA');
    await expectRejection(bag(file, { target: 'frud' }), 'UNKNOWN_COLUMN', 'fraud');
    await expectRejection(bag(file, { downsample: { No: 0.1 } }), 'INVALID_OPTION', "'No'");
    const byClass = { target: 'amount', downsample: { no: 0.1 } };
    await expectRejection(bag(file, byClass), 'SCITYPE_MISMATCH', 'Chunk 0 (from line 2)');
    const stream = once(await collect(await scan(sortedByClass())));
    await expectRejection(bag(stream), 'UNSUPPORTED_OPERATION', 'read again');
  });
});
