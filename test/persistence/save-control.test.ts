import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GradientBoostingClassifier, IteratedModel, loadIris, loadMachine, machine } from 'mlts';
import { NumberLimit, Save, skip, Step } from 'mlts';
import { expect, it, onTestFinished } from 'vitest';

it('Save writes a numbered file each time it acts', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts.save-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const saves = [skip(new Save(join(folder, 'a.mlts')), 2), skip(new Save(join(folder, 'b')), 4)];
  const controls = [new Step(3), ...saves, new NumberLimit(4)];
  const { X, y } = loadIris();
  await machine(
    new IteratedModel({ model: new GradientBoostingClassifier(), controls }),
    X,
    y,
  ).fit();
  expect(readdirSync(folder)).toEqual(['a1.mlts', 'a2.mlts', 'b1']);
  expect((await loadMachine(join(folder, 'a1.mlts'))).trainingLosses()).toHaveLength(6);
});
