import type { InputOf, LearnerDeclaration, Traits } from '../core/declaration.js';
import type {
  FittedParamsOf,
  Model,
  ModelKind,
  OutputOf,
  Prediction,
  PredictionOf,
  ReportOf,
} from '../core/model.js';
import type { PackageInfo } from '../core/packages.js';
import type { Options, Param, Params, Values } from '../core/param.js';
import type { Data } from '../data/data.js';
import type { RowFacts } from '../data/rows/row-facts.js';
import type { TrainingData } from '../data/training-data.js';
import type { Fit } from '../machines/fit.js';
import type { Scitype } from '../scitypes/scitype.js';
import type { Combined } from './combine.js';
import type { WrapperContext } from './wrapper-context.js';

/** The options of a wrapper: its own, and the model that it wraps. */
export type WrapperOptions<P extends Params> = 'model' extends keyof P
  ? Values<P>
  : Values<P> & { model: Model };

type Awaitable<T> = T | Promise<T>;

/** The data of a wrapper that declares this `input` and `target`. */
export interface WrapperData<In extends string, Target extends string> extends RowFacts {
  readonly X: InputOf<In>;
  readonly y: string extends Target ? Data | undefined : InputOf<Target>;
}

/** What a wrapper's `fit` returns. */
export interface WrapperFit<Fitted, Report> {
  /** All that prediction needs: plain data, and the fits that `context.train` gave. */
  readonly fitted: Fitted;
  /** By default the report of the inner model. */
  readonly report?: Report;
  /** @internal For a wrapper whose `transform` is not that of one inner fit. */
  readonly deferredOutput?: () => Data;
}

/** What a wrapper declares. All that it leaves out is that of its inner model, the option `model`. */
export interface WrapperDeclaration<
  P extends Params,
  Kind,
  Fitted,
  Report,
  Predicted,
  Members,
  In extends string = string,
  Target extends string = string,
> {
  /** What it does. The first sentence stands alone in lists. */
  readonly doc: string;
  /** Its options besides `model`. */
  readonly params?: P;
  readonly package?: PackageInfo;
  readonly tags?: readonly string[];
  /** Its kind, if that is not the inner model's. */
  readonly kind?: Kind;
  /** The data that its own code takes, which types `data`. The inner model must take it too. */
  readonly input?: Scitype<In>;
  readonly target?: Scitype<Target>;
  /** Checks the options together. Gives the problem and its fix, or undefined. */
  validate?(model: WrapperOptions<P>): string | undefined;
  /** The traits that differ from the `derived` ones. */
  traits?(model: WrapperOptions<P>, derived: Traits): Partial<Traits>;
  /** Changes the features, in training and of new data alike. It must keep the rows. */
  features?(model: WrapperOptions<P>, X: InputOf<In>): InputOf<In>;
  /** Changes the data in training only: before `fit`, and each batch before `ingest`. */
  trainOn?(
    model: WrapperOptions<P>,
    data: WrapperData<In, Target>,
    context: WrapperContext,
  ): Awaitable<TrainingData>;
  /** Trains the inner model, and learns whatever else it needs. By default it only trains. */
  fit?(
    model: WrapperOptions<P>,
    data: WrapperData<In, Target>,
    context: WrapperContext,
  ): Awaitable<WrapperFit<Fitted, Report>>;
  /** The fit that operations go to. By default `fitted` itself if it is one, or else `fitted.inner`. */
  inner?(fitted: Fitted): Fit;
  /** In place of `inner`: the fits whose predictions and importances are averaged. */
  members?(fitted: Fitted): Members;
  /** Changes what the inner model predicted. */
  predict?(
    fitted: Fitted,
    yhat: Prediction,
    context: { readonly model: WrapperOptions<P>; readonly X: Data },
  ): Predicted;
  /**
   * Whether further batches may go to the inner model while the rest of `fitted` stays. By default
   * they may if there is no `fit`, as they could outdate what that learned.
   */
  readonly ingests?: boolean;

  /** @internal The kind of its registry entry, which knows no inner model. */
  readonly listedAs?: ModelKind;
  /** @internal For a wrapper of several models, or of none under the name `model`. */
  wraps?(model: WrapperOptions<P>): readonly Model[];
  /** @internal The say of each of the `members`. None means equal say. */
  memberWeights?(fitted: Fitted, model: WrapperOptions<P>): readonly number[];
  /** @internal Whether `predict` gets the decision scores of a classifier that has no probabilities. */
  readonly withScores?: boolean;
  /** @internal Parts of a model's declaration that take the place of the derived ones. */
  readonly own?: Partial<
    Omit<
      LearnerDeclaration<P, never, 'table', string, undefined, Fitted, NoInfer<Report>>,
      'fit' | 'update'
    >
  >;
}

type OrElse<T, Fallback> = [T] extends [never] ? Fallback : T;

type ParamsOfPart<Part, M extends Model> = Part extends Fit
  ? FittedParamsOf<M>
  : Part extends readonly Fit[]
    ? FittedParamsOf<M>[]
    : Part;

/** The class that `defineWrapper` returns. A type that is `never` is that of the inner model. */
export interface WrapperClass<
  Name extends string,
  P extends Params,
  Kind extends ModelKind,
  Fitted,
  Report,
  Predicted extends Prediction,
  Members,
> {
  new <M extends Model>(
    options: Omit<Options<P>, 'model'> & { model: M },
  ): Omit<Values<P>, 'model'> & { model: M } & Model<{
      name: Name;
      kind: OrElse<Kind, M['~types']['kind']>;
      prediction: OrElse<
        Predicted,
        [Members] extends [never] ? PredictionOf<M> : Combined<PredictionOf<M>>
      >;
      output: [Members] extends [never] ? OutputOf<M> : never;
      fittedParams: Fitted extends Fit
        ? FittedParamsOf<M>
        : { [K in keyof Fitted]: ParamsOfPart<Fitted[K], M> };
      report: OrElse<Report, [Members] extends [never] ? ReportOf<M> : { members: ReportOf<M>[] }>;
    }>;
  readonly name: string;
}

/** Any wrapper's declaration. */
export type AnyWrapper = { readonly name: string } & WrapperDeclaration<
  Params & { model: Param<Model> },
  ModelKind,
  unknown,
  unknown,
  Prediction,
  readonly Fit[]
>;
