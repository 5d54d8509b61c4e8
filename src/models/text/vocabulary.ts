import type { FitContext } from '../../core/context.js';
import { allRows, gatherIntegers, gatherNumbers } from '../../data/rows/rows.js';
import { reaches } from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import type { TextOptions } from './options.js';
import type { Analyser } from './terms.js';

/** What training learned of one text column. */
export interface Vocabulary {
  /** In the order of their UTF-16 code units, which no locale affects. */
  readonly terms: readonly string[];
  /** By term: how many training documents have it. */
  readonly documentCounts: Int32Array;
  readonly nDocuments: number;
  /** The mean number of terms in a training document, kept or not. */
  readonly meanLength: number;
  /** If training had weights: the two counts by weight, which are then the ones in use. */
  readonly weighted?: { readonly documentCounts: Float64Array; readonly nDocuments: number };
}

/** Training texts, and how many documents each stands for. */
export interface Corpus {
  readonly texts: readonly (string | null)[];
  readonly weights: Float64Array | undefined;
}

/** A document as the position of each of its terms in a vocabulary, or −1 for one that is not in it. */
export type Document = Int32Array;

/** A `Map` holds no more. */
const MAX_DISTINCT_TERMS = 2 ** 24;
const DOCUMENTS_PER_SLICE = 16;

/** Numbers terms as they come. */
class Lexicon {
  readonly terms: string[] = [];
  readonly #ids = new Map<string, number>();

  add(terms: readonly string[], place: string): Document {
    const document = new Int32Array(terms.length);
    for (let i = 0; i < terms.length; i++) {
      document[i] = this.#ids.get(terms[i]) ?? this.#enrol(terms[i], place);
    }
    return document;
  }

  #enrol(term: string, place: string): number {
    if (this.terms.length === MAX_DISTINCT_TERMS) {
      const message =
        `${place} has more than ${plural(MAX_DISTINCT_TERMS, 'different term')}, which is the ` +
        `limit. Lower maxNgram, or train on fewer documents.`;
      throw new MltsError('LIMIT_EXCEEDED', message);
    }
    this.#ids.set(term, this.terms.length);
    return this.terms.push(term) - 1;
  }
}

/** How often each term occurs, and in how many documents. */
interface Census {
  readonly terms: readonly string[];
  readonly totals: Float64Array;
  readonly documentCounts: Float64Array;
  readonly nDocuments: number;
  readonly nTerms: number;
}

function censusOf(
  { terms }: Lexicon,
  documents: readonly Document[],
  weights?: Float64Array,
): Census {
  const totals = new Float64Array(terms.length);
  const documentCounts = new Float64Array(terms.length);
  const lastSeen = new Int32Array(terms.length).fill(-1);
  let nDocuments = 0;
  let nTerms = 0;
  for (let row = 0; row < documents.length; row++) {
    const document = documents[row];
    const weight = weights ? weights[row] : 1;
    for (let i = 0; i < document.length; i++) {
      const id = document[i];
      totals[id] += weight;
      documentCounts[id] += lastSeen[id] < row ? weight : 0;
      lastSeen[id] = row;
    }
    nDocuments += weight;
    nTerms += weight * document.length;
  }
  return { terms, totals, documentCounts, nDocuments, nTerms };
}

/** The numbers of the terms to keep, in the order of the vocabulary. */
function choose(census: Census, { minDocFreq, maxDocFreq, maxTerms }: TextOptions): Int32Array {
  const { terms, totals, documentCounts, nDocuments } = census;
  const isWithinLimits = (count: number): boolean =>
    reaches(count, nDocuments, minDocFreq) &&
    (maxDocFreq <= 1 ? count / nDocuments : count) <= maxDocFreq;
  const byTerm = (a: number, b: number): number => (terms[a] < terms[b] ? -1 : 1);
  const ids = allRows(terms.length).filter((id) => isWithinLimits(documentCounts[id]));
  if (ids.length > maxTerms) {
    ids.sort((a, b) => totals[b] - totals[a] || byTerm(a, b));
  }
  return ids.slice(0, maxTerms).sort(byTerm);
}

function vocabularyOf(kept: Int32Array, ofRows: Census, byWeight: Census | undefined): Vocabulary {
  const { nTerms, nDocuments } = byWeight ?? ofRows;
  return {
    terms: Array.from(kept, (id) => ofRows.terms[id]),
    documentCounts: gatherIntegers(ofRows.documentCounts, kept),
    nDocuments: ofRows.nDocuments,
    meanLength: nTerms / nDocuments,
    ...(byWeight && {
      weighted: { documentCounts: gatherNumbers(byWeight.documentCounts, kept), nDocuments },
    }),
  };
}

/** The vocabulary of `texts`, and the texts as its documents. `place` names the column in errors. */
export async function learnVocabulary(
  { texts, weights }: Corpus,
  analyse: Analyser,
  options: TextOptions,
  place: string,
  context: FitContext,
): Promise<{ vocabulary: Vocabulary; documents: Document[] }> {
  const lexicon = new Lexicon();
  const documents: Document[] = [];
  for (const text of texts) {
    if (documents.push(lexicon.add(analyse(text), place)) % DOCUMENTS_PER_SLICE === 0) {
      await context.pause();
    }
  }
  const ofRows = censusOf(lexicon, documents);
  const byWeight = weights && censusOf(lexicon, documents, weights);
  const kept = choose(byWeight ?? ofRows, options);
  const positions = new Int32Array(lexicon.terms.length).fill(-1);
  kept.forEach((id, position) => (positions[id] = position));
  const vocabulary = vocabularyOf(kept, ofRows, byWeight);
  return { vocabulary, documents: documents.map((ids) => gatherIntegers(positions, ids)) };
}

/** What turns new text into a document of `vocabulary`. */
export function readerOf(
  { terms }: Vocabulary,
  analyse: Analyser,
): (text: string | null) => Document {
  const positions = new Map(terms.map((term, position) => [term, position]));
  return (text) => new Int32Array(analyse(text).map((term) => positions.get(term) ?? -1));
}
