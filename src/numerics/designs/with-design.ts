import type { ShiftedCsr } from '../arrays/csr.js';
import { DenseDesign } from './dense-design.js';
import type { Design, DesignOptions, DesignProducts } from './design.js';
import { SparseDesign } from './sparse-design.js';
import { StreamedDesign } from './streamed-design.js';
import { ResidentCsr } from '../wasm/resident-csr.js';
import { withWorkspace } from '../wasm/workspace.js';

/** Columns or a sparse matrix. For a table: `sourceOf(X)`. */
export type DesignSource = readonly Float64Array[] | ShiftedCsr;

/** Lends `use` the design of `source`, which is valid until `use` ends. */
export async function withDesign<T>(
  source: DesignSource,
  options: DesignOptions,
  use: (design: Design) => T | Promise<T>,
): Promise<T> {
  if ('starts' in source) {
    return withWorkspace(SparseDesign.size(source), async (workspace) => {
      await workspace.warm(ResidentCsr.size(source), options.pause);
      return use(new SparseDesign(workspace, source, options));
    });
  }
  const rows = source[0].length;
  return withWorkspace(DenseDesign.size(rows, source.length), async (workspace) => {
    await workspace.warm(DenseDesign.firstSize(rows, source.length), options.pause);
    return use(new DenseDesign(workspace, source, options));
  });
}

/** As {@link withDesign}, for a solver that needs only products. Tall columns are not copied. */
export function withDesignProducts<T>(
  source: DesignSource,
  options: DesignOptions,
  use: (design: DesignProducts) => T | Promise<T>,
): Promise<T> {
  if ('starts' in source || options.standardize || !StreamedDesign.suits(source)) {
    return withDesign(source, options, use);
  }
  return withWorkspace(StreamedDesign.size(source.length), async (workspace) => {
    const design = new StreamedDesign(workspace, source);
    await options.pause?.();
    if (options.center) {
      design.center(options.weights);
      await options.pause?.();
    }
    return use(design);
  });
}
