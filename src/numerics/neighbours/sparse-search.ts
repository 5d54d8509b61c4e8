// Neighbour searches among sparse points.
import { cosineDistance, lengthFrom } from './metrics.js';
import { type Collector, offer, type Search, type SearchProblem } from './neighbour-collectors.js';
import type { SparsePoints, SparseRow } from './points.js';
import { SparseIndex } from './sparse-index.js';

type RowSearch = (row: SparseRow, collector: Collector) => void;

function cosineSearch(index: SparseIndex): RowSearch {
  const lengths = index.squaredLengths().map(lengthFrom);
  const products = new Float64Array(lengths.length);
  return (row, collector) => {
    const length = lengthFrom(index.squaredLength(row));
    index.products(row, products);
    let { limit } = collector;
    for (let point = 0; point < lengths.length; point++) {
      const distance = cosineDistance(products[point], length * lengths[point]);
      if (distance <= limit) {
        offer(collector, distance, point);
        limit = collector.limit;
      }
    }
  };
}

/** The index gives a lower bound on each separation. Only pairs that may be wanted are measured. */
function boundedSearch(index: SparseIndex, columns: number): RowSearch {
  const { sizes } = index;
  const overlaps = new Float64Array(sizes.length);
  // No sum has more terms than there are columns, and each term can add a rounding error.
  const share = 1 - 4 * (columns + 4) * Number.EPSILON;
  const underflow = 4 * columns * Number.MIN_VALUE;
  return (row, collector) => {
    const size = index.overlaps(row, overlaps);
    let { limit } = collector;
    for (let point = 0; point < sizes.length; point++) {
      const least = share * (size + sizes[point]) - 2 * overlaps[point] - underflow;
      const isTooFar = least > limit && least < Infinity;
      if (!isTooFar && collector.wants(0, point)) {
        offer(collector, index.separation(row, point), point);
        limit = collector.limit;
      }
    }
  };
}

/** A search whose cost follows the stored cells. The queries may be in either storage. */
export function sparseSearch(points: SparsePoints, { queries, metric }: SearchProblem): Search {
  const index = new SparseIndex(points, metric === 'manhattan');
  const row = index.readerOf(queries);
  const search = metric === 'cosine' ? cosineSearch(index) : boundedSearch(index, points.columns);
  return (first, collectors) =>
    collectors.forEach((collector, i) => search(row.read(first + i), collector));
}
