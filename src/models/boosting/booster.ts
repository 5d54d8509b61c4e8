import type { FitContext } from '../../core/context.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { keptWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { featureCells } from '../shared/trees/features.js';
import { addTree } from '../shared/trees/predict.js';
import type { GrownTree } from '../shared/trees/prune.js';
import type { Tree } from '../shared/trees/tree.js';
import { BinnedRows } from './binned-rows.js';
import { binTable } from './binned-table.js';
import { Grower, histogramsNeeded, type TreeJob } from './grower.js';
import { type BinLayout, layOut } from './layout.js';
import { directionsOf } from './monotone.js';
import type { Buffers, Objective } from './objective.js';
import type { BoostingOptions } from './options.js';
import type { SparseBins } from './sparse-bins.js';
import { growPastStalls } from './stalls.js';
import type { TrainingRows } from './training-rows.js';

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
  readonly sparse: SparseBins;
  readonly nHistograms: number;
  readonly nHelpers: number;
}

function roomFor({ rows, weights }: TrainingRows, { baseline }: Objective, shape: Shape): number {
  const forRows = (4 * baseline.length + 1) * rows.length + (weights?.length ?? 0);
  const nHistograms = shape.nHistograms + shape.nHelpers;
  const forGrower = Grower.size(shape.layout, shape.sparse);
  return forRows + BinnedRows.size(shape.layout, rows.length, nHistograms) + forGrower;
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
    const { dense, sparse } = await binTable(training, options.maxBins, context);
    const columns = [...dense.values()];
    const binnings = columns.map(({ binning }) => binning);
    const layout = layOut(binnings, [...dense.keys()]);
    const nRows = training.rows.length;
    const nHelpers = helpersFor(nRows * layout.sizes.length, context);
    const nHistograms = histogramsNeeded(options.maxDepth, nRows);
    const shape = { layout, sparse, nHelpers, nHistograms };
    const size = roomFor(training, objective, shape);
    const workspace = keptWorkspace(size, nHelpers > 0);
    await workspace.warm(size, () => context.pause());
    const booster = new Booster(training, objective, options, shape, workspace);
    await booster.#rows.fill(columns, context);
    booster.#buffers.margins.forEach((own, k) => own.fill(objective.baseline[k]));
    booster.#evaluate();
    return booster;
  }

  private constructor(
    training: TrainingRows,
    objective: Objective,
    options: BoostingOptions,
    { layout, sparse, nHelpers, nHistograms }: Shape,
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
    this.#grower = new Grower(this.#rows, sparse, weights, options);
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
    const { X, features } = this.#training;
    const { margins } = this.#buffers;
    const cells = featureCells(X, features);
    for (const [k, sums] of margins.entries()) {
      sums.fill(this.#objective.baseline[k]);
      for (let t = k; t < trees.length; t += margins.length) {
        addTree(trees[t], cells, { sums, stride: 1, offset: 0 }, X.nRows);
        await context.pause();
      }
    }
    this.nRounds = trees.length / margins.length;
    this.#evaluate();
  }

  /** Runs `work`, which adds `nRounds` rounds, with helper threads if they would pay. */
  withHelp(nRounds: number, context: FitContext, work: () => Promise<void>): Promise<void> {
    const { helpers, layout, nRows } = this.#rows;
    const nCodes = layout.sizes.length * nRows * nRounds * this.#buffers.margins.length;
    const pays = context.acceleration === 'threads' || nCodes >= CODES_WORTH_A_LOAN;
    return helpers && pays ? helpers.during(context, work) : work();
  }

  /** Adds a tree for each output to `grown`, and gives the mean training loss after them. */
  async addRound(learningRate: number, grown: GrownTree[], context: FitContext): Promise<number> {
    const buffers = this.#buffers;
    const { robust: loss } = this.#objective;
    const { weights } = this.#training;
    const { minChildWeight } = this.#options;
    for (const [k, own] of buffers.margins.entries()) {
      const grow = (margins: Float64Array, least: number): Promise<GrownTree> =>
        this.#growTree(k, { margins, learningRate, minChildWeight: least }, context);
      const round = loss && { loss, buffers, weights, learningRate, minChildWeight, grow };
      grown.push(await (round ? growPastStalls(round) : grow(own, minChildWeight)));
      await context.pause();
    }
    this.nRounds++;
    return this.#evaluate();
  }

  /** Grows a tree on the pairs of output `k`, and adds its values to the margins. */
  #growTree(
    k: number,
    settings: Pick<TreeJob, 'margins' | 'learningRate' | 'minChildWeight'>,
    context: FitContext,
  ): Promise<GrownTree> {
    const { workspace, weightsAddress } = this.#buffers;
    const { maxSteps, leafValue } = this.#objective;
    const pairs = this.#buffers.pairs[k];
    const dispersion = this.#hasManyLevels ? dispersionOf(pairs, this.#training.weights) : 0;
    workspace.kernels.roundPairs(this.#rows.nRows, pairs.byteOffset, weightsAddress);
    let random: Random | undefined;
    const job = {
      ...settings,
      pairs,
      dispersion,
      nSampled: this.#drawRows(),
      directions: this.#directions[k],
      maxStep: maxSteps?.[k] ?? Infinity,
      leafValue,
      random: () => (random ??= new Random(this.#options.rng, 'features', this.nRounds, k)),
    };
    return this.#grower.grow(job, context);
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
