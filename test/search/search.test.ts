import { inspect } from 'node:util';
import * as mlts from 'mlts';
import { categorical, doc, explainMismatch, info, load, localModels } from 'mlts';
import { loadIris, loadPenguins, machine, matching, models, registerModel } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';

const ids = (entries) => entries.map((entry) => `${entry.packageName}/${entry.name}`);
const iris = loadIris();
const penguins = loadPenguins();

describe('models', () => {
  it('filters by text, pattern and predicate, all at once', () => {
    const found = models('FOREST', /^Random.*Classifier$/g, (entry) => entry.isSupervised);
    expect(ids(found)).toEqual([
      'mlts/RandomForestClassifier',
      'ml-random-forest/RandomForestClassifier',
    ]);
    expect(inspect(found)).toMatch(/^2 models\nname +pkg +kind\n/);
    expectError(() => models(3), 'INVALID_OPTION', 'each filter');
  });

  it('lists wrappers only on request', () => {
    expect(ids(models())).not.toContain('mlts/Pipeline');
    expect(ids(models(/^Pipeline$/, { wrappers: true }))).toEqual(['mlts/Pipeline']);
  });

  it('has each of our models as an export of that name', () => {
    const ours = models(
      (entry) => entry.packageName === 'mlts' && !entry.tags.includes('tensorflow'),
    );
    expect(ours.map(({ name }) => mlts[name]?.name)).toEqual(ours.map(({ name }) => name));
  });
});

describe('matching', () => {
  it('finds classifiers for classes, and transformers for no target', () => {
    const supervised = ids(models(matching(iris.X, iris.y)));
    expect(supervised).toContain('ml-cart/DecisionTreeClassifier');
    expect(supervised.filter((id) => /Regressor|Standardizer/.test(id))).toEqual([]);
    expect(ids(models(matching(iris.X)))).toContain('mlts/Standardizer');
    expect(models(matching(iris.X), (entry) => entry.isSupervised)).toEqual([]);
  });

  it.each([
    ['iris', iris.X, iris.y],
    ['penguins', penguins.X, penguins.y],
    [
      'counts',
      [
        [1, 2],
        [3, 4],
      ],
      [1n, 2n],
    ],
    ['text', { note: ['p', 'q'] }, categorical(['a', 'b'])],
  ])('agrees with machine on %s', async (_name, X, y) => {
    for (const entry of models((candidate) => candidate.isSupervised)) {
      const Type = await load(entry);
      const bind = () => machine(new Type(), X, y);
      if (matching(entry, X, y)) {
        expect(bind).not.toThrow();
      } else {
        expect(bind).toThrow(explainMismatch(entry, X, y)[0]);
      }
    }
  });

  it('explains every mismatch, with its fix', () => {
    const entry = info('DecisionTreeClassifier', { pkg: 'ml-cart' });
    expect([...explainMismatch(entry, penguins.X, penguins.y)]).toEqual([
      expect.stringMatching(/'island'.*Multiclass\(3\).*ContinuousEncoder/),
      expect.stringMatching(/missing value.*FillImputer/),
    ]);
    expect(String(explainMismatch(entry, iris.X))).toContain('needs a target');
  });

  it('judges an instance by its own traits', () => {
    const model = mlts.pipeline(new mlts.FillImputer(), new mlts.DecisionTreeRegressor());
    expect(matching(model, iris.X, iris.X.column(iris.X.names[0]))).toBe(true);
    expect(matching(model, iris.X, iris.y)).toBe(false);
  });
});

describe('one model', () => {
  it('has an entry and a reference text', () => {
    expect(info('RandomForestClassifier')).toMatchObject({
      packageName: 'mlts',
      predictionType: 'probabilistic',
      targetScitype: mlts.vectorOf(mlts.Finite),
      iterationParameter: 'nTrees',
      supportsMissing: true,
      supportsClassWeights: true,
      hyperparameters: expect.arrayContaining(['nTrees', 'rng']),
    });
    expect(doc('RandomForestClassifier')).toContain('`nTrees = 100`');
  });

  it('loads by name and package', async () => {
    expect(await load('DecisionTreeClassifier')).toBe(mlts.DecisionTreeClassifier);
    const Provided = await load('DecisionTreeClassifier', { pkg: 'ml-cart' });
    expect(info(new Provided()).packageName).toBe('ml-cart');
    expect(ids(localModels('ml-cart'))).toContain('ml-cart/DecisionTreeClassifier');
  });

  it('is suggested when its name or package is wrong', async () => {
    await expectRejection(
      load('RandomForrestClassifier'),
      'UNKNOWN_MODEL',
      "'RandomForestClassifier'?",
    );
    await expectRejection(load('Standardizer', { pkg: 'x' }), 'UNKNOWN_MODEL', "pkg: 'mlts'");
  });
});

describe('registerModel', () => {
  const declaration = {
    name: 'Echo',
    kind: 'static',
    doc: 'Returns its input.',
    params: {},
    // Other test files list the registry too, and pass over wrappers.
    isWrapper: true,
    transform: (_model, X) => X,
  };

  it('makes a type searchable and loadable', async () => {
    const Echo = mlts.defineModel(declaration);
    expectError(() => info('Echo'), 'UNKNOWN_MODEL');
    registerModel(Echo);
    expect(ids(localModels(/^Echo$/, { wrappers: true }))).toEqual(['local/Echo']);
    expect(await load('Echo')).toBe(Echo);
  });

  it('keeps bundled packages to themselves', () => {
    const Impostor = mlts.defineModel({ ...declaration, package: { name: 'mlts' } });
    expectError(() => registerModel(Impostor), 'INVALID_DECLARATION', 'ships with mlts');
    expectError(() => registerModel(new Impostor()), 'INVALID_OPTION', 'defineModel');
  });
});
