// Pipelines, composites, stacks and networks, as one kind of graph.
import { Stack } from '../composition/ensembles/stack.js';
import { networkOf } from '../composition/networks/define-composite.js';
import { type NamedStep, stagesOf } from '../composition/pipelines/pipeline-steps.js';
import type { Model } from '../core/model.js';
import { isModel, nameOf, traitsOf } from '../core/traits.js';
import { children } from '../core/walk.js';
import { isVectorSource } from '../data/columns/column.js';
import { Table } from '../data/tables/table.js';
import { type Fit, staticFit } from '../machines/fit.js';
import { type NetworkNode, Source } from '../machines/network/node.js';
import { Plan } from '../machines/network/plan.js';
import { MachineState } from '../machines/network/vertices.js';
import { predictWith, transformWith } from '../machines/operations.js';
import { messageOf } from '../support/errors.js';
import { formatList, plural } from '../support/format.js';
import { fitsInwards, isPipeline, modelsInside, wrappedFit } from './fits.js';

/** What comes out of a step, or why that is not known. */
export type Output = { readonly value: unknown } | { readonly problem: string };

/** One box of a graph. */
export interface Step {
  readonly kind: 'data' | 'model' | 'function';
  readonly heading: string;
  readonly detail: string;
  /** The steps that its output is made from. */
  readonly inputs: readonly Step[];
  /** What it is drawn after, if not its inputs: a wrapper follows the steps inside it. */
  readonly follows?: readonly Step[];
  /** The other steps that its machine learns from. */
  readonly teachers?: readonly Step[];
  readonly compute: (inputs: unknown[]) => unknown;
}

/** A model under its name in a composition, with its fit if it has one. */
interface Part {
  readonly name?: string;
  readonly model: Model;
  readonly fit: Fit | undefined;
  readonly transforms?: boolean;
}

type Fits = Readonly<Record<string, Fit>>;

/** Steps, each after all that it needs. */
export class Flow {
  readonly steps: Step[] = [];

  /** The way of the data `X` through a model. */
  static ofModel(model: Model, fit?: Fit, X?: unknown): Flow {
    const flow = new Flow();
    const data = flow.#add({
      kind: 'data',
      heading: 'Data',
      detail: '',
      inputs: [],
      compute: () => X,
    });
    flow.#addPart({ model, fit }, data);
    return flow;
  }

  /** All that these nodes depend on, in training too. */
  static ofNodes(roots: readonly NetworkNode[]): Flow {
    const flow = new Flow();
    flow.#addNetwork(roots);
    return flow;
  }

  /** The output of every step. Each is computed once. */
  outputs(): Map<Step, Output> {
    const outputs = new Map<Step, Output>();
    for (const step of this.steps) {
      const inputs = step.inputs.map((input) => outputs.get(input)!);
      const values = inputs.flatMap((input) => ('value' in input ? [input.value] : []));
      try {
        outputs.set(
          step,
          inputs.find((input) => 'problem' in input) ?? { value: step.compute(values) },
        );
      } catch (error) {
        outputs.set(step, { problem: messageOf(error) });
      }
    }
    return outputs;
  }

  #add(step: Step): Step {
    this.steps.push(step);
    return step;
  }

  /** With `entry`, only the way of new data, which comes from that step. */
  #addNetwork(roots: readonly NetworkNode[], entry?: Step): Step {
    const steps = new Map<unknown, Step>();
    const stepsOf = (vertices: readonly unknown[]): Step[] =>
      vertices.map((vertex) => steps.get(vertex)!);
    const nodes = new Plan(roots, !entry).order.filter(
      (vertex) => !(vertex instanceof MachineState),
    );
    for (const node of nodes as NetworkNode[]) {
      const inputs = stepsOf(node.inputs);
      const teachers = entry
        ? []
        : stepsOf(node.owner?.needs ?? []).filter((step) => !inputs.includes(step));
      const isEntry = entry && node instanceof Source;
      const compute = (values: unknown[]): unknown => node.compute(values);
      steps.set(
        node,
        isEntry ? entry : this.#add({ ...describeNode(node), inputs, teachers, compute }),
      );
    }
    return steps.get(roots[0])!;
  }

  #addPart(part: Part, input: Step): Step {
    const { model, fit } = part;
    if (isPipeline(model)) {
      return this.#addPipeline(part, input);
    }
    const root = networkOf(model, fit?.fitted)?.outputs[operationOf(part)];
    if (root) {
      return this.#addNetwork([root], input);
    }
    const inner = this.#addInner(part, input);
    const apply = operationOf(part) === 'predict' ? predictWith : transformWith;
    const compute = ([X]: unknown[]): unknown => apply(fit!, X, { passUnseen: true });
    return this.#add({
      ...describePart(part),
      inputs: [input],
      compute,
      ...(inner.length > 0 && { follows: inner }),
    });
  }

  #addPipeline({ model, fit, transforms }: Part, input: Step): Step {
    const { all, main } = stagesOf(model);
    const fitOf = (step: NamedStep): Fit | undefined =>
      step.traits.kind === 'static'
        ? staticFit(step.model)
        : (fit?.fitted as Fits | undefined)?.[step.name];
    return all.reduce(
      (last, step) =>
        this.#addPart({ ...step, fit: fitOf(step), transforms: transforms || step !== main }, last),
      input,
    );
  }

  /** The members of a stack, or the composition inside a wrapper. */
  #addInner({ model, fit, transforms }: Part, input: Step): Step[] {
    if (model.constructor === Stack) {
      const fits = (fit?.fitted as { models: Fits } | undefined)?.models;
      const members = children(model).filter(
        ([name, member]) => name !== 'metalearner' && isModel(member),
      );
      return members.map(([name, member]) =>
        this.#addPart({ name, model: member as Model, fit: fits?.[name] }, input),
      );
    }
    const inner = fit && wrappedFit(fit);
    const isComposed =
      inner &&
      fitsInwards(inner).some(
        ({ model: own }) => isPipeline(own) || own.constructor === Stack || networkOf(own),
      );
    return isComposed ? [this.#addPart({ model: inner.model, fit: inner, transforms }, input)] : [];
  }
}

function operationOf({ model, transforms }: Part): 'predict' | 'transform' {
  return !transforms && traitsOf(model).operations.includes('predict') ? 'predict' : 'transform';
}

type Description = Pick<Step, 'kind' | 'heading' | 'detail'>;

function describePart({ name, model, fit }: Part): Description {
  const type = nameOf(model);
  if (type === 'FunctionStep') {
    return { kind: 'function', heading: name ?? 'function', detail: 'function' };
  }
  const wrapped = fit && wrappedFit(fit);
  const metalearner = model.constructor === Stack && (model as Stack).metalearner;
  const inner = metalearner ? [metalearner] : wrapped ? [wrapped.model] : modelsInside(model);
  const contents = formatList([...new Set(inner.map(nameOf))], String, 2);
  const isTelling = name !== undefined && name.toLowerCase() !== type.toLowerCase();
  return {
    kind: 'model',
    heading: type,
    detail: [isTelling && name, contents].filter(Boolean).join(': '),
  };
}

function describeNode(node: NetworkNode): Description {
  if (node instanceof Source) {
    return { kind: 'data', heading: 'Source', detail: describeValue(node.compute()) };
  }
  const { owner, operationName = '' } = node;
  return owner instanceof MachineState
    ? { kind: 'model', heading: nameOf(owner.machine.model), detail: operationName }
    : { kind: 'function', heading: node.label, detail: 'function' };
}

/** The size of a value, and none of its content. */
export function describeValue(value: unknown): string {
  if (value instanceof Table) {
    return `${plural(value.nRows, 'row')} × ${plural(value.names.length, 'column')}`;
  }
  return typeof value === 'object' && isVectorSource(value) ? plural(value.length, 'row') : '';
}
