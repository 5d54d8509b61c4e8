// y(n) = 0.7·y(n−1) + 0.3·y(n−2) on vectors of length 10, one node a term: built and run, deep (the
// last term) and wide (one node sums the even terms). Each size runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { type NetworkNode, node, source } from 'mlts';

type Term = number[];

function next(a: Term, b: Term): Term {
  return a.map((value, i) => 0.7 * value + 0.3 * b[i]);
}

function total(terms: Term[]): Term {
  return terms[0].map((_, i) => terms.reduce((sum, term) => sum + term[i], 0));
}

function seconds(shape: string, n: number): number {
  const start = performance.now();
  const terms: NetworkNode<Term>[] = [0.5, 1.5].map((value) => source(Array(10).fill(value)));
  for (let k = 2; k <= n; k++) {
    terms.push(node(next, terms[k - 1], terms[k - 2]));
  }
  const root =
    shape === 'deep'
      ? terms[n]
      : node(
          total,
          terms.filter((_, k) => k % 2 === 0),
        );
  root.value();
  return (performance.now() - start) / 1000;
}

function medianOf(command: string, args: string[]): string {
  const times = [1, 2, 3].map(() => Number(execFileSync(command, args, { encoding: 'utf8' })));
  return `${times.sort((a, b) => a - b)[1].toFixed(3)} s`;
}

const [shape, size] = process.argv.slice(2);
if (shape) {
  console.log(seconds(shape, Number(size)));
} else {
  for (const kind of ['deep', 'wide']) {
    console.log(
      `${kind}, Dask, 10000: ${medianOf('/usr/bin/python3', ['bench/network.py', kind, '10000'])}`,
    );
    for (const n of ['10000', '500000', '5000000']) {
      const args = [...process.execArgv, process.argv[1], kind, n];
      console.log(`${kind}, mlts, ${n}: ${medianOf(process.execPath, args)}`);
    }
  }
}
