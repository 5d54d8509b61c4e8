// y(n) = 0.7·y(n−1) + 0.3·y(n−2) on vectors of length 10, one node a term: built and run, deep (the
// last term) and wide (one node sums the even terms).
import { type NetworkNode, node, source } from 'mlts';
import type { Request } from '../protocol.js';
import type { Work } from './work.js';

type Term = number[];

function next(a: Term, b: Term): Term {
  return a.map((value, i) => 0.7 * value + 0.3 * b[i]);
}

function total(terms: Term[]): Term {
  return terms[0].map((_, i) => terms.reduce((sum, term) => sum + term[i], 0));
}

export function network({ kind, rows: n }: Request): Work {
  const run = () => {
    const terms: NetworkNode<Term>[] = [0.5, 1.5].map((value) => source(Array(10).fill(value)));
    for (let k = 2; k <= n; k++) {
      terms.push(node(next, terms[k - 1], terms[k - 2]));
    }
    if (kind === 'deep') {
      return terms[n].value();
    }
    const even = terms.filter((_, k) => k % 2 === 0);
    return node(total, even).value();
  };
  return { run };
}
