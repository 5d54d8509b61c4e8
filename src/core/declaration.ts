import type { Column, ColumnOf } from '../data/columns/column.js';
import type { Data } from '../data/data.js';
import type { RowFacts } from '../data/rows/row-facts.js';
import type { Table } from '../data/tables/table.js';
import type { DecisionScores } from '../distributions/decision-scores.js';
import type { Scitype } from '../scitypes/scitype.js';
import type { FitContext } from './context.js';
import type { FeatureImportance, ModelKind, Prediction } from './model.js';
import type { Params, Values } from './param.js';
import type { StructInfo } from './struct-info.js';

/** What a model can do once it is fitted. */
export type Operation =
  | 'predict'
  | 'transform'
  | 'inverseTransform'
  | 'featureImportances'
  | 'trainingLosses'
  | 'ingest'
  | 'decisionScores';

/** What machines, evaluation and the registry know of a model. */
export interface Traits {
  readonly kind: ModelKind;
  /** Follows from `kind`, except for an unsupervised model that also predicts. */
  readonly predictionType: 'deterministic' | 'probabilistic' | 'unknown';
  /** The features it takes. It takes missing values if this includes `Missing`. */
  readonly input: Scitype;
  readonly target: Scitype;
  /** What `transform` returns. */
  readonly output: Scitype;
  /** Whether training needs a target: true of supervised models and of some transformers. */
  readonly targetInFit: boolean;
  /** Whether `fit` uses `weights`. Class weights reach it multiplied into them. */
  readonly supportsWeights: boolean;
  /** Whether features may be ±Infinity. */
  readonly supportsInfinity: boolean;
  /** Whether its results depend on the units of the features, so that they should be scaled. */
  readonly isScaleSensitive: boolean;
  /** Whether it refuses negative features. */
  readonly needsNonNegative: boolean;
  /** Whether it refuses a negative target, as a Poisson model does. */
  readonly needsNonNegativeTarget: boolean;
  /** The quantile of the target that it predicts, if it does. Its default measure is the pinball loss there. */
  readonly predictedQuantile: number | null;
  /**
   * What becomes of levels that training did not have. `'refused'`: an error. `'handled'`: the model
   * gets them, coded after the training levels; an option with the role `'unseenLevels'` turns this
   * on. `'passed'`: it only hands them on, so a pipeline may let them through to a later step.
   */
  readonly unseenLevels: 'refused' | 'handled' | 'passed';
  /** Whether its predictions come with intervals or label sets. */
  readonly hasIntervals: boolean;
  /** Whether it predicts `'normal'` or `'outlier'`, which scoring matches to the target's classes. */
  readonly isOutlierDetector: boolean;
  /** Whether it is a static model that turns `X` and `y` into `[X, y]` with other rows. */
  readonly isResampler: boolean;
  /** Whether such a pair has the property `origins`: for each new row, the row that it was made from. */
  readonly reportsOrigins: boolean;
  /** The dotted path of the option that counts iterations. */
  readonly iterationParameter: string | null;
  /** Words to search by, such as `tree`. They change no behaviour. */
  readonly tags: readonly string[];
  readonly operations: readonly Operation[];
}

/** The features that a model with this `input` receives. */
export type InputOf<Tag extends string> = Tag extends 'table'
  ? Table
  : Tag extends `vector:${infer Element}`
    ? ColumnOf<Element>
    : Data;

/** The target that a model with this `target` receives. Counts come as a `Float64Array` too. */
export type TargetOf<Tag extends string> = Tag extends 'table'
  ? Table
  : Tag extends `vector:${infer Element}`
    ? ColumnOf<Element extends 'count' ? 'continuous' : Element>
    : Column | Table | undefined;

/** The training data that `fit` receives. It must change none of it. */
export interface FitData<X = Data, Y = Data | undefined, Prepared = unknown> extends RowFacts {
  readonly X: X;
  readonly y: Y;
  /** They are all above 0: rows of weight 0 have been left out. */
  readonly weights: Float64Array | undefined;
  /** What `prepare` made of the whole table, of which `X` may be only some rows. */
  readonly prepared: Prepared;
  /** For each row of `X`, its row in `prepared`. */
  readonly rows: Int32Array;
}

/** What `fit` returns. */
export interface FitResult<Fitted = unknown, Report = unknown, Cache = unknown> {
  /** All that prediction needs, as plain data: objects, arrays and typed arrays. */
  readonly fitted: Fitted;
  /** By-products of training, also as plain data. */
  readonly report?: Report;
  /** Anything that speeds up `update`. It is never saved or sent. */
  readonly cache?: Cache;
  /** What later steps train on, if that is not `transform` of the training rows. */
  readonly trainingOutput?: Data;
  /** @internal The same, for a wrapper that works it out only if a later step asks. */
  readonly deferredOutput?: () => Data;
}

/** The last fit, as `update` receives it. It may change `cache`, but not `fitted` or `report`. */
export interface PreviousFit<Fields, Fitted, Report, Cache> {
  readonly model: Fields;
  readonly fitted: Fitted;
  readonly report: Report;
  readonly cache: Cache;
}

/**
 * Scratch space that a caller keeps while it predicts on the same rows with fit after fit. A model
 * may store partial results there, and must check that they still belong to the fit in hand.
 */
export interface Memo {
  value?: unknown;
  /** @internal Given by a caller that is done with each prediction before it asks for the next. */
  recycled?: { array?: Float64Array };
}

/** What an operation knows besides the fitted state. */
export interface OperationContext<Fields, Report = unknown> {
  /** The hyperparameters of the last fit. */
  readonly model: Fields;
  readonly report: Report;
  readonly memo?: Memo;
}

type Awaitable<T> = T | Promise<T>;

/** What every model declares. */
export interface CommonDeclaration<P extends Params, In extends string, Target extends string>
  extends
    StructInfo<P, Values<P>>,
    Partial<Omit<Traits, 'kind' | 'input' | 'target' | 'operations'>> {
  /** What it does. The first sentence stands alone in lists. */
  readonly doc: string;
  readonly input?: Scitype<In>;
  readonly target?: Scitype<Target>;
  /** Whether it wraps other models. `models()` lists it only on request, and data reaches it as is. */
  readonly isWrapper?: boolean;
  /** Entries of the report that grow with the training rows. A saved file leaves them out. */
  readonly perRowReport?: readonly string[];
  /** The traits that depend on an instance's options. */
  traits?(model: Values<P>): Partial<Traits>;
}

/** The declaration of a model that learns nothing. */
export interface StaticDeclaration<
  P extends Params,
  In extends string,
  Target extends string,
  Output,
> extends CommonDeclaration<P, In, Target> {
  readonly kind: 'static';
  /** The second argument is checked against `target`; any further ones come as they were passed. */
  transform(model: Values<P>, X: InputOf<In>, y: TargetOf<Target>, ...rest: unknown[]): Output;
  inverseTransform?(model: Values<P>, output: Data): Data;
}

/** The declaration of a model that learns from data. */
export interface LearnerDeclaration<
  P extends Params = Params,
  Kind extends ModelKind = Exclude<ModelKind, 'static'>,
  In extends string = string,
  Target extends string = string,
  Prepared = unknown,
  Fitted = unknown,
  Report = unknown,
  Cache = unknown,
  Predicted extends Prediction = Prediction,
  Output extends Data = Data,
  FittedParams = unknown,
> extends CommonDeclaration<P, In, Target> {
  readonly kind: Kind;
  /**
   * The model's own form of a table, built once in a call and shared by all folds and all models
   * that name the same function. A fit must learn nothing from its rows outside `rows`.
   */
  readonly prepare?: (X: Table) => Prepared;
  fit(
    model: Values<P>,
    data: FitData<InputOf<In>, TargetOf<Target>, Prepared>,
    context: FitContext,
  ): Awaitable<FitResult<Fitted, Report, Cache>>;
  /** A warm restart on the same data with changed options. Undefined asks for a cold fit. */
  update?(
    model: Values<P>,
    data: FitData<InputOf<In>, TargetOf<Target>, Prepared>,
    previous: NoInfer<PreviousFit<Values<P>, Fitted, Report, Cache>>,
    context: FitContext,
  ): NoInfer<Awaitable<FitResult<Fitted, Report, Cache> | undefined>>;
  /** The options that may change between one batch and the next. By default all may. */
  readonly ingestOptions?: readonly string[] | ((model: Values<P>) => readonly string[]);
  /** Learns from further rows, which have the layout of the first. */
  ingest?(
    model: Values<P>,
    data: FitData<InputOf<In>, TargetOf<Target>, Prepared>,
    previous: NoInfer<PreviousFit<Values<P>, Fitted, Report, undefined>>,
    context: FitContext,
  ): NoInfer<Awaitable<FitResult<Fitted, Report, Cache>>>;
  /** `X` has the columns, kinds and level codes of the training data. */
  predict?(
    fitted: Fitted,
    X: InputOf<In>,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): Predicted;
  /** The margins of a classifier. Of two classes, it must predict the one with the higher. */
  decisionScores?(
    fitted: Fitted,
    X: InputOf<In>,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): DecisionScores;
  transform?(
    fitted: Fitted,
    X: InputOf<In>,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): Output;
  /** `output` has the layout of what `transform` returns. */
  inverseTransform?(
    fitted: Fitted,
    output: NoInfer<Output>,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): Data;
  /** One number for each training column, or entries with names. */
  featureImportances?(
    fitted: Fitted,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): ArrayLike<number> | readonly FeatureImportance[];
  /** One loss an iteration, oldest first. Lower is better. */
  trainingLosses?(
    fitted: Fitted,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): ArrayLike<number>;
  /** @internal Of a wrapper: the one inner fit behind its predictions, and what that gets for `X`. */
  innerFit?(
    fitted: Fitted,
    X: Data,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): { readonly fit: object; readonly X: Data };
  /** @internal Of a composite: what builds its network. */
  readonly network?: unknown;
  /** @internal Of a model that adds up trees: its `TreeEnsemble`. */
  treeEnsemble?(fitted: Fitted): object;
  /** What users see of `fitted`, if not `fitted` itself. It need not be plain data. */
  fittedParams?(
    fitted: Fitted,
    context: OperationContext<Values<P>, NoInfer<Report>>,
  ): FittedParams;
}

/** Any model's declaration. */
export type Declaration = LearnerDeclaration | StaticDeclaration<Params, string, string, unknown>;
