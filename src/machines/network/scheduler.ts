import type { FitContext, RunOptions } from '../../core/context.js';
import type { Model } from '../../core/model.js';
import { declarationOf, nameOf } from '../../core/traits.js';
import { sameValue } from '../../core/walk.js';
import { whileUnchanged } from '../../data/tables/borrowed-table.js';
import { isVectorSource } from '../../data/columns/column.js';
import { nRowsOf } from '../../data/data.js';
import { rowSource } from '../../data/rows/row-source.js';
import { checkedRows, type Rows } from '../../data/rows/rows.js';
import { tryOpenSource } from '../../data/sources/sources.js';
import type { Weights } from '../../data/rows/weights.js';
import { run, RUN_OPTIONS } from '../../execution/run.js';
import { MltsError } from '../../support/errors.js';
import { checkOptionNames } from '../../support/options.js';
import { cached, sameItems } from '../../support/values.js';
import { snapshot, staticFit, trainingOutput } from '../train.js';
import { trainMany } from '../train-many.js';
import {
  readTrainingData,
  type RowsOfData,
  type TrainingData,
  viewOfRows,
} from '../training-data.js';
import { Computation } from './computation.js';
import { Plan, type Vertex } from './plan.js';
import { inTurn, MachineState, type ValueVertex } from './vertices.js';

/** Options of `fit`, on a machine or a node. */
export interface FitOptions extends RunOptions {
  /** The rows to train on, in this order. By default all. */
  readonly rows?: Rows;
  /** Trains from scratch even if nothing has changed. */
  readonly force?: boolean;
}

/** The data of a machine that is bound to data. */
export function boundData({ binding }: MachineState): TrainingData {
  if (!binding.data) {
    const problem = binding.nodes ? 'is bound to nodes, not data' : 'holds no data';
    const message = `This machine ${problem}. Bind its model anew: machine(mach.model, X, y).`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return binding.data;
}

/** The vertices by the number of machines on the longest way to them, each group in plan order. */
function groupByDepth({ order, firstEdge, edges, owners }: Plan): number[][] {
  const depths = new Int32Array(order.length);
  const groups: number[][] = [[]];
  for (let v = 0; v < order.length; v++) {
    let depth = owners[v] < 0 ? 0 : depths[owners[v]];
    for (let edge = firstEdge[v]; edge < firstEdge[v + 1]; edge++) {
      depth = Math.max(depth, depths[edges[edge]]);
    }
    depths[v] = order[v] instanceof MachineState ? depth + 1 : depth;
    groups[depths[v]] ??= [];
    groups[depths[v]].push(v);
  }
  return groups;
}

function rowsOfValue(value: unknown, rows: Rows | undefined): unknown {
  if (!rows || !(isVectorSource(value) || tryOpenSource(value))) {
    return value;
  }
  const source = rowSource(value);
  return source.take(checkedRows(rows, source.nRows));
}

/** One call of `fit`. It trains wave after wave, each of machines that do not depend on each other. */
export class GraphFit {
  readonly states: readonly MachineState[];
  readonly #plan: Plan;
  /** Copies of the models as they were when `fit` was called. Frozen machines have none. */
  readonly #models: ReadonlyMap<MachineState, Model>;
  readonly #rows: Rows | undefined;
  readonly #force: boolean;
  /** For each vertex, the time of the last change at or upstream of it. */
  readonly #stamps: Float64Array;
  readonly #values: Computation;

  constructor(roots: readonly Vertex[], { rows, force = false }: FitOptions = {}) {
    this.#plan = new Plan(roots, true);
    this.states = this.#plan.order.filter((vertex) => vertex instanceof MachineState);
    const active = this.states.filter((state) => !state.frozen);
    this.#models = new Map(active.map((state) => [state, snapshot(state.machine.model)]));
    this.#rows = isVectorSource(rows) ? (Array.from(rows) as number[]) : rows;
    this.#force = force;
    this.#stamps = new Float64Array(this.#plan.order.length);
    this.#values = new Computation(this.#plan, (v, inputs) => this.#compute(v, inputs));
  }

  /** Trains whatever is stale. */
  async train(context: FitContext): Promise<void> {
    const { order } = this.#plan;
    for (const group of groupByDepth(this.#plan)) {
      const machines = group.filter((v) => this.#models.has(order[v] as MachineState));
      await this.#trainWave(machines, context);
      for (const v of group) {
        const { changedAt } = order[v] as ValueVertex | MachineState;
        const isMachine = order[v] instanceof MachineState;
        this.#stamps[v] = isMachine ? changedAt : Math.max(changedAt, this.#upstreamStamp(v));
      }
    }
  }

  /** After `train`: the value of a root on the training rows. */
  valueOfRoot(index: number): unknown {
    return this.#values.valueAt(this.#plan.roots[index]);
  }

  #upstreamStamp(v: number): number {
    const { firstEdge, edges, owners } = this.#plan;
    let stamp = owners[v] < 0 ? 0 : this.#stamps[owners[v]];
    for (let edge = firstEdge[v]; edge < firstEdge[v + 1]; edge++) {
      stamp = Math.max(stamp, this.#stamps[edges[edge]]);
    }
    return stamp;
  }

  #compute(v: number, inputs: unknown[]): unknown {
    const vertex = this.#plan.order[v] as ValueVertex;
    const owner = vertex.owner as MachineState | undefined;
    // What a machine makes of its own training rows is cross-fitted, if it learned from the target.
    const isOwnRows = owner?.needs[0] === vertex.needs[0] && vertex.operationName === 'transform';
    if (isOwnRows && owner?.training && this.#models.has(owner)) {
      return trainingOutput(owner.training);
    }
    const value = vertex.compute(inputs);
    return vertex.changedAt > 0 ? rowsOfValue(value, this.#rows) : value;
  }

  #viewOf(v: number, state: MachineState): RowsOfData {
    const { binding, view, training } = state;
    if (!binding.nodes) {
      const whole = boundData(state);
      const rows = this.#rows === undefined ? undefined : checkedRows(this.#rows, nRowsOf(whole.X));
      return viewOfRows(whole, rows, view);
    }
    const rows = this.#rows && Int32Array.from(this.#rows);
    const hasSameRows = rows && view?.rows ? sameItems(rows, view.rows) : rows === view?.rows;
    if (view && hasSameRows && !this.#force && state.viewedAt === this.#upstreamStamp(v)) {
      return view;
    }
    const values = this.#values.inputsOf(v);
    const given = Object.fromEntries(Object.keys(binding.nodes).map((key, i) => [key, values[i]]));
    const options = { weights: given.weights as Weights, classWeights: binding.classWeights };
    const data = readTrainingData(nameOf(state.machine.model), given.X, given.y, options);
    const isAsBefore = state.isInherited && sameValue(training?.data, data);
    return { rows, data: isAsBefore ? (training?.data as TrainingData) : data };
  }

  #refreshStatic(state: MachineState, model: Model): void {
    if (this.#force || !sameValue(state.fit?.model, model)) {
      state.adopt(staticFit(model));
    }
  }

  async #trainWave(positions: readonly number[], context: FitContext): Promise<void> {
    const jobs = positions.flatMap((v) => {
      const state = this.#plan.order[v] as MachineState;
      const model = this.#models.get(state) as Model;
      if (declarationOf(model).kind === 'static') {
        this.#refreshStatic(state, model);
        return [];
      }
      const view = this.#viewOf(v, state);
      const previous = this.#force ? undefined : state.training;
      return [{ v, state, view, model, data: view.data, previous }];
    });
    const tables = jobs.flatMap(({ state }) => state.binding.data?.X ?? []);
    const trainings = await whileUnchanged(tables, () => trainMany(jobs, context, 'machines'));
    for (const [i, { v, state, view, previous }] of jobs.entries()) {
      if (trainings[i] !== previous) {
        state.adopt(trainings[i].fit);
      }
      const viewedAt = this.#upstreamStamp(v);
      Object.assign(state, { training: trainings[i], view, viewedAt, isInherited: false });
    }
  }
}

const unfinishedWork = new WeakMap<Vertex, Set<object>>();

/** What `fit` does, for a machine or a node: trains all that is stale at or upstream of `root`. */
export async function fitGraph(root: Vertex, options: FitOptions): Promise<void> {
  checkOptionNames('fit', options, ['rows', 'force', ...RUN_OPTIONS]);
  const graph = new GraphFit([root], options);
  const unfinished = cached(unfinishedWork, root, () => new Set<object>());
  await inTurn(graph.states, async () => {
    if (options.force) {
      unfinished.clear();
    }
    await run('fit', options, (context) => graph.train(context.with({ unfinished })));
    unfinished.clear();
  });
}
