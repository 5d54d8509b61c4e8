import type { FitContext } from '../../core/context.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { keptWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { addTree } from '../shared/trees/predict.js';
import type { GrownTree } from '../shared/trees/prune.js';
import type { Tree } from '../shared/trees/tree.js';
import { BinnedRows } from './binned-rows.js';
import { Grower, histogramsNeeded } from './grower.js';
import { type BinLayout, layOut, writeCodes, writePadding } from './layout.js';
import { directionsOf } from './monotone.js';
import type { Buffers, Objective } from './objective.js';
import type { BoostingOptions } from './options.js';
import { SplitFinder } from './split-finder.js';
import { binColumns, tableColumn, type TrainingRows } from './training-rows.js';

/** Under `'auto'`, a helper pays from this many codes in the table, and is asked for this many a call. */
const CODES_PER_HELPER = 500_000;
const CODES_WORTH_A_LOAN = 20_000_000;

function helpersFor(nCodes: number, { acceleration, spareThreads }: FitContext): number {
  const least = acceleration === 'threads' ? 1 : 0;
  return Math.min(spareThreads, Math.max(least, Math.floor(nCodes / CODES_PER_HELPER)));
}

function dispersionOf(pairs: Float64Array, weights: Float64Array | undefined): number {
  let squares = 0;
  let hessians = 0;
  for (let row = 0; 2 * row < pairs.length; row++) {
    const weight = weights ? weights[row] : 1;
    squares += weight * pairs[2 * row] * pairs[2 * row];
    hessians += weight * pairs[2 * row + 1];
  }
  return squares / hessians;
}

/** What a fit keeps in its workspace besides the rows. */
interface Shape {
  readonly layout: BinLayout;
  readonly nHistograms: number;
  readonly nHelpers: number;
}

function roomFor({ rows, weights }: TrainingRows, { baseline }: Objective, shape: Shape): number {
  const forRows = (4 * baseline.length + 1) * rows.length + (weights?.length ?? 0);
  const nHistograms = shape.nHistograms + shape.nHelpers;
  return forRows + BinnedRows.size(shape.layout, rows.length, nHistograms) + SplitFinder.SIZE;
}

/** A fit between two rounds: its binned rows, their margins, and the gradients at those. */
export class Booster {
  /** How many rounds the margins hold. */
  nRounds = 0;
  readonly #training: TrainingRows;
  readonly #objective: Objective;
  readonly #options: BoostingOptions;
  /** For each output. Constraints bind only the first, which is the mean of a distribution. */
  readonly #directions: readonly Int8Array[];
  readonly #rows: BinnedRows;
  readonly #grower: Grower;
  readonly #buffers: Buffers;
  readonly #totalWeight: number;
  readonly #hasManyLevels: boolean;

  /** Bins the rows, and starts from the objective's baseline. */
  static async start(
    training: TrainingRows,
    objective: Objective,
    options: BoostingOptions,
    context: FitContext,
  ): Promise<Booster> {
    const columns = await binColumns(training, options.maxBins, context);
    const layout = layOut(columns.map(({ binning }) => binning));
    const nRows = training.rows.length;
    const nHelpers = helpersFor(nRows * layout.sizes.length, context);
    const shape = { layout, nHelpers, nHistograms: histogramsNeeded(options.maxDepth, nRows) };
    const size = roomFor(training, objective, shape);
    const workspace = keptWorkspace(size, nHelpers > 0);
    await workspace.warm(size, () => context.pause());
    const booster = new Booster(training, objective, options, shape, workspace);
    for (const [j, column] of columns.entries()) {
      writeCodes(booster.#rows.columns, layout.features[j], column);
      await context.pause();
    }
    writePadding(booster.#rows.columns, layout, nRows);
    await booster.#rows.fillSlabs(context);
    booster.#buffers.margins.forEach((own, k) => own.fill(objective.baseline[k]));
    booster.#evaluate();
    return booster;
  }

  private constructor(
    training: TrainingRows,
    objective: Objective,
    options: BoostingOptions,
    { layout, nHelpers, nHistograms }: Shape,
    workspace: Workspace,
  ) {
    const { weights, features } = training;
    const n = training.rows.length;
    const nOutputs = objective.baseline.length;
    const perOutput = (length: number): Float64Array[] =>
      Array.from({ length: nOutputs }, () => workspace.vector(length));
    this.#training = training;
    this.#objective = objective;
    this.#options = options;
    this.#directions = Array.from({ length: nOutputs }, (_, k) =>
      directionsOf(k === 0 ? options.monotone : null, features),
    );
    // What holds pairs comes first, so that no pair straddles two cache lines.
    const pairs = perOutput(2 * n);
    this.#rows = new BinnedRows(workspace, layout, n, nHistograms, nHelpers);
    this.#grower = new Grower(this.#rows, weights, options);
    this.#buffers = {
      workspace,
      pairs,
      margins: perOutput(n),
      scratch: perOutput(n),
      targets: workspace.copy(training.y),
      weightsAddress: weights ? workspace.address(workspace.copy(weights)) : 0,
    };
    this.#totalWeight = weights ? sum(weights) : n;
    this.#hasManyLevels = layout.features.some(({ levels, nBins }) => levels && nBins > 2);
  }

  /** Puts the margins where they were when these trees were all that had been grown. */
  async restart(trees: readonly Tree[], context: FitContext): Promise<void> {
    const training = this.#training;
    const { rows, features, table } = training;
    const { margins } = this.#buffers;
    const columns = features.names.map((_, j) => tableColumn(training, j));
    const sums = new Float64Array(table.nRows);
    // A row may be drawn into the training set twice, but must take each tree once.
    const distinct = Int32Array.from(new Set(rows));
    for (const [k, own] of margins.entries()) {
      sums.fill(this.#objective.baseline[k]);
      for (let t = k; t < trees.length; t += margins.length) {
        addTree(trees[t], columns, { sums, stride: 1, offset: 0 }, distinct);
        await context.pause();
      }
      for (let i = 0; i < rows.length; i++) {
        own[i] = sums[rows[i]];
      }
    }
    this.nRounds = trees.length / margins.length;
    this.#evaluate();
  }

  /** Runs `work`, which adds `nRounds` rounds, with helper threads if they would pay. */
  withHelp(nRounds: number, context: FitContext, work: () => Promise<void>): Promise<void> {
    const { helpers, columns } = this.#rows;
    const nCodes = columns.length * nRounds * this.#buffers.margins.length;
    const pays = context.acceleration === 'threads' || nCodes >= CODES_WORTH_A_LOAN;
    return helpers && pays ? helpers.during(context, work) : work();
  }

  /** Adds a tree for each output to `grown`, and gives the mean training loss after them. */
  async addRound(learningRate: number, grown: GrownTree[], context: FitContext): Promise<number> {
    const { margins, pairs, workspace, weightsAddress } = this.#buffers;
    const { maxSteps, leafValue } = this.#objective;
    for (let k = 0; k < margins.length; k++) {
      const dispersion = this.#hasManyLevels ? dispersionOf(pairs[k], this.#training.weights) : 0;
      workspace.kernels.roundPairs(this.#rows.nRows, pairs[k].byteOffset, weightsAddress);
      let random: Random | undefined;
      const job = {
        pairs: pairs[k],
        dispersion,
        margins: margins[k],
        nSampled: this.#drawRows(),
        directions: this.#directions[k],
        maxStep: maxSteps?.[k] ?? Infinity,
        learningRate,
        leafValue,
        random: () => (random ??= new Random(this.#options.rng, 'features', this.nRounds, k)),
      };
      grown.push(await this.#grower.grow(job, context));
      await context.pause();
    }
    this.nRounds++;
    return this.#evaluate();
  }

  #evaluate(): number {
    const loss = this.#objective.evaluate(this.#buffers) / this.#totalWeight;
    if (!Number.isFinite(loss)) {
      const message =
        `The training loss of gradient boosting is ${loss} after ${this.nRounds} rounds. ` +
        `Lower learningRate, or rescale a target of extreme size.`;
      throw new MltsError('FIT_FAILED', message);
    }
    return loss;
  }

  /** Puts the rows of this round first, and counts them. */
  #drawRows(): number {
    const { order } = this.#rows;
    const { samplingFraction, rng } = this.#options;
    if (samplingFraction === 1) {
      this.#rows.workspace.kernels.countRows(order.length, order.byteOffset);
      return order.length;
    }
    const random = new Random(rng, 'rows', this.nRounds);
    let n = 0;
    for (let row = 0; row < order.length; row++) {
      order[n] = row;
      order[order.length - 1 - (row - n)] = row;
      n += +(random.uniform() < samplingFraction);
    }
    return n;
  }
}
