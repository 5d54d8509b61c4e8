// Parts and transposes of the matrices in a workspace, as the kernels take them.

/** Entry (i, j) lies `i * down + j * across` numbers after `address`. */
export interface View {
  readonly address: number;
  readonly rows: number;
  readonly columns: number;
  readonly down: number;
  readonly across: number;
}

/** How a product is added to its result. */
export interface ProductTerms {
  /** A factor on the product. */
  readonly alpha?: number;
  /** The address of a weight for each term of the sums, or 0 for none. */
  readonly weights?: number;
  /** Whether the result is wanted only on and above the diagonal. The rest is then left undefined. */
  readonly isUpper?: boolean;
}

/** The same numbers, with rows and columns exchanged. */
export function transposed({ address, rows, columns, down, across }: View): View {
  return { address, rows: columns, columns: rows, down: across, across: down };
}

/** Up to `rows` × `columns` entries from (row, column); by default all the rest. */
export function subview(
  view: View,
  row: number,
  column: number,
  rows = view.rows,
  columns = view.columns,
): View {
  const { down, across } = view;
  return {
    address: view.address + 8 * (row * down + column * across),
    rows: Math.min(rows, view.rows - row),
    columns: Math.min(columns, view.columns - column),
    down,
    across,
  };
}
