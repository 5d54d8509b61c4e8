import { param, type Rule, type Values } from '../../core/param.js';
import { aString, either, listOf } from '../../core/rules.js';

const english: Rule<'english'> = {
  type: "'english'",
  accepts: (value): value is 'english' => value === 'english',
};

const aPattern: Rule<string> = {
  type: 'the source of a regular expression that is valid with the u flag',
  accepts(value): value is string {
    try {
      return typeof value === 'string' && new RegExp(value, 'u').unicode;
    } catch {
      return false;
    }
  },
};

const aFrequency: Rule<number> = {
  type: 'a share from 0 to 1, or a whole number',
  accepts: (value): value is number =>
    typeof value === 'number' && value >= 0 && (value < 1 || Number.isInteger(value)),
};

/** The options of all text transformers. */
export const TEXT_PARAMS = {
  lowercase: param.boolean({ doc: 'Whether text is put in lower case first.', default: true }),
  tokenPattern: param.of(aPattern, {
    doc: 'What a token is. By default a run of letters, digits and underscores in any script.',
    default: null,
  }),
  stopWords: param.of(either(english, listOf(aString)), {
    doc: 'Words to leave out, before n-grams are formed.',
    default: [],
  }),
  minNgram: param.integer({ doc: 'The fewest tokens in a term.', default: 1, min: 1 }),
  maxNgram: param.integer({
    doc: 'The most tokens in a term.',
    default: 1,
    min: 1,
    tune: { values: [1, 2] },
  }),
  minDocFreq: param.of(aFrequency, {
    doc: 'Terms in fewer documents are left out: a number of them, or below 1 a share.',
    default: 1,
    tune: { values: [1, 2, 5] },
  }),
  maxDocFreq: param.of(aFrequency, {
    doc: 'Terms in more documents are left out: a share of them, or above 1 a number.',
    default: 1,
  }),
  maxTerms: param.integer({
    doc: 'The most terms for one text column. The commonest are kept.',
    default: Infinity,
    min: 1,
  }),
};

/** The options of all text transformers. */
export type TextOptions = Values<typeof TEXT_PARAMS>;

/** What is wrong with options that are each valid alone. */
export function textOptionsProblem({ minNgram, maxNgram }: TextOptions): string | undefined {
  return minNgram > maxNgram
    ? `minNgram is ${minNgram}, but it cannot exceed maxNgram, which is ${maxNgram}. Raise maxNgram.`
    : undefined;
}
