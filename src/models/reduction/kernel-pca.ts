import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { featureMatrix, fromRowMajor, numericColumns } from '../../data/tables/matrix.js';
import { checkQuadraticRows } from '../../numerics/arrays/limits.js';
import { diagonalOf, type Matrix, rowsOf, shiftedRows } from '../../numerics/arrays/matrix.js';
import { dot, maxAbs } from '../../numerics/arrays/vector.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { fixSigns } from '../../numerics/linear-algebra/decompositions.js';
import { topEigenpairsOf } from '../../numerics/linear-algebra/top-eigen.js';
import {
  forEachKernelRow,
  KERNEL_KINDS,
  type KernelFunction,
  kernelMatrix,
} from '../../numerics/neighbours/kernel-functions.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { GAMMA, gammaFor } from '../shared/gamma.js';
import { scheduleOf } from '../shared/schedule.js';
import {
  checkComponents,
  componentNames,
  COMPONENTS_HINT,
  explained,
  NULL_SHARE,
  REDUCTION,
  REDUCTION_TAG,
  rescaled,
} from './linear-map.js';

const MAX_ROWS = 5000;

interface KernelMap {
  readonly kernel: KernelFunction;
  /** What is subtracted from each row. */
  readonly origin: Float64Array;
  readonly points: Matrix;
  /** The mean kernel value of each training row. */
  readonly means: Float64Array;
  /** For each component, a coefficient for each training row. */
  readonly coefficients: Matrix;
  /** How many rows each training row stands for, if there were weights. */
  readonly weights?: Float64Array;
}

function weightedSum(values: Float64Array, weights: Float64Array | undefined): number {
  return weights ? dot(values, weights) : sum(values);
}

/** Turns a row of kernel values into those of features that are centred on the training mean. */
function centreRow(values: Float64Array, means: Float64Array, weights?: Float64Array): void {
  const gap = weightedSum(values, weights) - weightedSum(means, weights);
  const offset = gap / totalWeight(values.length, weights);
  if (!Number.isFinite(offset)) {
    const message =
      'KernelPCA: the kernel overflows. Standardise the data, or lower gamma or degree.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  for (let j = 0; j < values.length; j++) {
    values[j] -= means[j] + offset;
  }
}

/** Makes K into W^½ K W^½, in place, which has the eigenvalues that repeated rows would give. */
function weighKernel(values: Matrix, weights: Float64Array): void {
  const roots = weights.map(Math.sqrt);
  rowsOf(values).forEach((row, i) => {
    for (let j = 0; j < row.length; j++) {
      row[j] *= roots[i] * roots[j];
    }
  });
}

/** The coefficients that eigenpairs give. That of a row is the sum of those of its copies. */
function coefficientsOf(vectors: Matrix, squares: Float64Array, weights?: Float64Array): Matrix {
  const plain = rescaled(vectors, (k) => squares[k] && squares[k] ** -0.5);
  if (!weights) {
    return plain;
  }
  const summed = rescaled(plain, (_, j) => Math.sqrt(weights[j]));
  const ofOneCopy = rescaled(vectors, (_, j) => 1 / Math.sqrt(weights[j]));
  fixSigns(ofOneCopy, summed);
  return summed;
}

/** Kernel principal component analysis. */
export const KernelPCA = defineModel({
  ...REDUCTION,
  name: 'KernelPCA',
  doc:
    'Finds principal components in the feature space of a kernel, so that they can follow curved ' +
    'structure. It keeps a number for each pair of rows while it trains, and takes at most 5,000 rows.',
  tags: [REDUCTION_TAG, 'principal components', 'kernel'],
  params: {
    nComponents: param.integer({
      default: 2,
      min: 1,
      tune: COMPONENTS_HINT,
      doc: 'The number of components.',
    }),
    kernel: param.choice({
      values: KERNEL_KINDS,
      default: 'rbf',
      doc: 'x·z, (gamma x·z + coef0)^degree, exp(−gamma ‖x − z‖²) or tanh(gamma x·z + coef0).',
    }),
    gamma: GAMMA,
    degree: param.integer({ default: 3, min: 1, doc: 'The power of the polynomial kernel.' }),
    coef0: param.number({ default: 1, doc: 'The constant of the polynomial and sigmoid kernels.' }),
  },
  async fit({ nComponents, kernel: kind, gamma, degree, coef0 }, { X, weights: given }, context) {
    const weights = asCounts(given?.slice());
    const n = X.nRows;
    const total = totalWeight(n, weights);
    checkQuadraticRows('KernelPCA', n, MAX_ROWS, 'PCA');
    checkComponents('KernelPCA', nComponents, n, `the data has ${plural(n, 'row')}`);
    const kernel = { kind, gamma: gammaFor(gamma, X, weights), degree, coef0 };
    // Centring changes nothing for the linear kernel, but saves its precision far from the origin.
    const origin = Float64Array.from(numericColumns(X), (x) =>
      kind === 'linear' ? mean(x, weights) : 0,
    );
    const points = shiftedRows(featureMatrix(X), origin, -1);
    const values = kernelMatrix(kernel, points, points);
    const noise = NULL_SHARE * total * maxAbs(diagonalOf(values));
    const means = Float64Array.from(rowsOf(values), (row) => weightedSum(row, weights) / total);
    rowsOf(values).forEach((row) => centreRow(row, means, weights));
    if (weights) {
      weighKernel(values, weights);
    }
    const found = await topEigenpairsOf(values, nComponents, scheduleOf(context));
    warnUnlessConverged('KernelPCA', found, context, 'Lower nComponents or gamma.');
    const squares = found.values.map((value) => (value > noise ? value : 0));
    if (squares.includes(0)) {
      context.warn(
        `KernelPCA: x${squares.indexOf(0) + 1} and later components have no variance, so they are 0. Lower nComponents.`,
      );
    }
    const coefficients = coefficientsOf(found.vectors, squares, weights);
    const fitted: KernelMap = {
      kernel,
      origin,
      points,
      means,
      coefficients,
      ...(weights && { weights }),
    };
    const degrees = Math.max(1, total - 1);
    const variances = squares.map((square) => square / degrees);
    return {
      fitted,
      report: { gamma: kernel.gamma, ...explained(variances, sum(diagonalOf(values)) / degrees) },
    };
  },
  transform({ kernel, origin, points, means, coefficients, weights }, X) {
    const axes = rowsOf(coefficients);
    const output = new Float64Array(X.nRows * axes.length);
    forEachKernelRow(kernel, shiftedRows(featureMatrix(X), origin, -1), points, (row, values) => {
      centreRow(values, means, weights);
      output.set(
        axes.map((axis) => dot(axis, values)),
        row * axes.length,
      );
    });
    return fromRowMajor(output, componentNames(axes.length));
  },
});
/** An instance of {@link KernelPCA}. */
export type KernelPCA = InstanceType<typeof KernelPCA>;
