import { isModel, declarationOf } from '../core/traits.js';
import type { Fit } from '../machines/fit.js';
import { formatValue } from '../support/format.js';
import type { Packed } from '../support/packing.js';
import { isPlainObject, isTypedArray } from '../support/values.js';
import { malformed, MAX_DEPTH, MAX_VALUES } from './format.js';

const FIT_KEYS = ['model', 'fitted', 'report', 'input', 'target', 'output'];

/** The levels of the tree above a part's state: the content, its list of parts and the part. */
const PART_DEPTH = 3;

/** Parts that each hold the last one twice would make a tiny file into an endless model. */
const MAX_REPEATED_VALUES = 100_000;

/** The size of a tree with every part written out where it is referred to. */
interface Extent {
  depth: number;
  nValues: number;
}

class Surveyor {
  readonly #parts: Extent[] = [];
  readonly #used = new Set<Extent>();
  nRepeated = 0;

  addPart(state: unknown): void {
    const extent = { depth: 0, nValues: 0 };
    this.#visit(state, 0, extent);
    this.#parts.push(extent);
  }

  get extents(): readonly Extent[] {
    return this.#parts;
  }

  #visit(tree: unknown, depth: number, extent: Extent): void {
    extent.nValues++;
    extent.depth = Math.max(extent.depth, depth);
    if (typeof tree !== 'object' || tree === null || isTypedArray(tree)) {
      return;
    }
    if ('$part' in tree) {
      this.#refer(tree.$part, depth, extent);
    }
    if (!Array.isArray(tree)) {
      checkKeys(tree as Record<string, unknown>);
    }
    for (const child of Object.values(tree)) {
      this.#visit(child, depth + 1, extent);
    }
  }

  #refer(index: unknown, depth: number, extent: Extent): void {
    const part = typeof index === 'number' ? this.#parts[index] : undefined;
    if (!part) {
      throw malformed('it refers to a part that it does not hold');
    }
    this.nRepeated += this.#used.has(part) ? part.nValues : 0;
    this.#used.add(part);
    extent.nValues += part.nValues;
    extent.depth = Math.max(extent.depth, depth + part.depth);
  }
}

function checkKeys(tree: Record<string, unknown>): void {
  const keys = Object.keys(tree);
  const special = keys.find((key) => /^(\$(?!\.(\$|__))|__)/.test(key));
  const isMarker =
    (special === '$part' || special === '$date') && typeof tree[special] === 'number';
  if (special !== undefined && !(isMarker && keys.length === 1)) {
    throw malformed(`the key ${formatValue(special)} is out of place`);
  }
}

/** Which limit of the format the content is beyond, if any. Saving and loading both ask. */
export function findExcess({ parts, root }: Packed): string | undefined {
  const surveyor = new Surveyor();
  parts.forEach(({ state }) => surveyor.addPart(state));
  surveyor.addPart(root);
  if (surveyor.extents.some(({ depth }) => depth + PART_DEPTH > MAX_DEPTH)) {
    return `it nests deeper than ${MAX_DEPTH} levels`;
  }
  if (surveyor.nRepeated > MAX_REPEATED_VALUES) {
    return `the parts that it repeats hold more than ${MAX_REPEATED_VALUES} values`;
  }
  const nValues = surveyor.extents[parts.length].nValues + 2 * (parts.length + 1);
  return nValues > MAX_VALUES ? `it holds more than ${MAX_VALUES} values` : undefined;
}

function hasOnly(value: unknown, keys: readonly string[]): value is Record<string, unknown> {
  return isPlainObject(value) && Object.keys(value).every((key) => keys.includes(key));
}

function isPart(part: unknown): boolean {
  return hasOnly(part, ['codec', 'state']) && typeof part.codec === 'string';
}

/** A file's tree as a packed fit, checked before any type sees a part of it. */
export function checkedContent(tree: unknown): Packed {
  if (
    !hasOnly(tree, ['parts', 'root']) ||
    !Array.isArray(tree.parts) ||
    !tree.parts.every(isPart)
  ) {
    throw malformed('it is not a list of parts and a root');
  }
  if (!hasOnly(tree.root, FIT_KEYS)) {
    throw malformed('its root is not a fit');
  }
  const content = { parts: tree.parts, root: tree.root };
  const excess = findExcess(content);
  if (excess) {
    throw malformed(excess);
  }
  return content;
}

function isColumnType(type: unknown): boolean {
  return (
    isPlainObject(type) &&
    typeof type.kind === 'string' &&
    (type.kind !== 'finite' || Array.isArray(type.levels))
  );
}

function isLayout(layout: unknown): boolean {
  if (!isPlainObject(layout) || !Array.isArray(layout.types) || !layout.types.every(isColumnType)) {
    return false;
  }
  const { names = ['a vector'], types } = layout;
  const areNames = Array.isArray(names) && names.every((name) => typeof name === 'string');
  return areNames && names.length === types.length;
}

/** An unpacked root as a fit. What `fitted` holds is the model's own affair. */
export function checkedFit(root: unknown): Fit {
  const fit = root as Fit;
  if (!isModel(fit.model)) {
    throw malformed('it holds no model');
  }
  const learns = declarationOf(fit.model).kind !== 'static';
  if (learns && !('fitted' in fit && fit.input)) {
    throw malformed('it lacks what the model learned, or its input schema');
  }
  if (![fit.input, fit.target, fit.output].every((part) => part === undefined || isLayout(part))) {
    throw malformed('a schema is not a list of names and types');
  }
  return fit;
}
