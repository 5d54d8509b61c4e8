import { type NodeOutline, TreeView } from '../models/shared/trees/tree-view.js';
import { sum } from '../numerics/statistics/statistics.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { spanOf } from './axes.js';
import { type Box, BOX_HEIGHT, boxWidth, drawBox, drawLink } from './boxes.js';
import { GUIDE, PALETTE, shade } from './colours.js';
import { checkLimit, compose, type Key, PADDING, readOptions } from './figure.js';
import { type Content, tag } from './markup.js';
import { formatAmount } from './text.js';

const OWNER = 'plotTree';
const MAX_ENDS = 128;
const GAP = 26;
const PITCH = BOX_HEIGHT + 8;

/** Options of {@link plotTree}. Its size follows from the tree. */
export interface TreePlotOptions {
  readonly title?: string;
  /** How many splits to follow from the root. Default 3. */
  readonly maxDepth?: number;
}

interface Shown extends NodeOutline {
  readonly condition: string;
  readonly depth: number;
  readonly children: Shown[];
}

/** The top of the tree, level by level. */
function topOf(nodeAt: (node: number) => NodeOutline, maxDepth: number): Shown[] {
  const nodes: Shown[] = [{ ...nodeAt(0), condition: 'All rows', depth: 0, children: [] }];
  for (const { branches, depth, children } of nodes) {
    if (depth < maxDepth && nodes.length < 2 * MAX_ENDS - 1) {
      children.push(
        ...branches.map(({ condition, node }) => ({
          ...nodeAt(node),
          condition,
          depth: depth + 1,
          children: [],
        })),
      );
      nodes.push(...children);
    }
  }
  return nodes;
}

function isCut({ branches, children }: Shown): boolean {
  return children.length < branches.length;
}

function colouring(
  nodes: readonly Shown[],
  classes: readonly unknown[] | undefined,
): { legend: Key[]; colourOf: (value: number) => string } {
  const values = nodes.map(({ value }) => value);
  if (!classes) {
    const [least, greatest] = spanOf(values);
    const colourOf = (value: number): string =>
      shade(0.1 + (0.9 * (value - least)) / (greatest - least));
    const ends = nodes.length > 1 ? [least, greatest] : [];
    return {
      colourOf,
      legend: ends.map((value) => ({ label: formatAmount(value), colour: colourOf(value) })),
    };
  }
  const present = [...new Set(values)].sort((a, b) => a - b);
  const named = present.slice(0, PALETTE.length - 1);
  const colourOf = (value: number): string => PALETTE[named.indexOf(value)] ?? GUIDE;
  const legend = named.map((value) => ({ label: String(classes[value]), colour: colourOf(value) }));
  return {
    colourOf,
    legend:
      named.length < present.length
        ? [...legend, { label: 'Other classes', colour: GUIDE }]
        : legend,
  };
}

/** The ends stand one below another, and each split midway between its branches. */
function drawNodes(
  root: Shown,
  boxOf: (node: Shown) => Box,
  widths: readonly number[],
): [Content, number] {
  const drawn: Content[] = [];
  let nEnds = 0;
  const draw = (node: Shown, x: number): number => {
    const right = x + widths[node.depth];
    const below = node.children.map((child) => draw(child, right + GAP));
    const middle = below.length > 0 ? sum(below) / below.length : 4 + PITCH * (nEnds++ + 0.5);
    drawn.push(
      below.map((y) => drawLink(['M', right, middle, 'h', GAP / 2, 'V', y, 'h', GAP / 2])),
      isCut(node) && drawLink(['M', right, middle, 'h', GAP - 4], true),
      tag('g', {}, drawBox(boxOf(node), x, middle - BOX_HEIGHT / 2, widths[node.depth])),
    );
    return middle;
  };
  draw(root, PADDING);
  return [drawn, PITCH * nEnds + 8];
}

/** An SVG of a decision tree, from left to right, with the names of its features and classes. */
export async function plotTree(tree: TreeView, options: TreePlotOptions = {}): Promise<string> {
  const { title } = readOptions(OWNER, options, 'Decision tree', ['maxDepth']);
  const { maxDepth = 3 } = options;
  checkLimit(OWNER, 'maxDepth', maxDepth, 0);
  if (!(tree instanceof TreeView)) {
    throw invalidOption(OWNER, 'the tree', "a tree from a machine's fittedParams()", tree);
  }
  const { classes, nodeAt } = tree.outline();
  const nodes = topOf(nodeAt, maxDepth);
  const { legend, colourOf } = colouring(nodes, classes);
  const boxOf = ({ condition, outcome, value }: Shown): Box => ({
    heading: condition,
    detail: outcome,
    colour: colourOf(value),
  });
  const widths: number[] = [];
  for (const node of nodes) {
    widths[node.depth] = Math.max(widths[node.depth] ?? 0, boxWidth(boxOf(node)));
  }
  const [drawing, height] = drawNodes(nodes[0], boxOf, widths);
  const notes = [
    `Each box gives the prediction${classes ? ', its probability p' : ''} and the number n of training rows.`,
    nodes.some(isCut) &&
      `Cut at the dashes: the whole tree has depth ${tree.depth} and ${plural(tree.nLeaves, 'leaf', 'leaves')}.`,
  ];
  const width = Math.max(sum(widths) + GAP * widths.length + 2 * PADDING, 360);
  return compose({ title, width, legend, notes }, drawing, height);
}
