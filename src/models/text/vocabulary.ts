import type { FitContext } from '../../core/context.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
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
}

/** A document as the position of each of its terms in a vocabulary, or −1 for one that is not in it. */
export type Document = Int32Array;

/** A `Map` holds no more. */
const MAX_DISTINCT_TERMS = 2 ** 24;
const DOCUMENTS_PER_SLICE = 16;

/** Numbers terms as they come, and counts them. */
class Census {
  readonly terms: string[] = [];
  readonly documentCounts: number[] = [];
  readonly totals: number[] = [];
  nDocuments = 0;
  nTerms = 0;
  readonly #ids = new Map<string, number>();
  readonly #lastSeen: number[] = [];

  add(terms: readonly string[], place: string): Document {
    const document = new Int32Array(terms.length);
    for (let i = 0; i < terms.length; i++) {
      const id = this.#ids.get(terms[i]) ?? this.#enrol(terms[i], place);
      this.totals[id]++;
      this.documentCounts[id] += Number(this.#lastSeen[id] < this.nDocuments);
      this.#lastSeen[id] = this.nDocuments;
      document[i] = id;
    }
    this.nDocuments++;
    this.nTerms += terms.length;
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
    this.totals.push(0);
    this.documentCounts.push(0);
    this.#lastSeen.push(-1);
    return this.terms.push(term) - 1;
  }
}

/** The numbers of the terms to keep, in the order of the vocabulary. */
function choose(census: Census, { minDocFreq, maxDocFreq, maxTerms }: TextOptions): Int32Array {
  const { terms, totals, documentCounts, nDocuments } = census;
  const isWithinLimits = (count: number): boolean =>
    (minDocFreq < 1 ? count / nDocuments : count) >= minDocFreq &&
    (maxDocFreq <= 1 ? count / nDocuments : count) <= maxDocFreq;
  const byTerm = (a: number, b: number): number => (terms[a] < terms[b] ? -1 : 1);
  const ids = allRows(terms.length).filter((id) => isWithinLimits(documentCounts[id]));
  if (ids.length > maxTerms) {
    ids.sort((a, b) => totals[b] - totals[a] || byTerm(a, b));
  }
  return ids.slice(0, maxTerms).sort(byTerm);
}

/** The vocabulary of `texts`, and the texts as its documents. `place` names the column in errors. */
export async function learnVocabulary(
  texts: readonly (string | null)[],
  analyse: Analyser,
  options: TextOptions,
  place: string,
  context: FitContext,
): Promise<{ vocabulary: Vocabulary; documents: Document[] }> {
  const census = new Census();
  const documents: Document[] = [];
  for (const text of texts) {
    if (documents.push(census.add(analyse(text), place)) % DOCUMENTS_PER_SLICE === 0) {
      await context.pause();
    }
  }
  const kept = choose(census, options);
  const positions = new Int32Array(census.terms.length).fill(-1);
  kept.forEach((id, position) => (positions[id] = position));
  const vocabulary = {
    terms: Array.from(kept, (id) => census.terms[id]),
    documentCounts: gatherIntegers(census.documentCounts, kept),
    nDocuments: texts.length,
    meanLength: census.nTerms / texts.length,
  };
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
