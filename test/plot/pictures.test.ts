import fc from 'fast-check';
import * as mlts from 'mlts';
import * as plot from 'mlts/plot';
import { describe, expect, it } from 'vitest';
import { layOut } from '../../src/plot/layout.js';
import { expectClose, expectRejection } from '../helpers/expect.js';
import { lines, markedUpData, MARKUP, parse, texts } from './helpers.js';

const { categorical, machine, DecisionTreeClassifier } = mlts;
const serial = { acceleration: 'serial' } as const;
const words = (svg: string) => texts(svg).join(' ');
const count = (svg: string, selector: string) => parse(svg).querySelectorAll(selector).length;

function scored(p: number[], truth: number[]) {
  const yhat = mlts.univariateFinite(
    [0, 1],
    p.map((own) => [1 - own, own]),
    { ordered: true },
  );
  return [yhat, categorical(truth, { ordered: true })] as const;
}

const SMALL = scored([0.1, 0.4, 0.35, 0.8], [0, 0, 1, 1]);
const iris = mlts.loadIris();

describe('curves', () => {
  it('puts the points of a ROC curve where they belong, and gives its area', async () => {
    const svg = await plot.plotRoc(mlts.rocCurve(...SMALL));
    const [[[left, bottom], [right, top]], curve] = lines(svg);
    expectClose(
      curve.map(([x]) => (x - left) / (right - left)),
      [0, 0, 0.5, 0.5, 1],
      1e-3,
    );
    expectClose(
      curve.map(([, y]) => (bottom - y) / (bottom - top)),
      [0, 0.5, 0.5, 1, 1],
      1e-3,
    );
    expect(texts(svg)).toEqual(expect.arrayContaining(['ROC curve', 'AUC 0.750']));
    expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"/);
  });

  it('names several curves, and says when some are left out', async () => {
    const curve = mlts.precisionRecallCurve(...SMALL);
    const svg = await plot.plotPrecisionRecall(
      Object.fromEntries([...'abcdefghi'].map((name) => [name, curve])),
    );
    expect(lines(svg)).toHaveLength(8);
    expect(texts(svg)).toContain('h: average precision 0.833');
    expect(words(svg)).toContain('first 8 of 9 curves');
  });

  it('thins a long curve, but takes its area from every point', async () => {
    const p = Array.from({ length: 8000 }, (_, i) => i / 8000);
    const pair = scored(
      p,
      p.map((own, i) => Number((i * 0.618) % 1 < own)),
    );
    const svg = await plot.plotRoc(mlts.rocCurve(...pair));
    expect(lines(svg)[1].length).toBeLessThan(1003);
    expect(words(svg)).toContain(`AUC ${mlts.auc(...pair).toFixed(3)}`);
    expect(words(svg)).toContain('Thinned');
  });

  it('draws one dot for each bin of a calibration curve', async () => {
    const svg = await plot.plotCalibration(mlts.calibrationCurve(...SMALL, { nBins: 2 }));
    expect(count(svg, 'circle')).toBe(2);
  });
});

it('lays a confusion matrix out with predictions down and the truth across', async () => {
  const matrix = mlts.confusionMatrix(categorical([...'aaaaaab']), categorical([...'aabbbbb']));
  const cells = [
    ...parse(await plot.plotConfusionMatrix(matrix)).querySelectorAll('[aria-label=text] text'),
  ];
  const place = (cell) =>
    cell
      .getAttribute('transform')
      .match(/[\d.]+/g)
      .map(Number);
  cells.sort((a, b) => place(a)[1] - place(b)[1] || place(a)[0] - place(b)[0]);
  expect(cells.map((cell) => cell.textContent)).toEqual(['2', '4', '0', '1']);
});

it('keeps the largest error among thinned residuals, and counts missing rows', async () => {
  const yhat = Float64Array.from({ length: 2500 }, (_, i) => i / 2500);
  const y = yhat.map((value, i) => (i === 7 ? NaN : value + (i === 1234 ? 900 : 0)));
  const svg = await plot.plotResiduals(yhat, y);
  expect(svg.match(/<circle/g)).toHaveLength(2000);
  expect(svg).toContain('>800<');
  expect(svg).toContain('left out: 1 row');
});

it('shows the largest importances first', async () => {
  const entries = [1, 3, -1, 2].map((importance) => ({ feature: `f${importance}`, importance }));
  const svg = await plot.plotImportances(Object.freeze(entries), { maxFeatures: 3 });
  expect(texts(svg, '[aria-label="y-axis tick label"] text')).toEqual(['f3', 'f2', 'f1']);
  expect(words(svg)).toContain('largest 3 of 4 features');
});

it('draws dots, not lines, along values that have no distances', async () => {
  const model = new DecisionTreeClassifier();
  const range = mlts.range(model, 'maxDepth', { values: [1, Infinity] });
  const curve = await mlts.learningCurve(model, iris.X, iris.y, { range, ...serial });
  const svg = await plot.plotLearningCurve(curve);
  expect(texts(svg, '[aria-label="x-axis tick label"] text')).toEqual(['1', 'Infinity']);
  expect([lines(svg).length, count(svg, 'circle')]).toEqual([0, 4]);
});

it('draws learning curves and searches', async () => {
  const model = new DecisionTreeClassifier();
  const range = mlts.range(model, 'maxDepth', { values: [1, 2, 3] });
  const options = {
    range,
    measure: mlts.accuracy,
    resampling: new mlts.CV({ nFolds: 2, shuffle: true }),
  };
  const curve = await plot.plotLearningCurve(
    await mlts.learningCurve(model, iris.X, iris.y, { ...options, ...serial }),
  );
  expect(lines(curve).map((line) => line.length)).toEqual([3, 3]);
  expect(texts(curve, '[aria-label="x-axis tick label"] text')).toEqual(['1', '2', '3']);
  const tuned = await machine(new mlts.TunedModel({ model, ...options }), iris.X, iris.y).fit(
    serial,
  );
  const { history, bestHistoryEntry } = tuned.report();
  const search = await plot.plotTuningHistory(history, { parameter: 'maxDepth' });
  expect(texts(search)).toContain(
    `Best: ${Number(bestHistoryEntry.measurement[0].toPrecision(4))}`,
  );
  await expectRejection(
    plot.plotTuningHistory(history, { parameter: 'depth' }),
    'INVALID_OPTION',
    /maxDepth/,
  );
});

it('draws a partial dependence for each class, and asks which for two features', async () => {
  const mach = await machine(new DecisionTreeClassifier(), iris.X, iris.y).fit();
  const [, , first, second] = iris.X.names;
  const options = { resolution: 4, ...serial };
  expect(
    lines(
      await plot.plotPartialDependence(await mlts.partialDependence(mach, iris.X, first, options)),
    ),
  ).toHaveLength(3);
  const pair = await mlts.partialDependence(mach, iris.X, [first, second], options);
  await expectRejection(plot.plotPartialDependence(pair), 'INVALID_OPTION', /level/);
  expect(
    count(await plot.plotPartialDependence(pair, { level: 'setosa' }), '[aria-label=cell] rect'),
  ).toBe(16);
});

it('draws a tree in the words that it prints, and marks a cut', async () => {
  const { tree } = (
    await machine(new DecisionTreeClassifier(), iris.X, iris.y).fit()
  ).fittedParams();
  const svg = await plot.plotTree(tree, { maxDepth: 1 });
  const printed = tree.toString({ maxDepth: 1 }).split('\n').slice(1);
  const boxes = printed.map((line) => line.slice(3).replace(' → ', '\n').replace(' …', ''));
  expect(texts(svg, 'title').slice(0, 2)).toEqual(boxes);
  expect(words(svg)).toContain(`${tree.nLeaves} leaves`);
  expect(count(await plot.plotTree(tree, { maxDepth: Infinity }), '.box')).toBe(
    2 * tree.nLeaves - 1,
  );
});

describe('graphs', () => {
  const headings = (svg: string) => texts(svg, 'title').map((text) => text.split('\n')[0]);

  it('opens a pipeline inside a stack', async () => {
    const near = mlts.pipeline(new mlts.Standardizer(), new mlts.KNNClassifier());
    const stack = new mlts.Stack({
      metalearner: new mlts.LogisticClassifier(),
      near,
      tree: new DecisionTreeClassifier(),
    });
    expect(headings(await plot.plotGraph(stack))).toEqual([
      'Data',
      'Standardizer',
      'KNNClassifier',
      'DecisionTreeClassifier',
      'Stack',
    ]);
  });

  it('dashes what only training uses, and cuts a long network', async () => {
    const X = mlts.source(iris.X);
    const svg = await plot.plotGraph(machine(new DecisionTreeClassifier(), X, mlts.source(iris.y)));
    expect(count(svg, '[stroke-dasharray]')).toBe(1);
    const chain = Array.from({ length: 5000 }).reduce(
      (last) => mlts.node((value) => value, last),
      X,
    );
    expect(words(await plot.plotGraph(chain))).toContain('last 60 of 5,001 nodes');
  });

  it('leads every edge down, and lets no boxes overlap', () => {
    const box = fc.nat(9);
    const check = (pairs: number[][]) => {
      const edges = pairs.filter(([from, to]) => from < to).map(([from, to]) => ({ from, to }));
      const { boxes, routes } = layOut(
        Array.from({ length: 10 }, (_, i) => 50 + 10 * i),
        edges,
      );
      const places = [...new Set([...boxes, ...routes.flat()])];
      const overlaps = (a, b) =>
        a !== b && a.layer === b.layer && Math.abs(a.x - b.x) < (a.width + b.width) / 2;
      return (
        edges.every(({ from, to }) => boxes[from].layer < boxes[to].layer) &&
        !places.some((a) => places.some((b) => overlaps(a, b)))
      );
    };
    fc.assert(fc.property(fc.array(fc.tuple(box, box), { maxLength: 25 }), check), {
      seed: 1,
      numRuns: 50,
    });
  });
});

it('keeps markup as text, and replaces what XML cannot hold', async () => {
  const { X, y } = markedUpData();
  const mach = await machine(new DecisionTreeClassifier(), X, y).fit();
  const options = { title: `${MARKUP}\0\ud800` };
  const svgs = [
    await plot.plotRoc({ [MARKUP]: mlts.rocCurve(mach.predict(X), y) }, options),
    await plot.plotConfusionMatrix(mlts.confusionMatrix(y, y), options),
    await plot.plotImportances(mach.featureImportances(), options),
    await plot.plotPartialDependence(
      await mlts.partialDependence(mach, X, 'group', serial),
      options,
    ),
    await plot.plotTree(mach.fittedParams().tree, options),
  ];
  for (const svg of svgs) {
    expect(svg).not.toMatch(/<img|<\/script|<!--|&(?!#\d+;)/);
    expect(parse(svg).querySelector('svg').getAttribute('aria-label')).toBe(
      `${MARKUP}\ufffd\ufffd`,
    );
  }
});

it('refuses the wrong result and wrong options', async () => {
  const roc = mlts.rocCurve(...SMALL);
  for (const [name, draw] of Object.entries(plot).filter(([name]) => name !== 'plotResiduals')) {
    await expectRejection(draw(null), 'INVALID_OPTION', new RegExp(name));
  }
  await expectRejection(plot.plotPrecisionRecall(roc), 'INVALID_OPTION', /precisionRecallCurve/);
  await expectRejection(plot.plotRoc(roc, { titel: '' }), 'INVALID_OPTION', /title/);
  await expectRejection(plot.plotRoc(roc, { width: 10 }), 'INVALID_OPTION', /320/);
  await expectRejection(plot.plotResiduals([1.5], [1.5, 2]), 'LENGTH_MISMATCH');
  await expectRejection(
    plot.plotResiduals(iris.y, iris.y),
    'SCITYPE_MISMATCH',
    /plotConfusionMatrix/,
  );
});
