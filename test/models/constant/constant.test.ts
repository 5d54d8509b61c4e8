import {
  categorical,
  ConstantClassifier,
  DeterministicConstantClassifier,
  DeterministicConstantRegressor,
  machine,
} from 'mlts';
import { describe, expect, it } from 'vitest';

const X = { x: ['p', 'q', 'r', 's'] };
const y = categorical(['a', 'b', 'b', 'b'], { levels: ['a', 'b', 'c'] });

describe('constant models', () => {
  it('predict the class shares, with 0 for an absent level', async () => {
    const mach = await machine(new ConstantClassifier(), X, y).fit();
    expect(mach.predict([{ x: 'z' }]).toRows()).toEqual([[0.25, 0.75, 0]]);
  });

  it('predict the class of the greatest weight', async () => {
    const model = new DeterministicConstantClassifier();
    const plain = await machine(model, X, y).fit();
    const weighted = await machine(model, X, y, { weights: [4, 1, 1, 1] }).fit();
    expect([...plain.predictRows([0])]).toEqual(['b']);
    expect([...weighted.predictRows([0])]).toEqual(['a']);
  });

  it('predict the weighted mean', async () => {
    const model = new DeterministicConstantRegressor();
    const mach = await machine(model, X, [1, 2, 3, 6], { weights: [1, 1, 2, 0] }).fit();
    expect([...mach.predictRows([0, 1])]).toEqual([2.25, 2.25]);
  });
});
