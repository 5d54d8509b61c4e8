// Saved models find their terms by these rules, so a change to them needs a new option.
import type { TextOptions } from './options.js';

/** Articles, pronouns, auxiliaries, prepositions and conjunctions. Negations carry meaning, and stay. */
const ENGLISH_STOP_WORDS = `a an the this that these those some any each such
  i me my we us our you your he him his she her it its they them their who whom whose which what
  am is are was were be been being do does did have has had having will would shall should can could
  may might must about at by for from in into of on onto to with as than
  and or but if so because while when where how then there here also`;

/** Scripts that put no space between words. Each of their letters is a token. */
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => `\\p{Script=${script}}`)
  .join('');
const WORD = `(?=[\\p{L}\\p{N}])[${UNSPACED}]\\p{M}*|(?:(?![${UNSPACED}])[\\p{L}\\p{N}_]\\p{M}*)+`;
/** The same for plain ASCII, and several times quicker. */
const ASCII_WORD = /\w+/g;
const BEYOND_ASCII = /[\u0080-\uffff]/;

/** Gives the terms of a document, each as often as it occurs. */
export type Analyser = (text: string | null) => string[];

function tokeniser({ lowercase, tokenPattern }: TextOptions): (text: string) => string[] {
  const pattern = new RegExp(tokenPattern ?? WORD, 'gu');
  return (text) => {
    const isAscii = !BEYOND_ASCII.test(text);
    const normal = isAscii ? text : text.normalize('NFKC');
    const folded = lowercase ? normal.toLowerCase() : normal;
    return folded.match(isAscii && tokenPattern === null ? ASCII_WORD : pattern) ?? [];
  };
}

function ngrams(tokens: string[], { minNgram, maxNgram }: TextOptions): string[] {
  const terms: string[] = [];
  for (let first = 0; first < tokens.length; first++) {
    let term = '';
    for (let n = 1; n <= maxNgram && first + n <= tokens.length; n++) {
      term = n === 1 ? tokens[first] : `${term} ${tokens[first + n - 1]}`;
      if (n >= minNgram) {
        terms.push(term);
      }
    }
  }
  return terms;
}

/** The analyser of these options. Missing text is an empty document. */
export function analyserOf(options: TextOptions): Analyser {
  const { stopWords } = options;
  const tokensOf = tokeniser(options);
  const words = stopWords === 'english' ? ENGLISH_STOP_WORDS.split(/\s+/) : stopWords;
  const dropped = new Set(['', ...words.flatMap(tokensOf)]);
  return (text) => {
    const tokens = tokensOf(text ?? '').filter((token) => !dropped.has(token));
    return options.maxNgram === 1 ? tokens : ngrams(tokens, options);
  };
}
