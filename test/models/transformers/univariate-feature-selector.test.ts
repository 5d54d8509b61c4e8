import { describe, expect, it } from 'vitest';
import { categorical, machine, UnivariateFeatureSelector } from 'mlts';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { fit, fitTransform, named } from './helpers.js';

const truth = fixture('transformers');
const X = named(truth.X);
const classes = categorical(truth.classes);

async function scoresOf(score, data, y) {
  const { scores } = (await fit(new UnivariateFeatureSelector({ score }), data, y)).report();
  return Object.keys(data).map((name) => scores.find(({ feature }) => feature === name));
}

describe('UnivariateFeatureSelector', () => {
  it.each([
    ['anovaF', classes],
    ['regressionF', truth.y],
    ['chiSquared', classes],
  ])('has the scores and p-values of scikit-learn: %s', async (name, y) => {
    const found = await scoresOf(name, X, y);
    expectClose(
      found.map(({ score }) => score),
      truth[name][0],
    );
    expectClose(
      found.map(({ pValue }) => Math.log(pValue)),
      truth[name][1].map(Math.log),
    );
  });

  it.each([
    ['informationOnClasses', classes],
    ['informationOnNumbers', truth.y],
  ])('has the mutual information of scikit-learn: %s', async (key, y) => {
    const found = await scoresOf('mutualInformation', { ...X, group: categorical(truth.group) }, y);
    expectClose(
      found.map(({ score }) => score),
      truth[key],
    );
  });

  it('keeps the best k or a share, and what it does not score', async () => {
    const kept = async (options) =>
      (
        await fitTransform(
          new UnivariateFeatureSelector(options),
          { ...X, note: truth.y.map(String) },
          classes,
        )
      ).names;
    const [first, second] = [...truth.X.keys()].sort(
      (a, b) => truth.anovaF[0][b] - truth.anovaF[0][a],
    );
    expect(await kept({ k: 1 })).toEqual([`x${first}`, 'note']);
    expect(await kept({ share: 0.5 })).toEqual([...[`x${first}`, `x${second}`].sort(), 'note']);
    expect(await kept({})).toHaveLength(5);
  });

  it('scores constant, perfect and incomplete columns', async () => {
    const data = {
      flat: [0.1, 0.1, 0.1, 0.1, 0.1],
      exact: [0, 0, 5, 5, 5],
      gaps: [1, 3, 5, 7, null],
    };
    const [flat, exact, gaps] = await scoresOf('auto', data, categorical([...'aabbb']));
    expect(flat).toMatchObject({ score: 0, pValue: 1 });
    expect(exact).toMatchObject({ score: Infinity, pValue: 0 });
    expectClose([gaps.score, gaps.pValue], [8, 1 - Math.sqrt(0.8)]);
  });

  it('refuses data that the score cannot take', async () => {
    const model = new UnivariateFeatureSelector({ score: 'chiSquared' });
    expectError(() => machine(model, X, truth.y), 'SCITYPE_MISMATCH');
    await expectRejection(fit(model, { y: truth.y }, classes), 'INVALID_DATA', /'y'/, /negative/);
  });
});
