import {
  accuracy,
  categorical,
  ContinuousEncoder,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  deserialize,
  l2,
  LinearRegressor,
  machine,
  partialDependence,
  permutationImportance,
  pipeline,
  serialize,
  table,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { classes, numbers, REFERENCE, X } from '../helpers/explanation.js';

const [a, b, c] = REFERENCE.X;
const mixed = table({ a, b, kind: categorical(c.map((code) => 'xyz'[code])) });
const exact = a.map((value, row) => 2 * value + (c[row] === 1 ? 5 : 0));
const meanOfA = a.reduce((x, y) => x + y) / a.length;
const SPACING = { resolution: 5, quantiles: [0, 1], individual: true } as const;

async function loadedLinear() {
  const model = pipeline({ encode: new ContinuousEncoder(), fit: new LinearRegressor() });
  return deserialize(serialize(await machine(model, mixed, exact).fit()));
}

test('shuffling a linear term costs twice its variance, in the columns of the input', async () => {
  const found = await permutationImportance(await loadedLinear(), mixed.toRows(), exact, {
    measure: l2,
    repeats: 30,
  });
  const variance = a.reduce((total, x) => total + (2 * (x - meanOfA)) ** 2, 0) / a.length;
  expect(found.map(({ feature }) => feature)).toEqual(['a', 'kind', 'b']);
  expectClose(found[0].importance, 2 * variance, 0.04);
  expectClose([found[2].importance, found.baseline], [0, 0]);
  expect(String(found)).toMatch(/^Rise in l2/);
});

test('a score falls, by the same numbers on threads and others with another seed', async () => {
  const mach = await machine(new DecisionTreeClassifier({ maxDepth: 3 }), X, classes(3)).fit();
  const run = (options) =>
    permutationImportance(mach, X, REFERENCE.classes[3], { measure: accuracy, ...options });
  const serial = await run({ acceleration: 'serial' });
  expect(serial[0].importance).toBeGreaterThan(0.1);
  expect(await run({ acceleration: 'threads' })).toEqual(serial);
  expect(await run({ rng: 1 })).not.toEqual(serial);
  expect(await run({ features: [serial[1].feature] })).toEqual([serial[1]]);
});

test('partial dependence on two features agrees with scikit-learn', async () => {
  const mach = await machine(new DecisionTreeRegressor({ maxDepth: 3 }), X, numbers).fit();
  const found = await partialDependence(mach, X, ['a', 'c'], {
    ...SPACING,
    acceleration: 'threads',
  });
  const { axes, average, first } = REFERENCE.ofNumber;
  expectClose(
    found.grid.column('a'),
    axes[0].map((value) => axes[1].map(() => value)),
  );
  expectClose([found.average(), found.individual()[0]], [average, first]);
});

test('partial dependence by class agrees with scikit-learn', async () => {
  const mach = await machine(new DecisionTreeClassifier({ maxDepth: 2 }), X, classes(3)).fit();
  const found = await partialDependence(mach, X, 'b', SPACING);
  expectClose(
    [0, 1, 2].map((level) => found.average(level)),
    REFERENCE.ofClasses.average,
  );
  expectClose(
    [0, 1, 2].map((level) => found.individual(level)[0]),
    REFERENCE.ofClasses.first,
  );
  expectError(() => found.average(), 'INVALID_OPTION', /one of 0, 1, 2/);
  expect(String(found)).toMatch(/P\(2\)/);
});

test('partial dependence takes levels, a grid of your own and weights', async () => {
  const mach = await loadedLinear();
  const found = await partialDependence(mach, mixed, 'kind');
  expectClose(
    found.average(),
    [0, 5, 0].map((step) => 2 * meanOfA + step),
  );
  expectError(() => found.individual(), 'UNSUPPORTED_OPERATION', /individual: true/);
  const weights = a.map((_, row) => Number(row === 0));
  const own = await partialDependence(mach, mixed, 'kind', { grid: { kind: ['y'] }, weights });
  expectClose(own.average(), [2 * a[0] + 5]);
});

test('both can be aborted midway, and refuse bad input', async () => {
  const mach = await loadedLinear();
  const aborting = () => {
    const controller = new AbortController();
    return { signal: controller.signal, onProgress: () => controller.abort() };
  };
  await expectRejection(permutationImportance(mach, mixed, exact, aborting()), 'ABORTED');
  await expectRejection(partialDependence(mach, mixed, 'a', aborting()), 'ABORTED');
  await expectRejection(permutationImportance(mach, mixed, [1]), 'LENGTH_MISMATCH');
  await expectRejection(
    permutationImportance(mach, mixed, exact, { repeats: 0 }),
    'INVALID_OPTION',
  );
  await expectRejection(partialDependence(mach, mixed, 'knd'), 'UNKNOWN_COLUMN', /kind/);
  await expectRejection(
    partialDependence(mach, mixed, mixed.names),
    'INVALID_OPTION',
    /one or two/,
  );
  await expectRejection(
    partialDependence(machine(new LinearRegressor(), X, a), X, 'a'),
    'NOT_FITTED',
  );
});
