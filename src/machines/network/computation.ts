import type { Plan } from './plan.js';

/** Makes the value of the vertex at a position from those of what it needs. */
export type Compute = (position: number, inputs: unknown[]) => unknown;

/** The values of one call. Each is computed at most once, and let go after its last use. */
export class Computation {
  readonly #plan: Plan;
  readonly #compute: Compute;
  readonly #values: unknown[];
  readonly #isDone: Uint8Array;
  readonly #usesLeft: Int32Array;

  constructor(plan: Plan, compute: Compute) {
    const size = plan.order.length;
    this.#plan = plan;
    this.#compute = compute;
    this.#values = new Array<unknown>(size).fill(undefined);
    this.#isDone = new Uint8Array(size);
    this.#usesLeft = new Int32Array(size);
    for (const v of [plan.edges, plan.roots]) {
      v.forEach((used) => this.#usesLeft[used]++);
    }
  }

  /** Gives a vertex its value without computing what it needs. */
  provide(v: number, value: unknown): void {
    this.#values[v] = value;
    this.#isDone[v] = 1;
  }

  /** The value of a vertex. Only what it needs is computed. */
  valueAt(root: number): unknown {
    const { firstEdge, edges } = this.#plan;
    const path = this.#isDone[root] ? [] : [root];
    const nextEdge = [firstEdge[root]];
    while (path.length > 0) {
      const v = path[path.length - 1];
      const edge = nextEdge[path.length - 1]++;
      if (edge === firstEdge[v + 1]) {
        this.provide(v, this.#compute(v, this.#takeInputs(v)));
        path.pop();
        nextEdge.pop();
      } else if (!this.#isDone[edges[edge]]) {
        path.push(edges[edge]);
        nextEdge.push(firstEdge[edges[edge]]);
      }
    }
    return this.#values[root];
  }

  /** The values that a machine at `v` trains on. */
  inputsOf(v: number): unknown[] {
    this.#plan.needsOf(v).forEach((needed) => this.valueAt(needed));
    return this.#takeInputs(v);
  }

  #takeInputs(v: number): unknown[] {
    const { firstEdge, edges } = this.#plan;
    const inputs = new Array<unknown>(firstEdge[v + 1] - firstEdge[v]);
    for (let i = 0; i < inputs.length; i++) {
      const needed = edges[firstEdge[v] + i];
      inputs[i] = this.#values[needed];
      this.#usesLeft[needed]--;
      if (this.#usesLeft[needed] === 0) {
        this.#values[needed] = undefined;
      }
    }
    return inputs;
  }
}
