import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { suggest } from '../../support/suggest.js';
import type { Features } from '../shared/trees/features.js';
import { featureOf, leftOf, nodeValues, type Tree } from '../shared/trees/tree.js';
import type { Monotone } from './options.js';

/** For each column: 1 if predictions may only rise with it, −1 if only fall, else 0. */
export function directionsOf(monotone: Monotone | null, { names, types }: Features): Int8Array {
  const directions = new Int8Array(names.length);
  for (const [name, way] of Object.entries(monotone ?? {})) {
    const j = names.indexOf(name);
    const subject = `monotone names the column ${formatValue(name)}`;
    if (j < 0) {
      const message = `${subject}, which the features lack. ${suggest(name, names, 'columns')}`;
      throw new MltsError('INVALID_OPTION', message);
    }
    const type = types[j];
    if (type.kind === 'finite' && !type.ordered) {
      const message = `${subject}, whose levels have no order. Coerce it to OrderedFactor.`;
      throw new MltsError('INVALID_OPTION', message);
    }
    directions[j] = way === 'increasing' ? 1 : -1;
  }
  return directions;
}

/** Clamps the leaves of a new tree, whose values came from elsewhere than the split search. */
export function enforceDirections(tree: Tree, directions: Int8Array): void {
  const { nodes, values } = tree;
  const means = nodeValues(tree);
  const lower = new Float64Array(nodes.length).fill(-Infinity);
  const upper = new Float64Array(nodes.length).fill(Infinity);
  for (const [node, split] of nodes.entries()) {
    const clamp = (value: number): number => Math.min(Math.max(value, lower[node]), upper[node]);
    if (split < 0) {
      values[~split] = clamp(values[~split]);
      continue;
    }
    const left = leftOf(split);
    lower.fill(lower[node], left, left + 2);
    upper.fill(upper[node], left, left + 2);
    const direction = directions[featureOf(tree, split)];
    if (direction !== 0) {
      const border = clamp((means[left] + means[left + 1]) / 2);
      upper[direction > 0 ? left : left + 1] = border;
      lower[direction > 0 ? left + 1 : left] = border;
    }
  }
}
