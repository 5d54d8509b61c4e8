// What the declarations of all networks share.
import type { FitContext } from '../../core/context.js';
import type { PreviousFit } from '../../core/declaration.js';
import { MLTS } from '../../core/packages.js';
import type { Label } from '../../data/columns/levels.js';
import { allRows } from '../../data/rows/rows.js';
import { overflowIn } from '../shared/posterior.js';
import { countOf, type Features, inputLoader } from './inputs.js';
import { revive, type WeightArray } from './network.js';
import type { NetworkOptions } from './options.js';
import { predictionRuntime, readyToPredict, within } from './runtime.js';
import {
  type Lesson,
  type NetworkReport,
  resumable,
  teach,
  type TrainedNetwork,
} from './training.js';
import type { Tensor, TensorFlow } from './types.js';

/** The fitted state of a model: its network, and what it knows of the target. */
export type Fitted<Extra> = Extra & { readonly network: TrainedNetwork };

/** What users see of a fitted network. */
export interface NetworkWeights {
  /** For each layer that has weights, their arrays: of a dense layer, the kernel and the biases. */
  readonly layers: readonly (readonly WeightArray[])[];
  /** For each categorical column, a vector for each level. */
  readonly embeddings: { feature: string; levels: readonly Label[]; vectors: Float32Array[] }[];
}

interface Result<Extra> {
  readonly fitted: Fitted<Extra>;
  readonly report: NetworkReport;
}

/** The parts of a declaration that train. */
export interface TrainingParts<Options, Data, Extra> {
  fit(model: Options, data: Data, context: FitContext): Promise<Result<Extra>>;
  update(
    model: Options,
    data: Data,
    previous: PreviousFit<Options, Fitted<Extra>, NetworkReport, undefined>,
    context: FitContext,
  ): Promise<Result<Extra>> | undefined;
  trainingLosses(fitted: Fitted<Extra>): Float64Array;
  fittedParams(fitted: Fitted<Extra>): NetworkWeights;
}

const PREDICTED_ROWS = 256;

/** Ends the `doc` of every network. */
export const NEEDS = "Import it from 'mlts/nn'; it needs the TensorFlow.js packages.";

function weightsForUsers({ network }: Fitted<object>): NetworkWeights {
  const embeddings = network.embeddings.map(({ feature, levels, width, values }) => {
    const vectors = levels.map((_, code) => values.slice(code * width, (code + 1) * width));
    return { feature, levels, vectors };
  });
  return { layers: network.layers, embeddings };
}

/** What every network declares. */
export const NETWORK = {
  package: MLTS,
  iterationParameter: 'epochs',
  tags: ['neural network', 'tensorflow'],
  ready: readyToPredict,
  isScaleSensitive: true,
} as const;

/** Those parts, given what a model makes of its data. `extra` joins the fitted state. */
export function trainingParts<Options extends NetworkOptions, Data, Extra>(
  owner: string,
  plan: (model: Options, data: Data) => Pick<Lesson, 'X' | 'objective'> & { extra: Extra },
): TrainingParts<Options, Data, Extra> {
  const fit = async (
    model: Options,
    data: Data,
    context: FitContext,
    start?: TrainedNetwork,
  ): Promise<Result<Extra>> => {
    const { X, objective, extra } = plan(model, data);
    const { network, report } = await teach({ owner, model, X, objective }, context, start);
    return { fitted: { ...extra, network }, report };
  };
  return {
    fit,
    update(model, data, previous, context) {
      const start = resumable(model, previous.model, previous.fitted.network);
      return start && fit(model, data, context, start);
    },
    trainingLosses: ({ network }) => network.losses,
    fittedParams: weightsForUsers,
  };
}

/** The outputs of a network, row after row, perhaps changed by `finish`. */
export function outputsOf(
  owner: string,
  model: NetworkOptions,
  network: TrainedNetwork,
  X: Features,
  finish = (_tf: TensorFlow, outputs: Tensor): Tensor => outputs,
): Float64Array {
  const runtime = predictionRuntime(model.acceleration);
  const { tf } = runtime;
  const rows = allRows(countOf(X));
  const live = within(runtime, () => revive(tf, network));
  try {
    const width = live.model.outputs[0].shape[1] as number;
    const outputs = new Float64Array(rows.length * width);
    const load = inputLoader(tf, X, live.lookups);
    for (let first = 0; first < rows.length; first += PREDICTED_ROWS) {
      within(runtime, () => {
        const inputs = load(rows.subarray(first, first + PREDICTED_ROWS));
        outputs.set(finish(tf, live.model.apply(inputs) as Tensor).dataSync(), first * width);
      });
    }
    const overflow = outputs.findIndex((value) => !Number.isFinite(value));
    if (overflow >= 0) {
      throw overflowIn(owner, Math.floor(overflow / width));
    }
    return outputs;
  } finally {
    live.dispose();
  }
}
