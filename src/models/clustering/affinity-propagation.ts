import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { allRows } from '../../data/rows/rows.js';
import { checkQuadraticRows } from '../../numerics/arrays/limits.js';
import { type Matrix, matrix, rowOf, takeMatrixRows } from '../../numerics/arrays/matrix.js';
import { squaredDistances } from '../../numerics/linear-algebra/products.js';
import type { Convergence, Pause } from '../../numerics/solvers/solver.js';
import { argMax, median } from '../../numerics/statistics/statistics.js';
import { axpy, maxAbs, scale } from '../../numerics/arrays/vector.js';
import { Random } from '../../support/random.js';
import { sameItems } from '../../support/values.js';
import { assign, type Centres, checkNoOverflow, WITH_CENTRES } from './centres.js';
import { CLUSTERING_TAG, clusterSizes } from './clusterer.js';

const NAME = 'AffinityPropagation';
const MAX_ROWS = 4000;
/** Exact ties make the messages oscillate, so similarities are disturbed by this share. */
const JITTER = 1e-12;

/** What each row and each possible exemplar tell one another. */
class Messages {
  readonly #similarities: Matrix;
  readonly #responsibilities: Matrix;
  readonly #availabilities: Matrix;
  /** For each exemplar, its own responsibility plus the positive ones of other rows. */
  readonly #support: Float64Array;
  readonly #damping: number;

  constructor(similarities: Matrix, damping: number) {
    const n = similarities.rows;
    this.#similarities = similarities;
    this.#responsibilities = matrix(n, n);
    this.#availabilities = matrix(n, n);
    this.#support = new Float64Array(n);
    this.#damping = damping;
  }

  /** Passes all messages once, and gives how much each row wants to be an exemplar. */
  async pass(pause: Pause): Promise<Float64Array> {
    const n = this.#support.length;
    this.#support.fill(0);
    for (let i = 0; i < n; i++) {
      this.#updateResponsibilities(i);
      if (i % 256 === 0) {
        await pause();
      }
    }
    return this.#support.map((_, i) => this.#updateAvailabilities(i));
  }

  #updateResponsibilities(i: number): void {
    const s = rowOf(this.#similarities, i);
    const r = rowOf(this.#responsibilities, i);
    const a = rowOf(this.#availabilities, i);
    let best = 0;
    let first = -Infinity;
    let second = -Infinity;
    for (let j = 0; j < s.length; j++) {
      const value = a[j] + s[j];
      if (value > second) {
        second = Math.min(first, value);
        best = value > first ? j : best;
        first = Math.max(first, value);
      }
    }
    for (let j = 0; j < s.length; j++) {
      r[j] = this.#damping * r[j] + (1 - this.#damping) * (s[j] - (j === best ? second : first));
      this.#support[j] += j === i || r[j] > 0 ? r[j] : 0;
    }
  }

  #updateAvailabilities(i: number): number {
    const r = rowOf(this.#responsibilities, i);
    const a = rowOf(this.#availabilities, i);
    for (let j = 0; j < r.length; j++) {
      const others = this.#support[j] - (j === i || r[j] > 0 ? r[j] : 0);
      a[j] = this.#damping * a[j] + (1 - this.#damping) * (j === i || others < 0 ? others : 0);
    }
    return a[i] + r[i];
  }
}

async function findExemplars(
  similarities: Matrix,
  {
    damping,
    maxIterations,
    stableIterations,
  }: Record<'damping' | 'maxIterations' | 'stableIterations', number>,
  pause: Pause,
): Promise<Convergence & { exemplars: number[] }> {
  const messages = new Messages(similarities, damping);
  const rows = Array.from(allRows(similarities.rows));
  let last: number[] = [];
  let stable = 0;
  for (let iterations = 1; ; iterations++) {
    const evidence = await messages.pass(pause);
    const exemplars = rows.filter((row) => evidence[row] > 0);
    stable = sameItems(exemplars, last) ? stable + 1 : 1;
    last = exemplars;
    const converged = stable >= stableIterations && exemplars.length > 0;
    if (converged || iterations >= maxIterations) {
      return {
        exemplars: exemplars.length > 0 ? exemplars : [argMax(evidence)],
        converged,
        iterations,
      };
    }
  }
}

/** For each exemplar's cluster, the row nearest to its mean, which has the least sum of squares. */
function refined(points: Matrix, exemplars: readonly number[]): Int32Array {
  const { labels } = assign(points, takeMatrixRows(points, exemplars));
  const clusters = exemplars.map((_, c) => allRows(points.rows).filter((row) => labels[row] === c));
  const best = clusters
    .filter((rows) => rows.length > 0)
    .map((rows) => {
      const centre = matrix(1, points.columns);
      rows.forEach((row) => axpy(1 / rows.length, rowOf(points, row), centre.data));
      const { squares } = assign(takeMatrixRows(points, rows), centre);
      return rows[argMax(squares.map((square) => -square))];
    });
  return Int32Array.from(best).sort();
}

function disturb({ rows: n, data }: Matrix, preference: number, random: Random): void {
  const least = JITTER * JITTER * maxAbs(data);
  for (let at = 0; at < data.length; at++) {
    const value = at % (n + 1) === 0 ? preference : data[at];
    data[at] = value + (JITTER * Math.abs(value) + least) * (random.uniform() - 0.5);
  }
}

/** Affinity propagation. */
export const AffinityPropagation = defineModel({
  ...WITH_CENTRES,
  name: NAME,
  doc:
    'Lets rows elect some of themselves as centres, so that the number of clusters follows from the ' +
    'data. predict gives the nearest centre, and transform the distance to each. It keeps three ' +
    'numbers for each pair of rows, and takes at most 4,000 rows.',
  tags: [CLUSTERING_TAG, 'exemplars', 'message passing'],
  params: {
    preference: param.number({
      default: null,
      doc: 'Higher values give more clusters. It is on the scale of minus the squared distances, and with null is their median.',
    }),
    damping: param.number({
      default: 0.5,
      min: 0.5,
      below: 1,
      tune: { lower: 0.5, upper: 0.95 },
      doc: 'The share of each message that is kept from the step before.',
    }),
    maxIterations: param.integer({ default: 200, min: 1, doc: 'The most rounds of messages.' }),
    stableIterations: param.integer({
      default: 15,
      min: 1,
      doc: 'Stops when the centres have been the same for this many rounds.',
    }),
    rng: param.seed(),
  },
  async fit(model, { X }, context) {
    checkQuadraticRows(NAME, X.nRows, MAX_ROWS, 'KMedoids');
    const points = featureMatrix(X);
    const similarities = squaredDistances(points, points);
    const largest = maxAbs(similarities.data);
    checkNoOverflow(largest);
    scale(-1, similarities.data);
    const preference = model.preference ?? median(similarities.data);
    disturb(similarities, preference, new Random(model.rng, 'jitter'));
    const { exemplars, ...convergence } =
      largest > 0
        ? await findExemplars(similarities, model, () => context.pause())
        : { exemplars: [0], converged: true, iterations: 0 };
    warnUnlessConverged(NAME, convergence, context, 'Raise damping and maxIterations.');
    const centerRows = refined(points, exemplars);
    const fitted: Centres = { names: X.names, centers: takeMatrixRows(points, centerRows) };
    const { labels } = assign(points, fitted.centers);
    const sizes = clusterSizes(labels, centerRows.length);
    return { fitted, report: { labels, sizes, centerRows, preference, ...convergence } };
  },
});
/** An instance of {@link AffinityPropagation}. */
export type AffinityPropagation = InstanceType<typeof AffinityPropagation>;
