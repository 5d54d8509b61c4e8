import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { dot, scale } from '../../numerics/arrays/vector.js';
import type { Weighting } from './assemble.js';
import { TEXT_PARAMS } from './options.js';
import { TEXT_TRANSFORMER, textOperations } from './vectorizer.js';

const TAKES =
  'It takes a vector of text, or a table, whose text columns it replaces and whose numbers it ' +
  'carries along; put OneHotEncoder before it for categorical columns. The output is a sparse table.';

const COUNT_PARAMS = {
  ...TEXT_PARAMS,
  binary: param.boolean({ doc: 'Whether every count above 0 becomes 1.', default: false }),
};

const TFIDF_PARAMS = {
  ...TEXT_PARAMS,
  sublinearTf: param.boolean({
    doc: 'Whether a count c becomes 1 + ln c.',
    default: false,
    tune: { values: [false, true] },
  }),
  smoothIdf: param.boolean({
    doc: 'Whether rarity is worked out as if one more document had every term.',
    default: true,
  }),
  norm: param.choice({
    doc: "The norm in which each document's weights are scaled to 1.",
    values: ['l2', 'l1', 'none'],
    default: 'l2',
  }),
};

const BM25_PARAMS = {
  ...TEXT_PARAMS,
  k1: param.number({
    doc: 'How slowly the weight levels off as a term repeats. At 0, repeats add nothing.',
    default: 1.2,
    min: 0,
    tune: { lower: 0.5, upper: 3 },
  }),
  b: param.number({
    doc: 'How far counts are corrected for the length of the document.',
    default: 0.75,
    min: 0,
    max: 1,
    tune: { lower: 0, upper: 1 },
  }),
};

function counts({ binary }: Values<typeof COUNT_PARAMS>): Weighting {
  return ({ values }) => {
    if (binary) {
      values.fill(1);
    }
  };
}

function tfidf({ sublinearTf, smoothIdf, norm }: Values<typeof TFIDF_PARAMS>): Weighting {
  const extra = Number(smoothIdf);
  return ({ positions, values }, vocabulary) => {
    const { documentCounts, nDocuments } = vocabulary.weighted ?? vocabulary;
    for (let i = 0; i < values.length; i++) {
      const rarity = 1 + Math.log((nDocuments + extra) / (documentCounts[positions[i]] + extra));
      values[i] = rarity * (sublinearTf ? 1 + Math.log(values[i]) : values[i]);
    }
    if (norm !== 'none') {
      scale(1 / (norm === 'l1' ? sum(values) : Math.sqrt(dot(values, values))), values);
    }
  };
}

function bm25({ k1, b }: Values<typeof BM25_PARAMS>): Weighting {
  return ({ positions, values, length }, vocabulary) => {
    const { documentCounts, nDocuments } = vocabulary.weighted ?? vocabulary;
    const halfway = k1 * (1 - b + (b * length) / vocabulary.meanLength);
    for (let i = 0; i < values.length; i++) {
      const rarity = Math.log((nDocuments + 1) / (documentCounts[positions[i]] + 0.5));
      values[i] = (rarity * values[i] * (k1 + 1)) / (values[i] + halfway);
    }
  };
}

/** Turns text into a column of counts for each term. */
export const CountTransformer = defineModel({
  ...TEXT_TRANSFORMER,
  ...textOperations('CountTransformer', counts),
  name: 'CountTransformer',
  doc: `Turns text into a column of counts for each term. ${TAKES}`,
  params: COUNT_PARAMS,
});
/** An instance of {@link CountTransformer}. */
export type CountTransformer = InstanceType<typeof CountTransformer>;

/** Turns text into TF-IDF weights: the count of each term, times its rarity. */
export const TfidfTransformer = defineModel({
  ...TEXT_TRANSFORMER,
  ...textOperations('TfidfTransformer', tfidf),
  name: 'TfidfTransformer',
  doc:
    'Turns text into TF-IDF weights: the count of each term, times its rarity. For a term in d ' +
    `of n training documents that is 1 + ln((n + 1) / (d + 1)). ${TAKES}`,
  params: TFIDF_PARAMS,
});
/** An instance of {@link TfidfTransformer}. */
export type TfidfTransformer = InstanceType<typeof TfidfTransformer>;

/** Turns text into Okapi BM25 weights, which level off as a term repeats. */
export const BM25Transformer = defineModel({
  ...TEXT_TRANSFORMER,
  ...textOperations('BM25Transformer', bm25),
  name: 'BM25Transformer',
  doc:
    'Turns text into Okapi BM25 weights, which level off as a term repeats. A term in d of n ' +
    'training documents, with count c in a document L times the mean length, gets ' +
    `ln((n + 1) / (d + 0.5)) · c (k1 + 1) / (c + k1 (1 − b + b L)). ${TAKES}`,
  params: BM25_PARAMS,
});
/** An instance of {@link BM25Transformer}. */
export type BM25Transformer = InstanceType<typeof BM25Transformer>;
