// The matrix product that bounds the large dense fits. It is not public, so it comes from the built files.
import { pathToFileURL } from 'node:url';
import type { Request } from '../protocol.js';
import type { Work } from './work.js';

export async function product({ rows }: Request): Promise<Work> {
  const file = pathToFileURL('dist/src/numerics/linear-algebra/large-products.js');
  const { largeProduct } = await import(file.href);
  const a = { rows, columns: rows, data: new Float64Array(rows * rows).map((_, i) => Math.sin(i)) };
  const b = { ...a, data: a.data.slice() };
  return { run: () => largeProduct(a, b, {}) };
}
