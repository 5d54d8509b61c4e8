import { childFor, featureOf, leftOf, type Tree } from '../models/shared/trees/tree.js';
import type { CellReader } from '../models/shared/trees/walk.js';
import { gaussLegendre, type Quadrature } from '../numerics/statistics/quadrature.js';

/*
 * A set of known features sends a row down its own branch at their splits, and down both, by training
 * weight, at the others. For each feature on the path to a leaf, let z be the share of weight that its
 * splits let through, o be 1 if they all let the row through and else 0, and q(t) = z(1 − t) + ot.
 * The leaf adds to that feature's Shapley value
 *
 *   value · ∫₀¹ (o − z) / q(t) · Π q(t) dt,   with the product over all the path's features.
 *
 * The integrand is a polynomial, so a Gauss rule is exact. Products go down the tree and sums of leaves
 * come up it. Each branch credits its feature with all the leaves below it, and takes back what the last
 * branch on that feature credited for them. A row thus costs two loops over the nodes.
 */

/** For each node, what is known of the branch into it. */
interface Branches {
  readonly features: Int32Array;
  /** The nearest node above whose branch is on the same feature, or else the root. */
  readonly earlier: Int32Array;
  /** Its share of its parent's weight. */
  readonly shares: Float64Array;
  /** z: the product of the shares of this and the earlier branches on the feature. */
  readonly passed: Float64Array;
  /** The most different features on a path. */
  readonly degree: number;
}

function branchesOf(tree: Tree): Branches {
  const { nodes, weights } = tree;
  const [features, earlier, parents, counts] = [0, 1, 2, 3].map(() => new Int32Array(nodes.length));
  const [shares, passed] = [0, 1].map(() => new Float64Array(nodes.length).fill(1));
  for (let node = 0; node < nodes.length; node++) {
    if (nodes[node] < 0) {
      continue;
    }
    const feature = featureOf(tree, nodes[node]);
    let above = node;
    while (above > 0 && features[above] !== feature) {
      above = parents[above];
    }
    const left = leftOf(nodes[node]);
    const total = weights[left] + weights[left + 1];
    for (const child of [left, left + 1]) {
      features[child] = feature;
      earlier[child] = above;
      parents[child] = node;
      counts[child] = counts[node] + Number(above === 0);
      shares[child] = total > 0 ? weights[child] / total : 0.5;
      passed[child] = passed[above] * shares[child];
    }
  }
  return { features, earlier, shares, passed, degree: counts.reduce((a, b) => Math.max(a, b)) };
}

/** Computes the exact Shapley values of one tree, row after row. */
export class TreeShap {
  readonly #tree: Tree;
  readonly #branches: Branches;
  readonly #rule: Quadrature;
  /** o, for each node. */
  readonly #follows: Uint8Array;
  /** For each node and point of the rule: Π q, what the branch credits, and 1 / q where o is 1. */
  readonly #products: Float64Array;
  readonly #credits: Float64Array;
  readonly #inverses: Float64Array;
  /** For each node and point: one output's Σ value · Π q over the leaves below. */
  readonly #sums: Float64Array;

  constructor(tree: Tree) {
    this.#tree = tree;
    this.#branches = branchesOf(tree);
    this.#rule = gaussLegendre(Math.max(1, Math.ceil(this.#branches.degree / 2)));
    const { points } = this.#rule;
    const size = tree.nodes.length * points.length;
    this.#follows = new Uint8Array(tree.nodes.length).fill(1);
    this.#products = new Float64Array(size).fill(1);
    this.#credits = new Float64Array(size);
    this.#sums = new Float64Array(size);
    this.#inverses = new Float64Array(size).map((_, cell) => {
      const t = points[cell % points.length];
      return 1 / (this.#branches.passed[Math.floor(cell / points.length)] * (1 - t) + t);
    });
  }

  /** What the tree gives for `output` when no feature is known. */
  expected(output: number): number {
    const { nodes, values, width } = this.#tree;
    const { shares } = this.#branches;
    const means = new Float64Array(nodes.length);
    for (let node = nodes.length - 1; node >= 0; node--) {
      const left = leftOf(nodes[node]);
      means[node] =
        nodes[node] < 0
          ? values[~nodes[node] * width + output]
          : shares[left] * means[left] + shares[left + 1] * means[left + 1];
    }
    return means[0];
  }

  /** Adds the values of a row to `totals`, which has for each output of the tree a column a feature. */
  add(cellAt: CellReader, row: number, totals: readonly Float64Array[][]): void {
    const tree = this.#tree;
    for (let node = 0; node < tree.nodes.length; node++) {
      const split = tree.nodes[node];
      if (split >= 0) {
        const left = leftOf(split);
        const taken = childFor(tree, split, cellAt(row, featureOf(tree, split)));
        this.#descend(node, left, taken === left);
        this.#descend(node, left + 1, taken !== left);
      }
    }
    for (let output = 0; output < tree.width; output++) {
      this.#ascend(output, totals[output], row);
    }
  }

  #descend(parent: number, node: number, isTaken: boolean): void {
    const { points, weights } = this.#rule;
    const { earlier, passed, shares } = this.#branches;
    const products = this.#products;
    const n = points.length;
    const above = earlier[node];
    const z = passed[node];
    const wasFollowed = this.#follows[above] === 1;
    this.#follows[node] = Number(wasFollowed && isTaken);
    for (let i = 0; i < n; i++) {
      const cell = node * n + i;
      if (!wasFollowed) {
        products[cell] = products[parent * n + i] * shares[node];
        this.#credits[cell] = 0;
        continue;
      }
      const t = points[i];
      const inverseAbove = this.#inverses[above * n + i];
      const credit = isTaken ? (1 - z) * this.#inverses[cell] : -1 / (1 - t);
      products[cell] = products[parent * n + i] * (z * (1 - t) + (isTaken ? t : 0)) * inverseAbove;
      this.#credits[cell] = weights[i] * (credit - (1 - passed[above]) * inverseAbove);
    }
  }

  #ascend(output: number, totals: readonly Float64Array[], row: number): void {
    const { nodes, values, width } = this.#tree;
    const sums = this.#sums;
    const n = this.#rule.points.length;
    for (let node = nodes.length - 1; node > 0; node--) {
      const split = nodes[node];
      const left = leftOf(split) * n;
      let total = 0;
      for (let i = 0; i < n; i++) {
        const cell = node * n + i;
        sums[cell] =
          split < 0
            ? values[~split * width + output] * this.#products[cell]
            : sums[left + i] + sums[left + n + i];
        total += sums[cell] * this.#credits[cell];
      }
      totals[this.#branches.features[node]][row] += total;
    }
  }
}
