// How rows of a table, or images, become the tensor that a network takes.
import { Categorical } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { ImageVector } from '../../data/columns/image-vector.js';
import type { Label } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { Random } from '../../support/random.js';
import { suggest } from '../../support/suggest.js';
import type { EmbeddingDims, NetworkOptions } from './options.js';
import type { Tensor, TensorFlow } from './types.js';

/** What networks learn from. */
export type Features = Table | ImageVector;

/** The numbers that stand for the levels of one column. */
export interface Embedding {
  readonly feature: string;
  readonly position: number;
  readonly levels: readonly Label[];
  readonly width: number;
  /** `width` numbers for each level, one level after another. */
  readonly values: Float32Array;
}

const MAX_DEFAULT_WIDTH = 10;

function widthOf(dims: EmbeddingDims, feature: string, nLevels: number): number {
  if (typeof dims === 'number') {
    return dims;
  }
  const byDefault = Math.max(1, Math.min(nLevels - 1, MAX_DEFAULT_WIDTH));
  return Object.hasOwn(dims, feature) ? dims[feature] : byDefault;
}

/** A random embedding for each categorical column. */
export function newEmbeddings(owner: string, model: NetworkOptions, X: Features): Embedding[] {
  if (X instanceof ImageVector) {
    return [];
  }
  const { embeddingDims = {} } = model;
  const features = X.names.filter((_, j) => X.profileAt(j).type.kind === 'finite');
  const unknown = Object.keys(embeddingDims).find((name) => !features.includes(name));
  if (unknown !== undefined) {
    const message =
      `${owner}: embeddingDims names ${formatValue(unknown)}, which is not a categorical column. ` +
      suggest(unknown, features, 'categorical columns');
    throw new MltsError('UNKNOWN_COLUMN', message);
  }
  return features.map((feature) => {
    const position = X.positionOf(feature);
    const { levels } = X.columnAt(position) as Categorical;
    const width = widthOf(embeddingDims, feature, levels.length);
    const random = new Random(model.rng, 'embedding', feature);
    const values = Float32Array.from(
      { length: levels.length * width },
      () => 0.1 * random.normal(),
    );
    return { feature, position, levels, width, values };
  });
}

/** The number of rows or images. */
export function countOf(X: Features): number {
  return X instanceof ImageVector ? X.length : X.nRows;
}

/** The shape of one example, as the first layer gets it. */
export function inputShapeOf(X: Features, embeddings: readonly Embedding[]): number[] {
  if (X instanceof ImageVector) {
    return [X.height, X.width, X.channels];
  }
  return [embeddings.reduce((total, { width }) => total + width - 1, X.names.length)];
}

/** These rows of the columns, as a matrix. */
export function matrixOfRows(
  tf: TensorFlow,
  columns: readonly ArrayLike<number>[],
  rows: Int32Array,
): Tensor {
  const values = new Float32Array(rows.length * columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < rows.length; i++) {
      values[i * columns.length + j] = column[rows[i]];
    }
  });
  return tf.tensor(values, [rows.length, columns.length]);
}

/**
 * Makes the tensor of some rows: the numeric columns in order, and then the embeddings.
 * `lookups` has a matrix for each categorical column.
 */
export function inputLoader(
  tf: TensorFlow,
  X: Features,
  lookups: readonly Tensor[],
): (rows: Int32Array) => Tensor {
  if (X instanceof ImageVector) {
    return (rows) => tf.tensor(X.take(rows).values, [rows.length, ...inputShapeOf(X, [])]);
  }
  const numeric = X.columns().flatMap((column) => numbersIn(column) ?? []);
  const finite = X.columns().filter((column) => column instanceof Categorical);
  return (rows) => {
    const embedded = finite.map((column, j) =>
      tf.gather(lookups[j], tf.tensor1d(column.take(rows).codes, 'int32')),
    );
    const parts = numeric.length > 0 ? [matrixOfRows(tf, numeric, rows), ...embedded] : embedded;
    return parts.length > 1 ? tf.concat(parts, 1) : parts[0];
  };
}
