import type { Model } from '../core/model.js';
import { param, type Rule, type Values } from '../core/param.js';
import { hasPath } from '../core/paths.js';
import { aNumber, listOf } from '../core/rules.js';
import { aModel, nameOf, traitsOf } from '../core/traits.js';
import { aMeasure } from '../measures/definition/define-measure.js';
import { Holdout } from '../resampling/simple-strategies.js';
import { aResampling } from '../resampling/strategy.js';
import { codecOf } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { isPlainObject } from '../support/values.js';
import { declaredRanges } from './ranges/declared-ranges.js';
import { aRange, type ParamRange } from './ranges/range.js';
import { Explicit } from './strategies/simple-strategies.js';
import { aStrategy, type SearchSpace } from './strategies/strategy.js';

const aDuration: Rule<{ readonly seconds: number }> = {
  type: 'of the form { seconds: 30 }, with a number above 0',
  accepts: (value): value is { seconds: number } =>
    isPlainObject(value) &&
    Object.keys(value).length === 1 &&
    aNumber.accepts(value.seconds) &&
    value.seconds > 0,
};

/** The options of TunedModel. */
export const TUNING_PARAMS = {
  model: param.of(aModel, { default: null, doc: 'The model to tune.' }),
  models: param.of(listOf(aModel, 1), {
    default: null,
    doc: 'Models to choose among, in place of `model` and `ranges`.',
  }),
  ranges: param.of(listOf(aRange, 1), {
    default: null,
    trainingOnly: true,
    doc: 'What to vary. By default the ranges that the model declares.',
  }),
  range: param.of(aRange, {
    default: null,
    trainingOnly: true,
    doc: 'Short for `ranges: [range]`.',
  }),
  tuning: param.of(aStrategy, {
    default: null,
    trainingOnly: true,
    doc: 'The strategy. By default RandomSearch, or Explicit for `models`.',
  }),
  n: param.integer({
    default: null,
    min: 1,
    unlimited: true,
    doc: 'How many candidates to evaluate. By default the whole grid or list, or else 10.',
  }),
  resampling: param.of(aResampling, {
    default: new Holdout(),
    trainingOnly: true,
    doc: 'Makes the folds that all candidates share.',
  }),
  repeats: param.integer({ default: 1, min: 1, doc: 'How many times to split.' }),
  measure: param.of(aMeasure, {
    default: null,
    trainingOnly: true,
    doc: 'Short for `measures: [measure]`.',
  }),
  measures: param.of(listOf(aMeasure, 1), {
    default: null,
    trainingOnly: true,
    doc: 'What to record. The first ranks the candidates. By default as in `evaluate`.',
  }),
  measureWeights: param.of(listOf(aNumber, 1), {
    default: null,
    doc: 'Ranks by this weighted sum of the measures, with scores negated.',
  }),
  trainBest: param.boolean({
    default: true,
    doc: 'Whether to train the best model on all rows, which prediction needs.',
  }),
  timeLimit: param.of(aDuration, {
    default: null,
    doc: 'Starts no more fits of candidates after this long.',
  }),
  checkpoint: param.string({
    default: null,
    trainingOnly: true,
    doc: 'The path of a file from which a killed search resumes.',
  }),
  acceleration: param.acceleration(),
};

/** The fields of a TunedModel. */
export type TuningFields = Values<typeof TUNING_PARAMS>;

/** The model to tune, or the models to choose among. */
export function modelsOf({ model, models }: TuningFields): readonly Model[] {
  return models ?? (model ? [model] : []);
}

function givenRanges({ range, ranges }: TuningFields): readonly ParamRange[] {
  return ranges ?? (range ? [range] : []);
}

function findSpaceProblem(fields: TuningFields): string | undefined {
  const { model, models, tuning } = fields;
  if ((model === null) === (models === null)) {
    return 'give either model, to tune its options, or models, to choose among them.';
  }
  if (fields.range && fields.ranges) {
    return 'give range or ranges, not both.';
  }
  if (models && (givenRanges(fields).length > 0 || (tuning && !(tuning instanceof Explicit)))) {
    return 'models are tried as they are. Leave out ranges and tuning, or give one model.';
  }
  if (model && tuning instanceof Explicit) {
    return 'Explicit tries a list. Give models in place of model.';
  }
  const stray = model && givenRanges(fields).find(({ path }) => !hasPath(model, path));
  if (stray) {
    return `${nameOf(model)} has no option '${stray.path}'. Make each range from the model that is tuned.`;
  }
  const mute = modelsOf(fields).find((one) => !traitsOf(one).operations.includes('predict'));
  return (
    mute &&
    `${nameOf(mute)} does not predict, so it cannot be scored. Tune a pipeline that ends in a model that does.`
  );
}

/** What is wrong with the options taken together, if anything. */
export function findTuningProblem(fields: TuningFields): string | undefined {
  const { measure, measures, measureWeights: weights } = fields;
  if (measure && measures) {
    return 'give measure or measures, not both.';
  }
  if (weights && (weights.some((w) => w < 0) || weights.every((w) => w === 0))) {
    return 'measureWeights must be ≥ 0, and not all 0.';
  }
  if (weights && measures && weights.length !== measures.length) {
    return `measureWeights must have one number for each of the ${plural(measures.length, 'measure')}, not ${weights.length}.`;
  }
  if (fields.n === Infinity && !fields.timeLimit) {
    return 'with n: Infinity the search may never end. Give a timeLimit.';
  }
  return findSpaceProblem(fields);
}

/** What these options ask to search. */
export function spaceOf(fields: TuningFields): SearchSpace {
  const models = modelsOf(fields);
  const [model] = models;
  const given = givenRanges(fields);
  const ranges = given.length > 0 || fields.models ? given : declaredRanges(model);
  const isOurs = fields.tuning === null || codecOf(fields.tuning)?.bundled;
  if (ranges.length === 0 && !fields.models && isOurs) {
    const message =
      `TunedModel: ${nameOf(model)} declares no ranges to tune. ` +
      `Give some: ranges: [range(model, path, { lower, upper })].`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return { model, models, ranges };
}
