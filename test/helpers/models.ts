import { Continuous, defineModel, Infinite, param, tableOf, vectorOf } from 'mlts';
import { sameExcept } from '../../src/core/walk.js';
import { mean } from '../../src/numerics/statistics/statistics.js';

/** A regressor and a transformer that write to `log` whenever they are trained or applied. */
export function recordingModels() {
  const log: string[] = [];
  const Counter = defineModel({
    name: 'Counter',
    kind: 'deterministic',
    doc: 'Predicts the weighted mean plus `steps` plus `offset`.',
    params: {
      steps: param.integer({ default: 0, min: 0, doc: 'Restarts warm.' }),
      offset: param.number({ default: 0, doc: 'Restarts cold.' }),
    },
    input: tableOf(Infinite),
    target: vectorOf(Continuous),
    supportsWeights: true,
    iterationParameter: 'steps',
    fit(_model, { y, weights }) {
      log.push('cold');
      return { fitted: { mean: mean(y, weights) }, report: { nRows: y.length } };
    },
    update(model, _data, previous) {
      if (!sameExcept(model, previous.model, ['steps'])) {
        return undefined;
      }
      log.push('warm');
      return previous;
    },
    predict: (fitted, X, { model }) =>
      new Float64Array(X.nRows).fill(fitted.mean + model.steps + model.offset),
    featureImportances: (_fitted, { report }) => [1, report.nRows],
    trainingLosses: (_fitted, { model }) => [model.steps],
  });
  const Shifter = defineModel({
    name: 'Shifter',
    kind: 'unsupervised',
    doc: 'Adds `by` to the column a.',
    params: { by: param.number({ default: 1, doc: 'What is added.' }) },
    input: tableOf(Infinite),
    fit(model) {
      log.push('shifter');
      return { fitted: { by: model.by }, report: { by: model.by } };
    },
    transform(fitted, X) {
      log.push('shift');
      return X.withColumn(
        'a',
        X.column('a', Continuous).map((x) => x + fitted.by),
      );
    },
    inverseTransform: (fitted, X) =>
      X.withColumn(
        'a',
        X.column('a', Continuous).map((x) => x - fitted.by),
      ),
  });
  return { log, Counter, Shifter };
}

/** A table of `n` rows whose values do not matter. */
export function anyFeatures(n: number) {
  return { x: new Float64Array(n) };
}

/** The integers from `first` to `last`. */
export function span(first: number, last: number) {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
