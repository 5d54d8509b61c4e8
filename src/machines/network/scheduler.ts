import type { FitContext, RunOptions } from '../../core/context.js';
import type { Model } from '../../core/model.js';
import { declarationOf, nameOf, traitsOf } from '../../core/traits.js';
import { sameValue } from '../../core/walk.js';
import { WorkCache } from '../../core/work-cache.js';
import { isVectorSource } from '../../data/columns/column.js';
import { nRowsOf, toData } from '../../data/data.js';
import { rowSource } from '../../data/rows/row-source.js';
import { checkedRows, type Rows } from '../../data/rows/rows.js';
import { tryOpenSource } from '../../data/sources/sources.js';
import { whileUnchanged } from '../../data/tables/borrowed-table.js';
import { type TrainingData, viewOfRows, withGroupColumns } from '../../data/training-data.js';
import { run, RUN_OPTIONS } from '../../execution/run.js';
import { MltsError } from '../../support/errors.js';
import { checkOptionNames } from '../../support/options.js';
import { cached } from '../../support/values.js';
import { outputIfTrainedOn, trainingOutput } from '../cross-fitting.js';
import { staticFit } from '../fit.js';
import { readTrainingData } from '../read-data.js';
import { trainMany } from '../train-many.js';
import { groupColumnNames, snapshot } from '../train.js';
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

function isData(value: unknown): boolean {
  return isVectorSource(value) || tryOpenSource(value) !== undefined;
}

function rowsOfValue(value: unknown, rows: Rows | undefined): unknown {
  if (!rows || !isData(value)) {
    return value;
  }
  const source = rowSource(value);
  return source.take(checkedRows(rows, source.nRows));
}

/** For each vertex, the source that is reached by always taking the first input. */
function firstSources({ order, firstEdge, edges }: Plan): Int32Array {
  const sources = new Int32Array(order.length);
  for (let v = 0; v < order.length; v++) {
    sources[v] = firstEdge[v] === firstEdge[v + 1] ? v : sources[edges[firstEdge[v]]];
  }
  return sources;
}

const LOST_GROUPS =
  'A machine in a network trains on other rows than the composite was given, so it does not know ' +
  'their groups. Select from the source groups too, and pass that to machine() as the option groups.';

/** One call of `fit`. It trains wave after wave, each of machines that do not depend on each other. */
export class GraphFit {
  readonly states: readonly MachineState[];
  readonly #plan: Plan;
  /** Copies of the models as they were when `fit` was called. Frozen machines have none. */
  readonly #models: ReadonlyMap<MachineState, Model>;
  readonly #rows: Rows | undefined;
  readonly #force: boolean;
  readonly #values: Computation;
  readonly #outer: TrainingData | undefined;
  readonly #sourceOf: Int32Array;
  /** For each vertex, the time of the last change at or upstream of it. */
  readonly #stamps: Float64Array;
  readonly #dataOfSources = new Map<number, TrainingData | null>();

  /** The network of a composite is given that composite's data as `outer`. */
  constructor(
    roots: readonly Vertex[],
    { rows, force = false }: FitOptions = {},
    outer?: TrainingData,
  ) {
    this.#plan = new Plan(roots, true);
    this.states = this.#plan.order.filter((vertex) => vertex instanceof MachineState);
    const active = this.states.filter((state) => !state.frozen);
    this.#models = new Map(active.map((state) => [state, snapshot(state.machine.model)]));
    this.#rows = isVectorSource(rows) ? (Array.from(rows) as number[]) : rows;
    this.#force = force;
    this.#outer = outer;
    this.#sourceOf = firstSources(this.#plan);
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

  /** All that decides the data of a machine that is bound to nodes. */
  #inputsKey(v: number, model: Model): unknown[] {
    return [
      this.#upstreamStamp(v),
      this.#rows,
      groupColumnNames(model),
      traitsOf(model).targetInFit,
    ];
  }

  #compute(v: number, inputs: unknown[]): unknown {
    const vertex = this.#plan.order[v] as ValueVertex;
    if (vertex.isSource) {
      return rowsOfValue(vertex.compute(inputs), this.#rows);
    }
    const state = vertex.operationName === 'transform' ? (vertex.owner as MachineState) : undefined;
    const training = state?.training?.fit === state?.fit ? state?.training : undefined;
    if (training && state!.needs[0] === vertex.needs[0] && this.#models.has(state!)) {
      return trainingOutput(training);
    }
    // A frozen machine, or one bound to data, may still have trained on some of these rows.
    const known =
      training?.crossFitted &&
      outputIfTrainedOn(training, this.#withFacts(v, { X: toData(inputs[0]) }));
    return known ?? vertex.compute(inputs);
  }

  #sourceData(v: number): TrainingData | null {
    const source = this.#sourceOf[v];
    return cached(this.#dataOfSources, source, () => {
      const value = (this.#plan.order[source] as ValueVertex).compute([]);
      return isData(value) ? viewOfRows({ X: toData(value) }, this.#rows) : null;
    });
  }

  /** Data that is made from a source, and has as many rows, is taken to have the same rows. */
  #withFacts(v: number, data: TrainingData, groupNames: readonly string[] = []): TrainingData {
    const needsSource = this.#rows !== undefined || groupNames.length > 0;
    const source = this.#outer ?? (needsSource ? this.#sourceData(v) : null);
    if (!source || nRowsOf(source.X) !== nRowsOf(data.X)) {
      return data;
    }
    const { groups, origin } = withGroupColumns(source, groupNames);
    return { ...data, groups: data.groups ?? groups, origin };
  }

  #dataOf(v: number, state: MachineState, model: Model, context: FitContext): TrainingData {
    const { binding } = state;
    if (!binding.nodes) {
      return viewOfRows(boundData(state), this.#rows);
    }
    // Whether the fit is stale is for `train` to say. This only saves computing the same data again.
    if (state.training && !this.#force && sameValue(state.inputsKey, this.#inputsKey(v, model))) {
      return state.training.given;
    }
    const values = this.#values.inputsOf(v);
    const entries = Object.keys(binding.nodes).map((key, i) => [key, values[i]]);
    const { X, y, ...facts } = Object.fromEntries(entries) as Record<string, unknown>;
    const options = { ...facts, classWeights: binding.classWeights };
    const data = this.#withFacts(
      v,
      readTrainingData(nameOf(model), X, y, options),
      groupColumnNames(model),
    );
    if (this.#outer?.groups && !data.groups) {
      context.warn(LOST_GROUPS);
    }
    return data;
  }

  async #trainWave(positions: readonly number[], context: FitContext): Promise<void> {
    const jobs = positions.flatMap((v) => {
      const state = this.#plan.order[v] as MachineState;
      const model = this.#models.get(state) as Model;
      if (declarationOf(model).kind !== 'static') {
        const previous = this.#force ? undefined : state.training;
        return [{ v, state, model, data: this.#dataOf(v, state, model, context), previous }];
      }
      if (this.#force || !sameValue(state.fit?.model, model)) {
        state.adopt(staticFit(model));
      }
      return [];
    });
    const tables = jobs.flatMap(({ state }) => state.binding.data?.X ?? []);
    const trainings = await whileUnchanged(tables, () => trainMany(jobs, context, 'machines'));
    for (const [i, { v, state, model, previous }] of jobs.entries()) {
      if (trainings[i] !== previous) {
        state.adopt(trainings[i].fit);
      }
      state.training = trainings[i];
      state.inputsKey = this.#inputsKey(v, model);
    }
  }
}

/** What `fit` does, for a machine or a node: trains all that is stale at or upstream of `root`. */
export async function fitGraph(root: Vertex, options: FitOptions): Promise<void> {
  checkOptionNames('fit', options, ['rows', 'force', ...RUN_OPTIONS]);
  const graph = new GraphFit([root], options);
  await inTurn(graph.states, options.signal, async () => {
    const unfinished = (!options.force && root.unfinished) || new Set<object>();
    root.unfinished = unfinished;
    root.prepared = options.rows && (root.prepared ?? new WorkCache());
    const { prepared } = root;
    await run('fit', options, (context) => graph.train(context.with({ unfinished, prepared })));
    unfinished.clear();
  });
}
