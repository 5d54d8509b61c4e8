import { createHash } from 'node:crypto';
import * as mlts from 'mlts';
import { htmlReport } from 'mlts/plot';
import { describe, expect, it } from 'vitest';
import { pack } from '../../src/support/packing.js';
import { expectRejection } from '../helpers/expect.js';
import { markedUpData, MARKUP, parse, texts } from './helpers.js';

const { machine, DecisionTreeClassifier, DecisionTreeRegressor } = mlts;
const options = {
  acceleration: 'serial',
  resampling: new mlts.CV({ nFolds: 3, shuffle: true }),
} as const;
const { X, y } = markedUpData();
const numbers = mlts.makeRegression({ n: 60, p: 2 });
const summaryOf = (html: string) => texts(html, 'section')[0];

describe('of a comparison', () => {
  it('sums up, ranks, lists failures, and keeps all text as text', async () => {
    const broken = mlts.pipeline(() => {
      throw new Error(`d${MARKUP}`);
    }, new DecisionTreeClassifier());
    const models = {
      guess: new mlts.ConstantClassifier(),
      broken,
      [MARKUP]: new DecisionTreeClassifier({ maxDepth: 1 }),
    };
    const comparison = await mlts.compare(models, X, y, { ...options, measure: mlts.accuracy });
    const html = await htmlReport(comparison, { title: MARKUP, target: MARKUP, notes: [MARKUP] });
    expect(html).not.toMatch(/<img|<!--/);
    expect(html.match(/<\/script/g)).toHaveLength(1);
    expect(texts(html, 'h1')).toEqual([MARKUP]);
    expect(texts(html, 'li')).toEqual([MARKUP, `broken: Pipeline failed to train: d${MARKUP}`]);
    expect(summaryOf(html)).toContain(`${MARKUP} did best`);
    expect(summaryOf(html)).toContain(
      `right class for ${(100 * comparison.best.measurement[0]).toFixed(1)}%`,
    );
    expect(summaryOf(html)).toContain('would be right for 50.0%');
    expect(summaryOf(html)).toContain('clearly ahead of the next, guess');
    expect(texts(html, 'h2')).toEqual([
      'Summary',
      'Ranking',
      'Models that failed',
      `How ${MARKUP} predicts`,
      'Which columns matter',
      'Data',
    ]);
  });

  it('calls a tie chance, and survives when all fail', async () => {
    const twins = [new DecisionTreeRegressor(), new DecisionTreeRegressor()];
    const tie = await htmlReport(await mlts.compare(twins, numbers.X, numbers.y, options));
    expect(summaryOf(tie)).toContain(
      'lead over DecisionTreeRegressor 2 is small enough to be chance',
    );
    expect(
      summaryOf(
        await htmlReport(await mlts.compare(twins, X, y, { ...options, measure: mlts.accuracy })),
      ),
    ).toContain('Every model failed');
  });
});

describe('of an evaluation', () => {
  it('pools the held-out errors, under a policy that allows only its own code', async () => {
    const evaluation = await mlts.evaluate(new DecisionTreeRegressor(), numbers.X, numbers.y, {
      ...options,
      measure: mlts.mae,
    });
    const html = await htmlReport(evaluation);
    expect(summaryOf(html)).toContain(
      `off by ${Number(evaluation.measurement[0].toPrecision(3))} on average`,
    );
    const [style, script] = ['style', 'script'].map((name) =>
      createHash('sha256').update(texts(html, name)[0]).digest('base64'),
    );
    expect(parse(html).querySelector('[http-equiv]').getAttribute('content')).toBe(
      `default-src 'none'; style-src 'sha256-${style}'; script-src 'sha256-${script}'; base-uri 'none'; form-action 'none'`,
    );
    expect(html).not.toMatch(/ (style|src|href)=/);
  });

  it("scores a detector against the target's own labels", async () => {
    const size = Float64Array.from({ length: 60 }, (_, i) => (i % 10 ? (i % 7) / 7 : 50 * (i + 1)));
    const isOdd = Array.from(size, (value) => value > 1);
    const evaluation = await mlts.evaluate(new mlts.IForestDetector(), { size }, isOdd, options);
    const html = await htmlReport(evaluation);
    expect(summaryOf(html)).toContain('Always answering “false” would be right for 90.0%');
    expect(texts(html)).toContain('ROC curve for “true”');
  });

  it('keeps its data and predictions out of what is packed', async () => {
    const evaluation = await mlts.evaluate(
      new DecisionTreeRegressor(),
      numbers.X,
      numbers.y,
      options,
    );
    expect(evaluation.state.outOfFold.predictions).toHaveLength(3);
    expect(JSON.stringify(pack(evaluation))).toContain('folds');
    expect(JSON.stringify(pack(evaluation))).not.toMatch(/outOfFold|predictions/);
  });
});

describe('of a machine', () => {
  const model = mlts.pipeline(new mlts.ContinuousEncoder(), new DecisionTreeClassifier());

  it('holds the output of every step, unless values are to stay out', async () => {
    const mach = await machine(model, X, y).fit();
    const html = await htmlReport(mach);
    expect(texts(html, '#node-0 td')).toContain(`b${MARKUP}`);
    expect(texts(html, '#node-1 th')).toContain('group__plain');
    expect(texts(html, '#node-2 th')).toContain(`P('"no"')`);
    expect(html).not.toMatch(/<img|<!--/);
    expect(texts(await htmlReport(mach, { showValues: false }), 'td')).not.toContain(`b${MARKUP}`);
  });

  it('needs data to open the steps of a loaded machine', async () => {
    const loaded = await mlts.deserialize(await mlts.serialize(await machine(model, X, y).fit()));
    expect(texts(await htmlReport(loaded), 'td')).toContain('multiclass');
    expect(texts(await htmlReport(loaded, { data: X }), '#node-1 p')).toEqual([
      'It gives 60 rows × 3 columns.',
    ]);
    await expectRejection(htmlReport(loaded, { data: X.drop('group') }), 'UNKNOWN_COLUMN');
  });

  it('opens the network of a composite, and the search of a tuned model', async () => {
    const Scaled = mlts.defineComposite({
      name: 'Scaled',
      kind: 'deterministic',
      doc: 'Scales, then predicts.',
      params: { maxDepth: mlts.param.integer({ default: 1, doc: 'Depth.' }) },
      input: mlts.tableOf(mlts.Continuous),
      target: mlts.vectorOf(mlts.Continuous),
      network({ maxDepth }, sources) {
        const scaled = machine(new mlts.Standardizer(), sources.X).transform(sources.X);
        return {
          predict: machine(new DecisionTreeRegressor({ maxDepth }), scaled, sources.y).predict(
            scaled,
          ),
        };
      },
    });
    const inner = new Scaled();
    const tuned = new mlts.TunedModel({
      model: inner,
      tuning: new mlts.Grid(),
      range: mlts.range(inner, 'maxDepth', { values: [1, 3] }),
    });
    const mach = await machine(tuned, numbers.X, numbers.y).fit();
    const html = await htmlReport(mach);
    expect(texts(html, '.panels > div > h3:first-child')).toEqual([
      'Data',
      'Standardizer (transform)',
      'DecisionTreeRegressor (predict)',
      'TunedModel (Scaled)',
    ]);
    expect(texts(html, '#node-1 td').slice(4, 6)).toEqual(['0', '1']);
    expect(html).toContain(
      `The best of 2 candidates: maxDepth = ${mach.report().bestModel.maxDepth}.`,
    );
  });

  it('says what a node holds that is no table, or why it has no value', async () => {
    const failing = mlts.node(() => {
      throw new Error(MARKUP);
    }, mlts.source(7));
    expect(texts(await htmlReport(failing), '.panels p')).toEqual([
      'It gives 7.',
      `Its output could not be computed: ${MARKUP}`,
    ]);
  });

  it('refuses an untrained machine and wrong options', async () => {
    const mach = machine(model, X, y);
    await expectRejection(htmlReport(mach), 'NOT_FITTED');
    await expectRejection(htmlReport(mach, { notes: 'one' }), 'INVALID_OPTION', /notes/);
    await expectRejection(htmlReport(mlts.source(1), { data: X }), 'INVALID_OPTION', /data/);
  });
});
