import fc from 'fast-check';
import {
  AffinityPropagation,
  DBSCAN,
  doc,
  HDBSCAN,
  HierarchicalClustering,
  load,
  machine,
  models,
  SpectralClustering,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { distance, fit, known, partitionOf } from './helpers.js';

const { X, moons, noise } = known;
const column = (values) => values.map((x) => [x]);

describe('DBSCAN', () => {
  it.each([0, 1])(
    'finds the core rows, their clusters and the noise of scikit-learn',
    async (i) => {
      const { radius, metric, coreRows, labels } = known.dbscan[i];
      const report = (await fit(new DBSCAN({ radius, metric, minSamples: 4 }), moons)).report();
      expect([...report.coreRows]).toEqual(coreRows);
      expect(coreRows.map((row) => report.labels[row])).toEqual(coreRows.map((row) => labels[row]));
      expect(Array.from(report.labels, (x) => x === -1)).toEqual(labels.map((x) => x === -1));
    },
  );

  it('counts weights, and labels new rows by the nearest core row within the radius', async () => {
    const mach = await fit(
      new DBSCAN({ radius: 2, minSamples: 3 }),
      column([0, 1.5, 3, 9]),
      [3, 0, 3, 1],
    );
    expect([...mach.predict(column([-2, -2.1, 1.4, 1.6, 9]))]).toEqual([0, -1, 0, 1, -1]);
  });

  it('warns when all is noise', async () => {
    const mach = await fit(new DBSCAN({ radius: 1e-6 }), X);
    expect(new Set(mach.predict(X))).toEqual(new Set([-1]));
    expect(takeWarnings()).toEqual([expect.stringContaining('only noise')]);
  });
});

describe('HierarchicalClustering', () => {
  it.each([0, 1, 2, 3])(
    'builds the tree of scipy to 1e-9, and cuts it as scikit-learn does',
    async (i) => {
      const { linkage, metric, merges, labels } = known.trees[i];
      const model = new HierarchicalClustering({ k: 4, linkage, metric });
      const report = (await fit(model, X)).report();
      const { left, right, heights, sizes } = report.dendrogram;
      expectClose([left, right, heights, sizes], merges);
      expect([...report.labels]).toEqual(partitionOf(labels));
      const byHeight = await fit(model.with({ k: 2, height: heights.at(-4) }), X);
      expect(byHeight.report().labels).toEqual(report.labels);
    },
  );

  it('refuses Ward linkage on other distances', () => {
    expectError(
      () => new HierarchicalClustering({ metric: 'manhattan' }),
      'INVALID_OPTION',
      /ward/,
    );
  });
});

/** HDBSCAN from its definition: connected parts of the reachability graph, at every radius. */
function bruteForceHdbscan(data, minSize, isLeaf) {
  const d = data.map((a) => data.map((b) => distance(a, b)));
  const core = d.map((row) => row.toSorted((a, b) => a - b)[minSize - 1]);
  const reach = d.map((row, i) => row.map((x, j) => Math.max(x, core[i], core[j])));
  const radii = [...new Set<number>(reach.flat())].sort((a, b) => b - a);
  const partsOf = (rows, radius) => {
    const left = new Set<number>(rows);
    return Array.from(left.values(), (first) => {
      const part = [first];
      left.delete(first);
      for (const i of part) {
        part.push(...[...left].filter((j) => reach[i][j] < radius && left.delete(j)));
      }
      return part;
    }).filter((part) => part.length >= minSize);
  };
  const best = (members, birth) => {
    let [parts, stability, death] = [[members], 0, birth];
    for (const radius of radii.filter((x) => x < birth)) {
      if (parts.length === 1) {
        stability += parts[0].length * (1 / radius - 1 / death);
        [parts, death] = [partsOf(parts[0], radius), radius];
      }
    }
    const children = parts.map((part) => best(part, death));
    const total = children.reduce((sum, child) => sum + child.stability, 0);
    const isKept = birth < Infinity && (isLeaf ? children.length === 0 : stability >= total);
    return isKept
      ? { stability, clusters: [members] }
      : { stability: total, clusters: children.flatMap((child) => child.clusters) };
  };
  const { clusters } = best([...data.keys()], Infinity);
  return partitionOf(data.map((_, row) => clusters.findIndex((rows) => rows.includes(row))));
}

describe('HDBSCAN', () => {
  it("has the heights of scipy's single linkage on mutual reachability, to 1e-9", async () => {
    expectClose(
      (await fit(new HDBSCAN(), X)).report().dendrogram.heights,
      known.reachabilityHeights,
    );
  });

  it('agrees with brute force, also where distances tie', async () => {
    const cases = fc.tuple(fc.nat(500), fc.integer({ min: 2, max: 5 }), fc.boolean(), fc.boolean());
    const property = fc.asyncProperty(cases, async ([start, minClusterSize, isLeaf, isGrid]) => {
      const data = noise
        .slice(start, start + 30)
        .map(([a, b], i) => [a + 3 * (i % 3), b].map((x) => (isGrid ? Math.round(2 * x) : x)));
      const model = new HDBSCAN({ minClusterSize, selection: isLeaf ? 'leaf' : 'stability' });
      const mach = await machine(model, data).fit({ verbosity: -1 });
      expect([...mach.report().labels]).toEqual(bruteForceHdbscan(data, minClusterSize, isLeaf));
    });
    await fc.assert(property, { seed: 2, numRuns: 30 });
  });

  it('gives strengths, and calls far rows noise', async () => {
    const mach = await fit(
      new HDBSCAN({ minClusterSize: 3, minSamples: 1 }),
      column([0, 1, 2, 4, 20, 21, 22, 90]),
    );
    expect([...mach.report().labels]).toEqual([0, 0, 0, 0, 1, 1, 1, -1]);
    expectClose(mach.report().strengths, [1, 1, 1, 0.5, 1, 1, 1, 0]);
    expect([...mach.predict(column([-15, -17, 25, 89]))]).toEqual([0, -1, 1, -1]);
  });
});

describe('SpectralClustering', () => {
  it.each(['neighbors', 'rbf'] as const)(
    'cuts the moons as scikit-learn does: %s',
    async (affinity) => {
      const mach = await fit(new SpectralClustering({ k: 2, affinity, gamma: 30 }), moons);
      expect([...mach.report().labels]).toEqual(partitionOf(known.spectral[affinity]));
    },
  );

  it("has the eigenvalues of scipy's Laplacian to 1e-9", async () => {
    const mach = await fit(new SpectralClustering({ k: 2, affinity: 'rbf', gamma: 30 }), moons);
    expectClose(mach.report().eigenvalues, known.spectral.eigenvalues);
  });

  it('warns of a graph in more pieces than clusters', async () => {
    await fit(new SpectralClustering({ k: 2, nNeighbors: 1 }), column([0, 1, 10, 11, 20, 21]));
    expect(takeWarnings()).toEqual([expect.stringContaining('3 pieces')]);
  });
});

describe('every clusterer', () => {
  const entries = models(
    (entry) => entry.packageName === 'mlts' && entry.tags.includes('clustering'),
  );

  it.each(entries.map(({ name }) => name))(
    '%s predicts its training labels, even among duplicates',
    async (name) => {
      const Model = await load(name);
      for (const data of [moons, moons.map((row) => row.map(Math.round))]) {
        const mach = await machine(new Model(), data).fit({ verbosity: -1 });
        const { labels } = mach.report() as { labels: Int32Array };
        expect([...(mach.predictMode(data) as Iterable<unknown>)]).toEqual([...labels]);
      }
    },
  );

  it.each([
    [new HierarchicalClustering({ linkage: 'average' }), 10_000],
    [new SpectralClustering({ affinity: 'rbf' }), 5000],
    [new AffinityPropagation(), 4000],
  ])('states and keeps its limit if its memory is quadratic', async (model, limit) => {
    const text = `at most ${limit.toLocaleString('en')} rows`;
    expect(String(doc(model.constructor.name)).replace(/\s+/g, ' ')).toContain(text);
    await expectRejection(fit(model, { x: new Float64Array(limit + 1) }), 'LIMIT_EXCEEDED', text);
  });
});
