import type { Label } from '../../../data/columns/levels.js';
import { argMax } from '../../../numerics/statistics/statistics.js';
import { formatList, formatNumber, plural, printAs, Printable } from '../../../support/format.js';
import { checkOptionNames, invalidOption } from '../../../support/options.js';
import type { Features } from './features.js';
import {
  depthOf,
  featureOf,
  leftOf,
  levelsOf,
  MISSING_LEFT,
  nodeValues,
  ON_LEVELS,
  type Tree,
} from './tree.js';

const PRINTED_DEPTH = 10;
const PRINTED_LEVELS = 20;
/** The digits of a rounded threshold. Beyond these it is printed exactly. */
const LEAST_DIGITS = 6;
const MOST_DIGITS = 15;
/** Deeper lines are indented no further, or a long chain would print in quadratic space. */
const MAX_INDENT = 200;

/**
 * A threshold halfway between two training values that lie at least `gap` apart, in few digits. It is
 * only ever rounded down, so that the printed number itself goes left, and never as far as the lower value.
 */
function formatThreshold(threshold: number, gap = 0): string {
  for (let digits = LEAST_DIGITS; digits <= MOST_DIGITS; digits++) {
    const text = formatNumber(threshold, digits);
    const error = threshold - Number(text);
    // A quarter, as the threshold and the gap were themselves rounded.
    if (error >= 0 && error < gap / 4) {
      return text;
    }
  }
  return String(threshold);
}

/** What goes left and what goes right at a split, in words. */
function conditions(tree: Tree, split: number, features: Features): string[] {
  const feature = featureOf(tree, split);
  const name = features.names[feature];
  const type = features.types[feature];
  const levels = type.kind === 'finite' ? type.levels : undefined;
  const threshold = tree.thresholds[split];
  const missingLeft = tree.tests[split] & MISSING_LEFT;
  if (levels && tree.tests[split] & ON_LEVELS) {
    const set = formatList(levelsOf(tree, split), (code) => String(levels[code]), PRINTED_LEVELS);
    const sides = [`${name} in {${set}}`, `${name} not in {${set}}`];
    return missingLeft ? sides.reverse() : sides;
  }
  if (threshold === Infinity) {
    return [`${name} is not missing`, `${name} is missing`];
  }
  const bound = levels
    ? levels[Math.floor(threshold)]
    : formatThreshold(threshold, features.gaps?.[feature]);
  const sides = [`${name} ≤ ${bound}`, `${name} > ${bound}`];
  if (features.hadMissing[feature]) {
    sides[missingLeft ? 0 : 1] += ' or missing';
  }
  return sides;
}

interface Line {
  readonly node: number;
  readonly depth: number;
  readonly head: string;
  readonly indent: string;
}

/** One node of a tree, in words. */
export interface NodeOutline {
  /** What it predicts, and from how many rows. */
  readonly outcome: string;
  /** The position of its likeliest class, or its first number. */
  readonly value: number;
  /** None for a leaf. */
  readonly branches: readonly { readonly condition: string; readonly node: number }[];
}

/** A fitted tree. It prints with the names of its features, levels and classes. */
export class TreeView extends Printable {
  readonly #tree: Tree;
  readonly #features: Features;
  readonly #classes: readonly Label[] | undefined;

  /** @internal With `classes`, the leaves hold their probabilities. */
  constructor(tree: Tree, features: Features, classes?: readonly Label[]) {
    super();
    this.#tree = tree;
    this.#features = features;
    this.#classes = classes;
  }

  /** The number of leaves. */
  get nLeaves(): number {
    return this.#tree.tests.length + 1;
  }

  /** The number of splits on the longest path from the root. */
  get depth(): number {
    return depthOf(this.#tree);
  }

  /** One line a node, down to `maxDepth`: 10 by default, and `Infinity` for all. */
  override toString(options: { readonly maxDepth?: number } = {}): string {
    checkOptionNames('toString', options, ['maxDepth']);
    const { maxDepth = PRINTED_DEPTH } = options;
    if (!(maxDepth === Infinity || (Number.isInteger(maxDepth) && maxDepth >= 0))) {
      throw invalidOption('toString', 'maxDepth', 'a whole number ≥ 0, or Infinity', maxDepth);
    }
    const values = nodeValues(this.#tree);
    const title = `Tree of depth ${this.depth} with ${plural(this.nLeaves, 'leaf', 'leaves')}`;
    const pending: Line[] = [{ node: 0, depth: 0, head: title, indent: '' }];
    const lines: string[] = [];
    for (let line = pending.pop(); line; line = pending.pop()) {
      const isLeaf = this.#tree.nodes[line.node] < 0;
      if (isLeaf || line.depth === maxDepth) {
        lines.push(`${line.head} → ${this.#outcome(line.node, values)}${isLeaf ? '' : ' …'}`);
      } else {
        lines.push(line.head);
        pending.push(...this.#children(line).reverse());
      }
    }
    return lines.join('\n');
  }

  /** @internal The classes, and a reader of nodes by number. The root is 0. */
  outline(): { classes: readonly Label[] | undefined; nodeAt: (node: number) => NodeOutline } {
    const tree = this.#tree;
    const values = nodeValues(tree);
    const nodeAt = (node: number): NodeOutline => {
      const split = tree.nodes[node];
      const own = values.subarray(node * tree.width, (node + 1) * tree.width);
      const sides = split < 0 ? [] : conditions(tree, split, this.#features);
      return {
        outcome: this.#outcome(node, values),
        value: this.#classes ? argMax(own) : own[0],
        branches: sides.map((condition, side) => ({ condition, node: leftOf(split) + side })),
      };
    };
    return { classes: this.#classes, nodeAt };
  }

  #children({ node, depth, indent }: Line): Line[] {
    const split = this.#tree.nodes[node];
    const isFar = indent.length >= MAX_INDENT;
    return conditions(this.#tree, split, this.#features).map((condition, side) => ({
      node: leftOf(split) + side,
      depth: depth + 1,
      head: `${indent}${isFar ? `[${depth + 1}] ` : ''}${side ? '└─' : '├─'} ${condition}`,
      indent: isFar ? indent : indent + (side ? '   ' : '│  '),
    }));
  }

  #outcome(node: number, values: Float64Array): string {
    const { width, weights } = this.#tree;
    const own = values.subarray(node * width, (node + 1) * width);
    const weight = `n = ${formatNumber(weights[node])}`;
    if (!this.#classes) {
      return `${formatList(own, (value) => formatNumber(value))} (${weight})`;
    }
    const best = argMax(own);
    return `${this.#classes[best]} (p = ${formatNumber(own[best], 3)}, ${weight})`;
  }
}

/** Views of many trees. The list itself prints as one line. */
export function viewTrees(
  trees: readonly Tree[],
  features: Features,
  classes?: readonly Label[],
): readonly TreeView[] {
  const views = trees.map((tree) => new TreeView(tree, features, classes));
  return printAs(views, () => `[${plural(views.length, 'tree')}]`);
}
