import type { FitContext } from '../../core/context.js';
import { sameExcept } from '../../core/walk.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { withWorkspace, withWorkspaceSync } from '../../numerics/wasm/workspace.js';
import { MltsError } from '../../support/errors.js';
import { formatNumber, plural } from '../../support/format.js';
import { Random } from '../../support/random.js';
import { sourceOf } from '../shared/linear-fit.js';
import { batchLoader, type Scaling, scalingOf } from './inputs.js';
import type { Loss } from './losses.js';
import { initialParameters, Network, parameterCount } from './network.js';
import type { MlpOptions } from './options.js';
import { type NetworkState, Trainer } from './trainer.js';

/** The fitted state of a multilayer perceptron. */
export interface FittedNetwork extends NetworkState {
  readonly inputScaling: Scaling;
  /** By epoch: the mean loss of its batches, each before its step, without the penalty. */
  readonly losses: Float64Array;
}

/** The features and weights of training rows. */
export interface WeightedRows {
  readonly X: Table;
  readonly weights: Float64Array | undefined;
}

/** Some epochs of training. */
export interface TrainingRun {
  readonly owner: string;
  readonly model: MlpOptions;
  readonly data: WeightedRows;
  readonly loss: Loss;
  readonly epochs: number;
}

/** Training holds several copies of them, in a memory of at most 4 GiB. */
const MAX_PARAMETERS = 2 ** 26;
/** How many times the loss at its start an epoch's loss must be for a warning, and for an error. */
const WORSE = 10;
const DIVERGED = 1e6;
const PREDICTED_ROWS = 64;

/** An untrained network with `nOutputs` outputs. */
export async function newNetwork(
  owner: string,
  model: MlpOptions,
  { X, weights }: WeightedRows,
  nOutputs: number,
): Promise<FittedNetwork> {
  const sizes = [X.names.length, ...model.hidden, nOutputs];
  const architecture = { sizes, activation: model.activation };
  const count = parameterCount(architecture);
  if (count > MAX_PARAMETERS) {
    const message =
      `${owner} would have ${plural(count, 'weight')}, but its limit is ` +
      `${plural(MAX_PARAMETERS, 'weight')}. Make the hidden layers smaller, or use fewer columns.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  return {
    ...architecture,
    parameters: initialParameters(architecture, new Random(model.rng, 'weights')),
    adam: { steps: 0, means: new Float64Array(count), squares: new Float64Array(count) },
    inputScaling: await scalingOf(sourceOf(X), weights, model.standardize),
    losses: new Float64Array(),
  };
}

function advice({ learningRate, standardize }: MlpOptions): string {
  return `Lower learningRate from ${learningRate}${standardize ? '' : ', or set standardize'}.`;
}

function divergence({ owner, model, loss }: TrainingRun, epoch: number, found: number): MltsError {
  const message =
    `${owner} diverged in epoch ${epoch + 1}: its weights or its loss ` +
    `(${formatNumber(found * loss.unit)}) ran away. ${advice(model)}`;
  return new MltsError('NUMERICAL_FAILURE', message);
}

/** Trains for the run's epochs, and writes their losses to the end of `losses`. */
async function runEpochs(
  trainer: Trainer,
  rows: Int32Array,
  losses: Float64Array,
  run: TrainingRun,
  context: FitContext,
): Promise<void> {
  const { model } = run;
  let atStart: number | undefined;
  let loss = 0;
  for (let epoch = losses.length - run.epochs; epoch < losses.length; epoch++) {
    const order = new Random(model.rng, 'epoch', epoch).shuffle(rows.slice());
    loss = 0;
    for (let first = 0; first < order.length; first += model.batchSize) {
      const batch = order.subarray(first, first + model.batchSize);
      const ofBatch = trainer.step(batch, model);
      atStart ??= Math.max(1, ofBatch / batch.length);
      loss += ofBatch / order.length;
      await context.pause();
    }
    losses[epoch] = loss * run.loss.unit;
    if (!(loss < DIVERGED * (atStart as number) && trainer.isSound())) {
      throw divergence(run, epoch, loss);
    }
    context.progress({ label: 'epochs', done: epoch + 1, total: losses.length });
  }
  if (loss > WORSE * (atStart as number)) {
    context.warn(`${run.owner} ended with a far higher loss than it began. ${advice(model)}`);
  }
}

/** `fitted` after further epochs. Each has its own shuffle, so it does not matter where a run stops. */
export async function trainEpochs<Fitted extends FittedNetwork>(
  fitted: Fitted,
  run: TrainingRun,
  context: FitContext,
): Promise<{ fitted: Fitted }> {
  const { X } = run.data;
  const given = run.data.weights ?? new Float64Array(X.nRows).fill(1);
  const rows = allRows(X.nRows);
  await context.pause();
  const meanWeight = sum(given) / rows.length;
  const weights = given.map((weight) => weight / meanWeight);
  const examples = { load: batchLoader(X, fitted.inputScaling), loss: run.loss, weights };
  const height = Math.min(run.model.batchSize, rows.length);
  const losses = new Float64Array(fitted.losses.length + run.epochs);
  losses.set(fitted.losses);
  return withWorkspace(Trainer.size(fitted, height), async (workspace) => {
    const trainer = new Trainer(workspace, fitted, examples, height);
    await runEpochs(trainer, rows, losses, run, context);
    return { fitted: { ...fitted, ...trainer.learned(), losses } };
  });
}

/** How many epochs a warm restart adds, or 0 if the change needs a cold fit. */
export function addedEpochs(model: MlpOptions, last: MlpOptions): number {
  const isWarm = sameExcept(model, last, ['epochs', 'learningRate']);
  return isWarm ? Math.max(0, model.epochs - last.epochs) : 0;
}

/** The outputs of the network, row after row. */
export function outputsOf(fitted: FittedNetwork, X: Table): Float64Array {
  const load = batchLoader(X, fitted.inputScaling);
  const height = Math.min(PREDICTED_ROWS, X.nRows);
  const width = fitted.sizes[fitted.sizes.length - 1];
  const rows = allRows(X.nRows);
  return withWorkspaceSync(Network.size(fitted, height), (workspace) => {
    const network = new Network(workspace, fitted, fitted.parameters, load, height);
    const outputs = new Float64Array(X.nRows * width);
    for (let first = 0; first < X.nRows; first += height) {
      const batch = rows.subarray(first, first + height);
      outputs.set(network.forward(batch).data, first * width);
    }
    return outputs;
  });
}
