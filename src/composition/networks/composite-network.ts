import type { Operation } from '../../core/declaration.js';
import type { Prediction } from '../../core/model.js';
import { nameOf } from '../../core/traits.js';
import { children } from '../../core/walk.js';
import type { Data } from '../../data/data.js';
import type { TrainingData } from '../../data/training-data.js';
import type { Machine } from '../../machines/machine.js';
import { isNode, type NetworkNode, source, Source } from '../../machines/network/node.js';
import { Plan, type Vertex } from '../../machines/network/plan.js';
import { MachineState } from '../../machines/network/vertices.js';
import { MltsError } from '../../support/errors.js';
import { camelCase, numbered } from '../names.js';

/** The sources that a composite's network is built on. */
export interface CompositeSources<X = Data, Y = Data> {
  readonly X: NetworkNode<X>;
  readonly y: NetworkNode<Y>;
  /** Its value is undefined when training has no weights. */
  readonly weights: NetworkNode<Float64Array | undefined>;
  /** Likewise. Machines that train on all the rows get the groups without it. */
  readonly groups: NetworkNode<Int32Array | undefined>;
}

/** What a composite's network offers. Its operations must be made from `X` alone. */
export interface CompositeOutputs<Predicted = Prediction, Output = Data, Extras = object> {
  readonly predict?: NetworkNode<Predicted>;
  readonly transform?: NetworkNode<Output>;
  /** Here `X` stands for the transformed data. */
  readonly inverseTransform?: NetworkNode;
  /** The machines whose importances and losses are the composite's. */
  readonly featureImportances?: Machine;
  readonly trainingLosses?: Machine;
  /** Nodes whose values on the training data join the report. */
  readonly report?: { readonly [K in keyof Extras]: NetworkNode<Extras[K]> };
}

/** Builds a composite's network from its options. */
export type BuildNetwork = (model: never, sources: CompositeSources) => CompositeOutputs;

/** The operations that are nodes. */
export const NODE_OPERATIONS = ['predict', 'transform', 'inverseTransform'] as const;

/** One copy of a composite's network. */
export class CompositeNetwork {
  readonly outputs: CompositeOutputs;
  /** The nodes of the report, and then those of the operations. */
  readonly roots: readonly NetworkNode[];
  /** Every machine, in an order that is the same for every copy. */
  readonly states: readonly MachineState[];
  readonly #name: string;
  readonly #sources: CompositeSources;
  readonly #model: object;

  /** Without `data` the copy serves only to take saved fits. */
  constructor(name: string, build: BuildNetwork, model: object, data?: TrainingData) {
    this.#name = name;
    this.#model = model;
    this.#sources = {
      X: source(data?.X as Data),
      y: source(data?.y as Data),
      weights: source(data?.weights),
      groups: source(data?.groups),
    };
    this.outputs = build(model as never, this.#sources);
    const operations = NODE_OPERATIONS.flatMap((operation) => this.outputs?.[operation] ?? []);
    this.roots = [...(Object.values(this.outputs?.report ?? {}) as NetworkNode[]), ...operations];
    if (operations.length === 0 || !this.roots.every(isNode)) {
      this.#refuse('must return nodes, such as { predict: mach.predict(X) }');
    }
    operations.forEach((operation) => this.#checkMadeFromX(operation));
    this.states = new Plan(this.roots, true).order.filter(
      (vertex) => vertex instanceof MachineState,
    );
  }

  /** The operations that the network offers. */
  operations(): Operation[] {
    const all = [...NODE_OPERATIONS, 'featureImportances', 'trainingLosses'] as const;
    return all.filter((operation) => this.outputs[operation] !== undefined);
  }

  /** The machines that its operations use, as against those that only serve training. */
  neededLater(): Set<MachineState> {
    const { featureImportances, trainingLosses } = this.outputs;
    const nodes = NODE_OPERATIONS.flatMap((operation) => this.outputs[operation] ?? []);
    const owners = new Set(new Plan(nodes, false).order.map((vertex: Vertex) => vertex.owner));
    const isAsked = ({ machine }: MachineState): boolean =>
      machine === featureImportances || machine === trainingLosses;
    return new Set(this.states.filter((state) => owners.has(state) || isAsked(state)));
  }

  /** A name for each machine: that of the option which holds its model, or else of its type. */
  names(): string[] {
    const options = new Map(children(this.#model).map(([key, value]) => [value, key]));
    const baseName = ({ machine }: MachineState): string =>
      options.get(machine.model) ?? camelCase(nameOf(machine.model));
    return numbered(this.states.map(baseName));
  }

  #checkMadeFromX(operation: NetworkNode): void {
    const sources = new Plan([operation], false).order.filter((vertex) => vertex instanceof Source);
    if (sources.length !== 1 || sources[0] !== this.#sources.X) {
      this.#refuse(
        'has an operation that is not made from the source X alone. New data has no target or ' +
          'weights: let a machine learn from them, and close over constants',
      );
    }
  }

  #refuse(problem: string): never {
    throw new MltsError('INVALID_DECLARATION', `${this.#name}: network ${problem}.`);
  }
}
