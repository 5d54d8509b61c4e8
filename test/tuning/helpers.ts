import {
  Continuous,
  defineMeasure,
  defineModel,
  Infinite,
  machine,
  param,
  tableOf,
  TunedModel,
  vectorOf,
} from 'mlts';

/** The prediction itself, so that a model can state its own loss. */
export const stated = defineMeasure({
  name: 'stated',
  doc: 'The prediction.',
  orientation: 'loss',
  predictionKind: 'point',
  target: vectorOf(Continuous),
  perRow: (yhat) => yhat,
});

export const X = { x: Float64Array.from({ length: 12 }, (_, i) => i) };
export const y = new Float64Array(12);

/** A model that predicts `loss(model, X)`, and lists its fits. */
export function probe(loss = (model, _X?) => (model.a - 0.3) ** 2 + model.b) {
  const fits = [];
  const number = param.number({ default: 0, doc: 'A coordinate.' });
  const Probe = defineModel({
    name: 'Probe',
    kind: 'deterministic',
    doc: 'States its loss.',
    params: {
      ...{ a: number, b: number, c: number, d: number, e: number, f: number },
      k: param.integer({ default: 27, min: 1, doc: 'Iterations.' }),
      colour: param.string({ default: 'red', doc: 'A name.' }),
    },
    validate: ({ colour }) => (colour === 'plaid' ? 'plaid is no colour.' : undefined),
    iterationParameter: 'k',
    input: tableOf(Infinite),
    target: vectorOf(Continuous),
    fit(model, data) {
      fits.push({ ...model, rows: Array.from(data.X.column('x', Continuous)) });
      return { fitted: { loss: loss(model, data.X) }, report: { nRows: data.X.nRows } };
    },
    predict: (fitted, data) => new Float64Array(data.nRows).fill(fitted.loss),
  });
  return { model: new Probe(), fits };
}

/** An unfitted machine that tunes on the small data by the stated loss. */
export function tuner(options) {
  return machine(new TunedModel({ measure: stated, trainBest: false, ...options }), X, y);
}

/** The report of such a machine. */
export async function search(options) {
  return (await tuner(options).fit()).report();
}

/** The values that a search tried for one option. */
export async function tried(options, path) {
  return (await search(options)).history.map(({ params }) => params[path]);
}
