import type { FitContext } from '../../core/context.js';
import type { Table } from '../../data/tables/table.js';
import { allRows } from '../../data/rows/rows.js';
import { rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import { toDataScale, totalWeight } from '../../numerics/designs/design.js';
import type { Standardization } from '../../numerics/designs/standardization.js';
import { withWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { Random, type Seed } from '../../support/random.js';
import { coefficientRows, joinOutputs, type Linear, sourceOf } from '../shared/linear-fit.js';
import { loadRows, rowsSize } from './descent-rows.js';
import { descentUnits } from './descent-units.js';

/** All that stochastic gradient descent needs to go on. Its coefficients are for standardised columns. */
export interface DescentState extends Linear, Standardization {
  /** How many rows it has stepped on. */
  readonly steps: number;
  /** The mean loss of each pass, each row being valued just before its step. */
  readonly losses: Float64Array;
}

/** The options that a pass reads. */
export interface DescentSettings {
  readonly lambda: number;
  readonly l1Ratio: number;
  readonly learningRate: number;
  readonly decay: number;
  readonly fitIntercept: boolean;
  readonly rng: Seed;
}

/** The losses, in the order in which the kernel numbers them, each with a bound on its second derivative. */
const CURVATURES = { huber: 1, epsilonInsensitive: 1, logistic: 1 / 4, softmax: 1 / 2 };

/** The loss of each row. */
export interface StepLoss {
  readonly kind: keyof typeof CURVATURES;
  /** Numbers, or the codes of classes. */
  readonly targets: ArrayLike<number>;
  /** Where a loss of the residual bends. */
  readonly epsilon?: number;
  /** The outputs that a softmax leaves out. */
  readonly absent?: readonly number[];
}

type Rows = { readonly X: Table; readonly weights: Float64Array | undefined };

/** The kernel keeps two numbers of its own after each output's coefficients. */
const N_SPARE = 2;
const ROWS_PER_PAUSE = 256;

/** The state before the first step. These rows fix the units of the columns for good. */
export async function startDescent(
  rows: Rows,
  nOutputs: number,
  fitIntercept: boolean,
): Promise<DescentState> {
  return {
    ...(await descentUnits(sourceOf(rows.X), rows.weights, fitIntercept)),
    coefficients: new Float64Array(nOutputs * rows.X.names.length),
    intercepts: new Float64Array(nOutputs),
    steps: 0,
    losses: new Float64Array(0),
  };
}

function loadLoss(workspace: Workspace, loss: StepLoss, weights: Float64Array | undefined): void {
  workspace.kernels.setDescentLoss(
    Object.keys(CURVATURES).indexOf(loss.kind),
    loss.epsilon ?? 0,
    CURVATURES[loss.kind],
    workspace.address(workspace.copy(loss.targets)),
    weights ? workspace.address(workspace.copy(weights)) : 0,
  );
}

/** Gives the kernel a copy of the functions. The result reads them back. */
function loadModel(
  workspace: Workspace,
  from: DescentState,
  absent: readonly number[],
): () => Linear {
  const width = from.means.length;
  const count = from.intercepts.length;
  const vectors = workspace.matrix(count, width + N_SPARE);
  const intercepts = workspace.copy(
    from.intercepts.map((value, k) => (absent.includes(k) ? -Infinity : value)),
  );
  const zeros = workspace.vector(vectors.data.length + count);
  coefficientRows(from).forEach((row, k) => rowOf(vectors, k).set(row));
  const [first, second, third] = [vectors.data, intercepts, zeros].map((array) =>
    workspace.address(array),
  );
  workspace.kernels.setDescentModel(count, first, second, third);
  return () =>
    joinOutputs(
      rowsOf(vectors).map((vector, k) => ({
        coefficients: vector.subarray(0, width),
        intercept: (absent.includes(k) ? from.intercepts : intercepts)[k],
      })),
    );
}

/** One pass over the rows in this order, after so many `steps`. It gives the sum of their losses. */
async function pass(
  workspace: Workspace,
  order: Int32Array,
  steps: number,
  { lambda, l1Ratio, learningRate, decay, fitIntercept }: DescentSettings,
  context: FitContext,
): Promise<number> {
  let total = 0;
  for (let first = 0; first < order.length; first += ROWS_PER_PAUSE) {
    await context.pause();
    total += workspace.kernels.descendRows(
      Math.min(ROWS_PER_PAUSE, order.length - first),
      workspace.address(order) + 4 * first,
      steps + first,
      learningRate,
      decay,
      lambda * l1Ratio,
      lambda * (1 - l1Ratio),
      Number(fitIntercept),
    );
  }
  workspace.kernels.settleDescent();
  return total;
}

/** The state after more passes over these rows, each in a random order of its own. */
export function descend(
  from: DescentState,
  { X, weights }: Rows,
  loss: StepLoss,
  settings: DescentSettings & { readonly passes: number },
  context: FitContext,
): Promise<DescentState> {
  const source = sourceOf(X);
  const modelSize = 2 * from.intercepts.length * (from.means.length + N_SPARE + 1);
  return withWorkspace(rowsSize(source) + modelSize + 3 * X.nRows, async (workspace) => {
    const hasL1 = settings.lambda * settings.l1Ratio > 0;
    await loadRows(workspace, source, from, { hasL1, pause: () => context.pause() });
    loadLoss(workspace, loss, weights);
    const readModel = loadModel(workspace, from, loss.absent ?? []);
    const rows = allRows(X.nRows);
    const order = workspace.integers(X.nRows);
    const losses = Array.from(from.losses);
    let { steps } = from;
    for (let count = 0; count < settings.passes; count++) {
      order.set(rows);
      new Random(settings.rng, 'pass', losses.length).shuffle(order);
      const total = await pass(workspace, order, steps, settings, context);
      losses.push(total / totalWeight(X.nRows, weights));
      steps += X.nRows;
    }
    return { ...from, ...readModel(), steps, losses: Float64Array.from(losses) };
  });
}

/** The functions of a state, in the data's own units. */
export function linearOf(state: DescentState): Linear {
  return joinOutputs(
    coefficientRows(state).map((row, k) => toDataScale(state, row, state.intercepts[k])),
  );
}
