import { defineModel } from '../../core/define-model.js';
import { StratifiedCV } from '../../resampling/stratified-cv.js';
import { linearScores, predictProbabilities } from '../shared/linear-fit.js';
import { lambdaScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { bestOf, foldLosses, logGrid, meanLogLoss } from './choose-lambda.js';
import { CLASSIFIER } from './declaration.js';
import { descending, FOLD_TOLERANCE, N_FOLDS, REPORT, searchOptions } from './lambda-options.js';
import { LOGISTIC_OPTIONS, logisticPath } from './logistic.js';

/** Logistic regression, with its penalty chosen by cross-validation. */
export const LogisticCVClassifier = defineModel({
  ...CLASSIFIER,
  name: 'LogisticCVClassifier',
  kind: 'probabilistic',
  doc:
    'Logistic regression, with its penalty chosen by cross-validation. In each fold every fit starts ' +
    `from that of the next larger penalty. The least log loss wins. ${REPORT}`,
  params: {
    ...searchOptions('10 from 10,000 to 0.0001', `${N_FOLDS} stratified folds`),
    ...LOGISTIC_OPTIONS,
  },
  async fit(model, data, context) {
    const settings = { ...model, name: 'LogisticCVClassifier' };
    const lambdas = descending(model.lambdas ?? logGrid(1e4, 1e-8, 10));
    warnOfSmallWeights(
      settings.name,
      data.weights,
      lambdaScale({ lambda: lambdas.at(-1) }),
      context,
    );
    const rough = { ...settings, tolerance: Math.max(model.tolerance, FOLD_TOLERANCE) };
    const losses = await foldLosses(
      settings.name,
      data,
      model.resampling ?? new StratifiedCV({ nFolds: N_FOLDS }),
      async (train, test) =>
        (await logisticPath(train, lambdas, rough, context)).map(({ fitted }) =>
          meanLogLoss(fitted, test),
        ),
      context,
    );
    const choice = bestOf(lambdas, losses);
    const [{ fitted, report }] = await logisticPath(data, [choice.lambda], settings, context);
    return { fitted, report: { ...choice, ...report } };
  },
  predict: predictProbabilities,
  decisionScores: linearScores,
});
/** An instance of {@link LogisticCVClassifier}. */
export type LogisticCVClassifier = InstanceType<typeof LogisticCVClassifier>;
