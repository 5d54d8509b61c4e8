import {
  accuracy,
  auc,
  categorical,
  confusionMatrix,
  f1Score,
  l1,
  logLoss,
  multitargetL1,
  NormalVector,
  recall,
  rms,
  rmsl,
  univariateFinite,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';
import { scored } from './helpers.js';

describe('what measures take', () => {
  it('matches levels by label', () => {
    const y = categorical(['a', 'b', 'b'], { levels: ['b', 'a'] });
    expect(accuracy(categorical(['a', 'b', 'c']), y)).toBe(2 / 3);
    const yhat = univariateFinite(
      ['a', 'b'],
      [
        [0.9, 0.1],
        [0.2, 0.8],
        [0.3, 0.7],
      ],
    );
    expectClose(
      logLoss.perObservation!(yhat, y),
      [0.9, 0.8, 0.7].map((p) => -Math.log(p)),
    );
    expect(auc(yhat, y)).toBe(1);
  });

  it('keeps the declared order of the truth when a prediction has a further class', () => {
    const y = categorical(['low', 'high'], { levels: ['low', 'high'], ordered: true });
    expect(confusionMatrix(['low', 'other'], y).levels).toEqual(['low', 'high', 'other']);
    expect(confusionMatrix(['high', 'other'], y.selectRows([0, 0])).get('other', 'low')).toBe(1);
  });

  it('reads counts as numbers or as labels', () => {
    expect(l1([1.5, 2], Int32Array.of(1, 2))).toBe(0.25);
    expect(accuracy([1n, 2n], Uint8Array.of(1, 3))).toBe(0.5);
  });

  it('takes the positive class from whichever side is ordered', () => {
    const ordered = categorical(['sick', 'well', 'well'], {
      levels: ['well', 'sick'],
      ordered: true,
    });
    expect(recall(['sick', 'sick', 'well'], ordered)).toBe(1);
    expect(recall(ordered, ['sick', 'sick', 'well'])).toBe(0.5);
    expect(recall([true, false], [true, true])).toBe(0.5);
  });

  it('warns of an unordered target, and says how to choose', () => {
    const y = categorical(['no', 'yes', 'yes']);
    expect(f1Score(y, y)).toBe(1);
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/f1Score.*'yes' is taken as positive.*levels.*OrderedFactor/),
    ]);
    expect(recall(['no', 'no', 'yes'], y, { levels: ['yes', 'no'] })).toBe(1);
    expect(takeWarnings()).toEqual([]);
  });
});

describe('what measures refuse', () => {
  const three = univariateFinite(['a', 'b', 'c'], [[1, 0, 0]]);
  const cases: [() => unknown, string, RegExp][] = [
    [() => rms([1], [1, 2]), 'LENGTH_MISMATCH', /rms: yhat has 1 row, but y has 2/],
    [() => rms([1], [1], { weights: Float64Array.of(NaN) }), 'INVALID_DATA', /weights\[0\] is NaN/],
    [() => rms([], []), 'EMPTY_DATA', /empty/],
    [() => rms(['a'], ['b']), 'SCITYPE_MISMATCH', /y is Textual/],
    [() => rms([1], categorical([1])), 'SCITYPE_MISMATCH', /y is Multiclass\(1\)/],
    [() => accuracy([0.3], [1]), 'SCITYPE_MISMATCH', /yhat holds 0.3, so it is Continuous/],
    [() => accuracy([0, 1], ['no', 'yes']), 'SCITYPE_MISMATCH', /never agree/],
    [() => accuracy(scored([0.5]), [1]), 'SCITYPE_MISMATCH', /predictMode/],
    [() => rms(new NormalVector([1], 1), [1]), 'SCITYPE_MISMATCH', /predictMean/],
    [() => auc([0.2, 0.9], [0, 1]), 'SCITYPE_MISMATCH', /Use predict of a probabilistic/],
    [() => auc([1], scored([0.5])), 'SCITYPE_MISMATCH', /predictions first/],
    [() => auc(three, ['a']), 'SCITYPE_MISMATCH', /has 3 classes/],
    [() => auc(new NormalVector([1], 1), [1]), 'SCITYPE_MISMATCH', /distributions of numbers/],
    [() => logLoss(new NormalVector([1], 1), ['a']), 'SCITYPE_MISMATCH', /y is Textual/],
    [() => recall([1], [1]), 'SCITYPE_MISMATCH', /Declare all classes/],
    [() => logLoss(three, ['d']), 'UNSEEN_LEVEL', /y has the class 'd'/],
    [
      () => confusionMatrix(['a'], ['b'], { levels: ['b'] }),
      'UNSEEN_LEVEL',
      /yhat has the class 'a'/,
    ],
    [() => rms({ a: [1] }, { a: [1] }), 'SCITYPE_MISMATCH', /multitarget/],
    [() => multitargetL1({ a: ['x'] }, { a: [1] }), 'SCITYPE_MISMATCH', /column 'a'/],
    [() => rmsl([1], [0]), 'INVALID_DATA', /above 0, but y holds 0/],
    [() => rms([1], [1], { weights: [1, 2] }), 'LENGTH_MISMATCH', /weights/],
    [() => rms([1], [1], { weights: [-1] }), 'INVALID_DATA', /weights\[0\]/],
    [() => rms([1], [1], { classWeights: { 1: 1 } }), 'INVALID_OPTION', /classWeights/],
    [() => rms([1], [1], { weight: [1] } as never), 'INVALID_OPTION', /Did you mean 'weights'/],
  ];

  it.each(cases.map(([call, code, pattern]) => ({ call, code, pattern })))(
    '$pattern',
    ({ call, code, pattern }) => {
      expectError(call, code, pattern);
    },
  );
});
