// Products with a sparse matrix in compressed rows: 32-bit `starts` and `indices`, and `values`.
// Several vectors are passed as a panel: a matrix of `width` columns, row after row. One pass over
// the sparse matrix then serves them all. A width is 1, or even and at most 12.

function placeAt(places: usize, i: usize): usize {
  return load<usize>(places + (i << 2));
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function addTo(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

function entryAt(x: usize, column: usize): f64 {
  return load<f64>(x + (column << 3));
}

function addEntry(y: usize, column: usize, amount: f64): void {
  store<f64>(y + (column << 3), entryAt(y, column) + amount);
}

/** The product of x with the entries from `first` and before `end`. */
export function sparseDot(first: usize, end: usize, indices: usize, values: usize, x: usize): f64 {
  const last = indices + (end << 2);
  let index = indices + (first << 2);
  let value = values + (first << 3);
  let s0: f64 = 0;
  let s1: f64 = 0;
  for (; index + 16 <= last; index += 16) {
    s0 +=
      load<f64>(value) * entryAt(x, load<usize>(index)) +
      load<f64>(value, 8) * entryAt(x, load<usize>(index, 4));
    s1 +=
      load<f64>(value, 16) * entryAt(x, load<usize>(index, 8)) +
      load<f64>(value, 24) * entryAt(x, load<usize>(index, 12));
    value += 32;
  }
  for (; index < last; index += 4) {
    s0 += load<f64>(value) * entryAt(x, load<usize>(index));
    value += 8;
  }
  return s0 + s1;
}

/** The sums of a row stay in registers. The tests of `width` always go the same way, and so are cheap. */
function multiplyPanel(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  width: usize,
  x: usize,
  y: usize,
): void {
  const stride = width << 3;
  for (let i: usize = 0; i < rows; i++) {
    const end = placeAt(starts, i + 1);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    for (let at = placeAt(starts, i); at < end; at++) {
      const value = v128.load64_splat(values + (at << 3));
      const from = x + placeAt(indices, at) * stride;
      s0 = addProduct(s0, value, v128.load(from));
      if (width > 2) {
        s1 = addProduct(s1, value, v128.load(from, 16));
      }
      if (width > 4) {
        s2 = addProduct(s2, value, v128.load(from, 32));
      }
      if (width > 6) {
        s3 = addProduct(s3, value, v128.load(from, 48));
      }
      if (width > 8) {
        s4 = addProduct(s4, value, v128.load(from, 64));
      }
      if (width > 10) {
        s5 = addProduct(s5, value, v128.load(from, 80));
      }
    }
    const to = y + i * stride;
    v128.store(to, s0);
    if (width > 2) {
      v128.store(to, s1, 16);
    }
    if (width > 4) {
      v128.store(to, s2, 32);
    }
    if (width > 6) {
      v128.store(to, s3, 48);
    }
    if (width > 8) {
      v128.store(to, s4, 64);
    }
    if (width > 10) {
      v128.store(to, s5, 80);
    }
  }
}

/** Y = A X. */
export function sparseMultiply(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  width: usize,
  x: usize,
  y: usize,
): void {
  if (width > 1) {
    multiplyPanel(rows, starts, indices, values, width, x, y);
    return;
  }
  for (let i: usize = 0; i < rows; i++) {
    store<f64>(
      y + (i << 3),
      sparseDot(placeAt(starts, i), placeAt(starts, i + 1), indices, values, x),
    );
  }
}

/** y += factor times the entries from `first` and before `end`. */
export function sparseAxpy(
  first: usize,
  end: usize,
  indices: usize,
  values: usize,
  factor: f64,
  y: usize,
): void {
  const last = indices + (end << 2);
  let index = indices + (first << 2);
  let value = values + (first << 3);
  for (; index + 16 <= last; index += 16) {
    addEntry(y, load<usize>(index), factor * load<f64>(value));
    addEntry(y, load<usize>(index, 4), factor * load<f64>(value, 8));
    addEntry(y, load<usize>(index, 8), factor * load<f64>(value, 16));
    addEntry(y, load<usize>(index, 12), factor * load<f64>(value, 24));
    value += 32;
  }
  for (; index < last; index += 4) {
    addEntry(y, load<usize>(index), factor * load<f64>(value));
    value += 8;
  }
}

function addTransposedPanel(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  width: usize,
  x: usize,
  y: usize,
): void {
  const stride = width << 3;
  for (let i: usize = 0; i < rows; i++) {
    const end = placeAt(starts, i + 1);
    const from = x + i * stride;
    const x0 = v128.load(from);
    const x1 = width > 2 ? v128.load(from, 16) : x0;
    const x2 = width > 4 ? v128.load(from, 32) : x0;
    const x3 = width > 6 ? v128.load(from, 48) : x0;
    const x4 = width > 8 ? v128.load(from, 64) : x0;
    const x5 = width > 10 ? v128.load(from, 80) : x0;
    for (let at = placeAt(starts, i); at < end; at++) {
      const value = v128.load64_splat(values + (at << 3));
      const to = y + placeAt(indices, at) * stride;
      addTo(to, f64x2.mul(value, x0));
      if (width > 2) {
        addTo(to + 16, f64x2.mul(value, x1));
      }
      if (width > 4) {
        addTo(to + 32, f64x2.mul(value, x2));
      }
      if (width > 6) {
        addTo(to + 48, f64x2.mul(value, x3));
      }
      if (width > 8) {
        addTo(to + 64, f64x2.mul(value, x4));
      }
      if (width > 10) {
        addTo(to + 80, f64x2.mul(value, x5));
      }
    }
  }
}

/** Y += Aᵀ X. For one vector, rows at which it is 0 cost nothing. */
export function sparseAddTransposed(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  width: usize,
  x: usize,
  y: usize,
): void {
  if (width > 1) {
    addTransposedPanel(rows, starts, indices, values, width, x, y);
    return;
  }
  for (let i: usize = 0; i < rows; i++) {
    const factor = load<f64>(x + (i << 3));
    if (factor !== 0) {
      sparseAxpy(placeAt(starts, i), placeAt(starts, i + 1), indices, values, factor, y);
    }
  }
}

/** y += Aᵀ r for r = W (A x + constant), and gives Σ r. Each row is read once, and not at all if its weight is 0. */
export function sparseAddGramProduct(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  weights: usize,
  x: usize,
  constant: f64,
  y: usize,
): f64 {
  let total: f64 = 0;
  for (let i: usize = 0; i < rows; i++) {
    const weight = load<f64>(weights + (i << 3));
    if (weight !== 0) {
      const first = placeAt(starts, i);
      const end = placeAt(starts, i + 1);
      const factor = weight * (sparseDot(first, end, indices, values, x) + constant);
      sparseAxpy(first, end, indices, values, factor, y);
      total += factor;
    }
  }
  return total;
}

/** Adds Aᵀ W A to the upper triangle of the square matrix C. */
export function sparseAddGram(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  weights: usize,
  columns: usize,
  c: usize,
): void {
  for (let i: usize = 0; i < rows; i++) {
    const weight = load<f64>(weights + (i << 3));
    const end: usize = weight === 0 ? 0 : placeAt(starts, i + 1);
    for (let at = placeAt(starts, i); at < end; at++) {
      const row = c + ((placeAt(indices, at) * columns) << 3);
      sparseAxpy(at, end, indices, values, weight * load<f64>(values + (at << 3)), row);
    }
  }
}

/**
 * Adds to four numbers for each column: over its stored entries, Σ 1, Σ w, Σ w·d and Σ w·d², where d is
 * the entry less the column's offset. Rows of weight 0 are left out.
 */
export function sparseAddMoments(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  weights: usize,
  offsets: usize,
  moments: usize,
): void {
  for (let i: usize = 0; i < rows; i++) {
    const weight = load<f64>(weights + (i << 3));
    const counts = f64x2(1, weight);
    const end: usize = weight === 0 ? 0 : placeAt(starts, i + 1);
    for (let at = placeAt(starts, i); at < end; at++) {
      const j = placeAt(indices, at);
      const deviation = load<f64>(values + (at << 3)) - load<f64>(offsets + (j << 3));
      const weighted = weight * deviation;
      addTo(moments + (j << 5), counts);
      addTo(moments + (j << 5) + 16, f64x2(weighted, weighted * deviation));
    }
  }
}
