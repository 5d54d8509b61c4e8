import { formatList } from './format.js';

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(substitution, above[j] + 1, row[j - 1] + 1));
    }
    above = row;
  }
  return above[b.length];
}

function simplify(name: string): string {
  return name.slice(0, 80).toLowerCase().replace(/[_\s]/g, '');
}

function closest(name: string, known: readonly string[]): string | undefined {
  const wanted = simplify(name);
  let best: string | undefined;
  let bestDistance = Math.floor(wanted.length / 3) + 1;
  for (const candidate of known) {
    const distance = editDistance(wanted, simplify(candidate));
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

/** The sentence that follows "no such name": the likely spelling, or else the `nouns` there are. */
export function suggest(name: string, known: readonly string[], nouns: string): string {
  const match = closest(String(name), known);
  if (match !== undefined) {
    return `Did you mean '${match}'?`;
  }
  if (known.length === 0) {
    return `There are no ${nouns}.`;
  }
  return `The ${nouns} are ${formatList(known, undefined, 20)}.`;
}
