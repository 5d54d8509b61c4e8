import { join } from 'node:path';
import * as mlts from 'mlts';
import { expect, test } from 'vitest';
import { scratchFiles } from '../batches/files.js';

const { newPath } = scratchFiles();

test('extra trees bagged over chunks of mammography come within 0.03 AUC of one fit', async () => {
  const target = 'calcification';
  const types = { [target]: mlts.OrderedFactor };
  const data = await mlts.readCsv(join(process.env.MLTS_DATA, 'mammography.csv'), { types });
  const rows = [...Array(data.nRows).keys()];
  const train = data.selectRows(rows.filter((row) => row % 3 > 0));
  const held = data.selectRows(rows.filter((row) => row % 3 === 0));
  const model = new mlts.ExtraTreesClassifier();
  const whole = await mlts.machine(model, train.drop(target), train.column(target)).fit();
  const reference = mlts.auc(whole.predict(held), held.column(target));
  expect(reference).toBeGreaterThan(0.92);

  const path = newPath();
  await mlts.writeCsv(train, path);
  const chunks = await mlts.scanCsv(path, { types, blockSize: 64_000 });
  expect(chunks.nChunks).toBeGreaterThan(6);
  for (const downsample of [1, { '-1': 0.2 }]) {
    const bagged = await mlts.bagChunks(model, chunks, { target, downsample });
    const scores = await mlts.measureChunks(bagged, held, { target, measure: mlts.auc });
    expect(Math.abs(scores.get(mlts.auc) - reference)).toBeLessThan(0.03);
  }
});
