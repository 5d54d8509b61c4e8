import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matrix, rowOf, transpose } from '../../src/numerics/arrays/matrix.js';
import {
  exp,
  gram,
  multiply,
  squaredDistances,
} from '../../src/numerics/linear-algebra/products.js';
import { dot } from '../../src/numerics/arrays/vector.js';
import { withWorkspace, withWorkspaceSync } from '../../src/numerics/wasm/workspace.js';
import { expectClose, expectError } from '../helpers/expect.js';
import { randomMatrix } from './random-data.js';

const size = fc.integer({ min: 0, max: 13 });
const blockEdges = [
  [5, 131, 3],
  [3, 6, 259],
  [130, 2, 5],
  [1100, 1, 61],
];

function forSizes(check) {
  fc.assert(fc.property(size, size, size, check), { seed: 1, numRuns: 40, examples: blockEdges });
}

function pairs(a, b, combine) {
  const cell = (_, at) => combine(rowOf(a, Math.floor(at / b.rows)), rowOf(b, at % b.rows));
  return new Float64Array(a.rows * b.rows).map(cell);
}

test('products agree with plain loops, however the operands lie', () => {
  forSizes((m, n, k) => {
    const a = randomMatrix(m, k);
    const b = randomMatrix(n, k, 1);
    const wanted = pairs(a, b, dot);
    for (const transposeA of [false, true]) {
      for (const transposeB of [false, true]) {
        const left = transposeA ? transpose(a) : a;
        const right = transposeB ? b : transpose(b);
        expectClose(multiply(left, right, { transposeA, transposeB }).data, wanted, 1e-12);
      }
    }
    withWorkspaceSync(m * k + n * k + m * n + 8, (ws) => {
      const [left, right] = [ws.copyMatrix(transpose(a)), ws.copyMatrix(b)];
      const out = ws.copyMatrix(matrix(m, n, wanted));
      const neighbour = ws.vector(8);
      ws.multiply(left, right, out, {
        transposeA: true,
        transposeB: true,
        alpha: 2,
        accumulate: true,
      });
      expectClose(
        out.data,
        wanted.map((x) => 3 * x),
        1e-12,
      );
      expect(neighbour).toEqual(new Float64Array(8));
    });
  });
});

test('Gram matrices agree with plain loops', () => {
  forSizes((m, n, k) => {
    const a = randomMatrix(n, m * k);
    for (const weights of [undefined, randomMatrix(1, m * k, 2).data]) {
      const wanted = pairs(a, a, (x, y) => dot(x, y, weights));
      expectClose(gram(transpose(a), weights).data, wanted, 1e-10);
    }
  });
});

test('distances are accurate far from the origin', () => {
  forSizes((m, n, k) => {
    const [a, b] = [m, n].map((rows) =>
      matrix(
        rows,
        k,
        randomMatrix(rows, k).data.map((x) => x + 1e9),
      ),
    );
    const wanted = pairs(a, b, (x, y) => x.reduce((sum, value, j) => sum + (value - y[j]) ** 2, 0));
    expectClose(squaredDistances(a, b).data, wanted, 1e-13);
  });
});

test('vector kernels agree with plain loops', () => {
  forSizes((m, n) => {
    withWorkspaceSync(m * n + 3 * n + m, (ws) => {
      const a = ws.copyMatrix(randomMatrix(m, n));
      const [x, w, y] = [1, 2, 3].map((seed) => ws.copy(randomMatrix(1, n, seed).data));
      const out = ws.vector(m);
      expectClose([ws.dot(x, y), ws.dot(x, y, w)], [dot(x, y), dot(x, y, w)]);
      ws.multiplyVector(a, x, out);
      expectClose(out, pairs(a, matrix(1, n, x), dot));
      ws.multiplyTransposed(a, out, y);
      expectClose(y, pairs(transpose(a), matrix(1, m, out), dot));
      const wanted = y.map((value, j) => 3 * (value - 2 * x[j]));
      ws.axpy(-2, x, y);
      ws.scale(3, y);
      expect(y).toEqual(wanted);
    });
  });
});

test('exp is right to the last digits, and at the ends of its range', () => {
  const x = Float64Array.from({ length: 5001 }, (_, i) => -708 + i * 0.2835);
  expectClose(
    exp(x).map((value, i) => value / Math.exp(x[i])),
    x.map(() => 1),
    5e-16,
  );
  const edges = Float64Array.of(0, NaN, Infinity, -Infinity, 709.8, -745, -746, -1e300, 1e300);
  expect([...exp(edges)]).toEqual([...edges.map(Math.exp)]);
});

test('log is right to the last digits, and at the ends of its range', () => {
  const x = Float64Array.from({ length: 4001 }, (_, i) =>
    i % 2 ? 0.5 + i / 2048 : 1.4 ** (i - 2000),
  );
  const edges = [1, 0, -1, NaN, Infinity, 5e-324, Number.MAX_VALUE];
  withWorkspaceSync(x.length + edges.length, (ws) => {
    const [found, ends] = [ws.copy(x), ws.copy(edges)];
    ws.log(found);
    ws.log(ends);
    const errors = found.map((value, i) => (value - Math.log(x[i])) / (Math.log(x[i]) || 1));
    expectClose(
      errors,
      x.map(() => 0),
      5e-16,
    );
    expectClose(ends, edges.map(Math.log), 5e-16);
  });
});

test('interleaved leases keep their data while others grow', async () => {
  const hold = (value, length) =>
    withWorkspace(length, async (ws) => {
      const x = ws.vector(length).fill(value);
      await new Promise((resolve) => setTimeout(resolve));
      return ws.dot(x, x);
    });
  expect(await Promise.all([hold(1, 10), hold(2, 1e6), hold(3, 10)])).toEqual([10, 4e6, 90]);
});

test('memory is reused and comes zeroed, unless it was very large', () => {
  const dirty = (length) => withWorkspaceSync(length, (ws) => ws.vector(4).fill(7).buffer);
  const buffer = dirty(4);
  withWorkspaceSync(4, (ws) => {
    const x = ws.vector(4);
    expect([x.buffer === buffer, ...x]).toEqual([true, 0, 0, 0, 0]);
  });
  expect(dirty(2e7) === dirty(4)).toBe(false);
});

test('misuse is refused', () => {
  expectError(() => withWorkspaceSync(2 ** 30, () => 0), 'LIMIT_EXCEEDED', /8\.0 GiB/, /4 GiB/);
  const [closed, stale] = withWorkspaceSync(5, (ws) => {
    const x = ws.vector(2);
    expectError(() => ws.dot(x, ws.vector(3)), 'LENGTH_MISMATCH');
    expectError(() => ws.dot(x, new Float64Array(2)), 'INVALID_DATA', /outside/);
    expectError(() => ws.vector(10), 'LIMIT_EXCEEDED');
    return [ws, x];
  });
  expectError(() => closed.scale(2, stale), 'INVALID_DATA', /ended/);
});
