import type { Model } from '../../core/model.js';
import { nameOf } from '../../core/traits.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue, INSPECT, plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { Computation } from './computation.js';
import { Plan } from './plan.js';
import { fitGraph, type FitOptions } from './scheduler.js';
import { MachineState, tick, ValueVertex } from './vertices.js';

const PRINTED_DEPTH = 4;

/** A machine, as lineage shows it. */
export interface MachineInNetwork {
  readonly model: Model;
}

/** A lazy value in a learning network. Make one with `source`, `node`, or a machine's operation. */
export abstract class NetworkNode<T = unknown> extends ValueVertex {
  /** Exists only for the compiler. */
  declare readonly '~value': T;

  /** The nodes that its value is made from. */
  get inputs(): readonly NetworkNode[] {
    return this.needs as readonly NetworkNode[];
  }

  /** Trains the machines upstream that are stale. `rows` selects from every table and vector source. */
  async fit(options: FitOptions = {}): Promise<this> {
    await fitGraph(this, options);
    return this;
  }

  /** Computes its value. New data, if given, stands in for the one source that it is made from. */
  value(...newData: [X?: unknown]): T {
    const plan = new Plan([this], false);
    const nodes = plan.order as readonly NetworkNode[];
    const values = new Computation(plan, (v, inputs) => nodes[v].compute(inputs));
    if (newData.length > 0) {
      values.provide(onlySource(nodes), newData[0]);
    }
    return values.valueAt(plan.roots[0]) as T;
  }

  /** The sources that it depends on, also through training, and the machines, upstream first. */
  lineage(): { sources: Source[]; machines: MachineInNetwork[] } {
    const { order } = new Plan([this], true);
    return {
      sources: order.filter((vertex) => vertex instanceof Source),
      machines: order
        .filter((vertex) => vertex instanceof MachineState)
        .map((state) => state.machine),
    };
  }

  /** What it does, as its printout names it. */
  abstract get label(): string;

  /** The expression that it stands for, to a few levels. */
  override toString(): string {
    return formatNode(this, 0);
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}

function formatNode(node: NetworkNode, depth: number): string {
  if (node instanceof Source) {
    return node.label;
  }
  const format = (input: NetworkNode): string => formatNode(input, depth + 1);
  return `${node.label}(${depth < PRINTED_DEPTH ? formatList(node.inputs, format, 4) : '…'})`;
}

function onlySource(nodes: readonly NetworkNode[]): number {
  const count = nodes.filter((node) => node instanceof Source).length;
  if (count !== 1) {
    const message =
      `This node is made from ${plural(count, 'source')}, so new data has no one place to go. ` +
      `Give each source its data with set, and call value() with no argument.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return nodes.findIndex((node) => node instanceof Source);
}

/** Where data enters a learning network. */
export class Source<T = unknown> extends NetworkNode<T> {
  #value: T;
  #changedAt = tick();

  /** @internal */
  constructor(value: T) {
    super([]);
    this.#value = value;
  }

  get label(): string {
    return `source(${formatValue(this.#value)})`;
  }

  /** @internal */
  override get changedAt(): number {
    return this.#changedAt;
  }

  /** @internal */
  override get isSource(): boolean {
    return true;
  }

  /** @internal */
  compute(): T {
    return this.#value;
  }

  /** Replaces the value. The next `fit` trains the machines whose data that changes. */
  set(value: T): this {
    this.#value = value;
    this.#changedAt = tick();
    return this;
  }
}

type AnyFunction = (...values: unknown[]) => unknown;

class FunctionNode<T> extends NetworkNode<T> {
  readonly #apply: AnyFunction;
  /** For each argument, the length of its list of nodes, or −1 for one node. Absent with no lists. */
  readonly #listLengths: readonly number[] | undefined;

  constructor(apply: AnyFunction, inputs: readonly NetworkNode[], listLengths?: readonly number[]) {
    super(inputs);
    this.#apply = apply;
    this.#listLengths = listLengths;
  }

  get label(): string {
    return this.#apply.name || 'node';
  }

  compute(inputs: unknown[]): unknown {
    const apply = this.#apply;
    return apply(...(this.#listLengths ? regroup(inputs, this.#listLengths) : inputs));
  }
}

function regroup(values: unknown[], listLengths: readonly number[]): unknown[] {
  let next = 0;
  return listLengths.map((length) => {
    const start = next;
    next += length < 0 ? 1 : length;
    return length < 0 ? values[start] : values.slice(start, next);
  });
}

/** A machine's operation on nodes. */
export class OperationNode<T> extends FunctionNode<T> {
  readonly #state: MachineState;
  readonly #name: string;

  constructor(
    state: MachineState,
    name: string,
    apply: AnyFunction,
    inputs: readonly NetworkNode[],
  ) {
    super(apply, inputs);
    this.#state = state;
    this.#name = name;
  }

  override get owner(): MachineState {
    return this.#state;
  }

  override get operationName(): string {
    return this.#name;
  }

  override get label(): string {
    return `${nameOf(this.#state.machine.model)}.${this.#name}`;
  }
}

/** Whether `value` is a node. */
export function isNode(value: unknown): value is NetworkNode {
  return value instanceof NetworkNode;
}

/** A node that holds data, or any other value. */
export function source<T>(value: T): Source<T> {
  return new Source(value);
}

/** `value` if it is a node, and otherwise a source that holds it. */
export function asNode(value: unknown): NetworkNode {
  return isNode(value) ? value : source(value);
}

/** What a function node can be made from: a node, or a list of nodes. */
export type NodeInput = NetworkNode | readonly NetworkNode[];

/** The values that a function node's function receives for its inputs. */
export type ValuesOf<Inputs> = {
  -readonly [K in keyof Inputs]: Inputs[K] extends NetworkNode
    ? Inputs[K]['~value']
    : ValuesOf<Inputs[K]>;
};

/** A node whose value is `apply` of the values of `inputs`. A list of nodes gives a list of values. */
export function node<Inputs extends readonly NodeInput[], T>(
  apply: (...values: ValuesOf<Inputs>) => T,
  ...inputs: Inputs
): NetworkNode<T> {
  if (typeof apply !== 'function') {
    throw invalidOption('node', 'the first argument', 'a function', apply);
  }
  if (inputs.every(isNode)) {
    return new FunctionNode(apply as AnyFunction, inputs as readonly NetworkNode[]);
  }
  const flat: unknown[] = inputs.flat();
  if (!flat.every(isNode)) {
    const wanted = 'a node or a list of nodes; wrap a value with source(value)';
    throw invalidOption('node', 'each input', wanted, flat[flat.findIndex((x) => !isNode(x))]);
  }
  const listLengths = inputs.map((input) => (isNode(input) ? -1 : input.length));
  return new FunctionNode(apply as AnyFunction, flat, listLengths);
}
