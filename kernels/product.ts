// Matrix products and pairwise distances. A block of B is packed into panels four columns wide, and
// the result is built from 4 × 4 tiles that stay in registers.

const BLOCK_DEPTH: usize = 128;
const BLOCK_WIDTH: usize = 128;
const PANELS = memory.data(128 * 128 * 8, 64);
const TILE = memory.data(16 * 8, 64);

const PRODUCT = 0;
const UPPER_PRODUCT = 1;
const DISTANCE = 2;

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function addSquaredGap(sum: v128, a: v128, b: v128): v128 {
  const gap = f64x2.sub(a, b);
  return f64x2.add(sum, f64x2.mul(gap, gap));
}

/** Packs a block of B, each row times alpha and its weight, and pads the last panel with zeros. */
function pack(
  depth: usize,
  width: usize,
  b: usize,
  down: usize,
  across: usize,
  alpha: f64,
  weights: usize,
): void {
  let to = PANELS;
  for (let j: usize = 0; j < width; j += 4) {
    const left = width - j;
    let from = b + j * across;
    for (let p: usize = 0; p < depth; p++) {
      const factor = weights ? alpha * load<f64>(weights + (p << 3)) : alpha;
      if (left >= 4 && across === 8) {
        v128.store(to, f64x2.mul(f64x2.splat(factor), v128.load(from)));
        v128.store(to, f64x2.mul(f64x2.splat(factor), v128.load(from, 16)), 16);
      } else {
        store<f64>(to, factor * load<f64>(from));
        store<f64>(to, left > 1 ? factor * load<f64>(from + across) : 0, 8);
        store<f64>(to, left > 2 ? factor * load<f64>(from + 2 * across) : 0, 16);
        store<f64>(to, left > 3 ? factor * load<f64>(from + 3 * across) : 0, 24);
      }
      from += down;
      to += 32;
    }
  }
}

function addPair(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

/** Adds the part of TILE that lies inside C. */
function addEdge(height: usize, width: usize, c: usize, cRow: usize): void {
  for (let i: usize = 0; i < height; i++) {
    for (let j: usize = 0; j < width; j++) {
      const to = c + i * cRow + (j << 3);
      store<f64>(to, load<f64>(to) + load<f64>(TILE + (i << 5) + (j << 3)));
    }
  }
}

/** Adds one tile to C. Rows past the last repeat the first, and are not stored. */
function tile(
  mode: i32,
  height: usize,
  width: usize,
  depth: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  panel: usize,
  c: usize,
  cRow: usize,
): void {
  const row1 = height > 1 ? aRow : 0;
  const row2 = height > 2 ? 2 * aRow : 0;
  const row3 = height > 3 ? 3 * aRow : 0;
  const end = panel + (depth << 5);
  let c00 = f64x2.splat(0);
  let c01 = f64x2.splat(0);
  let c10 = f64x2.splat(0);
  let c11 = f64x2.splat(0);
  let c20 = f64x2.splat(0);
  let c21 = f64x2.splat(0);
  let c30 = f64x2.splat(0);
  let c31 = f64x2.splat(0);
  if (mode === DISTANCE) {
    for (; panel < end; panel += 32) {
      const b0 = v128.load(panel);
      const b1 = v128.load(panel, 16);
      let x = v128.load64_splat(a);
      c00 = addSquaredGap(c00, x, b0);
      c01 = addSquaredGap(c01, x, b1);
      x = v128.load64_splat(a + row1);
      c10 = addSquaredGap(c10, x, b0);
      c11 = addSquaredGap(c11, x, b1);
      x = v128.load64_splat(a + row2);
      c20 = addSquaredGap(c20, x, b0);
      c21 = addSquaredGap(c21, x, b1);
      x = v128.load64_splat(a + row3);
      c30 = addSquaredGap(c30, x, b0);
      c31 = addSquaredGap(c31, x, b1);
      a += aStep;
    }
  } else {
    for (; panel < end; panel += 32) {
      const b0 = v128.load(panel);
      const b1 = v128.load(panel, 16);
      let x = v128.load64_splat(a);
      c00 = addProduct(c00, x, b0);
      c01 = addProduct(c01, x, b1);
      x = v128.load64_splat(a + row1);
      c10 = addProduct(c10, x, b0);
      c11 = addProduct(c11, x, b1);
      x = v128.load64_splat(a + row2);
      c20 = addProduct(c20, x, b0);
      c21 = addProduct(c21, x, b1);
      x = v128.load64_splat(a + row3);
      c30 = addProduct(c30, x, b0);
      c31 = addProduct(c31, x, b1);
      a += aStep;
    }
  }
  if (height === 4 && width === 4) {
    addPair(c, c00);
    addPair(c + 16, c01);
    addPair(c + cRow, c10);
    addPair(c + cRow + 16, c11);
    addPair(c + 2 * cRow, c20);
    addPair(c + 2 * cRow + 16, c21);
    addPair(c + 3 * cRow, c30);
    addPair(c + 3 * cRow + 16, c31);
    return;
  }
  v128.store(TILE, c00, 0);
  v128.store(TILE, c01, 16);
  v128.store(TILE, c10, 32);
  v128.store(TILE, c11, 48);
  v128.store(TILE, c20, 64);
  v128.store(TILE, c21, 80);
  v128.store(TILE, c30, 96);
  v128.store(TILE, c31, 112);
  addEdge(height, width, c, cRow);
}

/** Adds to the m × n matrix C, block by block. Here strides are in bytes. */
function addBlocks(
  mode: i32,
  m: usize,
  n: usize,
  k: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  bColumn: usize,
  alpha: f64,
  weights: usize,
  c: usize,
): void {
  for (let p: usize = 0; p < k; p += BLOCK_DEPTH) {
    const depth = min(BLOCK_DEPTH, k - p);
    const blockWeights = weights ? weights + (p << 3) : 0;
    for (let first: usize = 0; first < n; first += BLOCK_WIDTH) {
      const end = min(n, first + BLOCK_WIDTH);
      pack(
        depth,
        end - first,
        b + p * bStep + first * bColumn,
        bStep,
        bColumn,
        alpha,
        blockWeights,
      );
      for (let i: usize = 0; i < m; i += 4) {
        const rows = a + i * aRow + p * aStep;
        for (let j = mode === UPPER_PRODUCT ? max(i, first) : first; j < end; j += 4) {
          const panel = PANELS + (((j - first) * depth) << 3);
          const to = c + ((i * n + j) << 3);
          tile(mode, min(m - i, 4), min(end - j, 4), depth, rows, aRow, aStep, panel, to, n << 3);
        }
      }
    }
  }
}

/** C += alpha·A B, where A[i, p] is a[i·aRow + p·aStep] and B[p, j] is b[p·bStep + j·bColumn]. */
export function addMatrixProduct(
  m: usize,
  n: usize,
  k: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  bColumn: usize,
  alpha: f64,
  c: usize,
): void {
  addBlocks(PRODUCT, m, n, k, a, aRow << 3, aStep << 3, b, bStep << 3, bColumn << 3, alpha, 0, c);
}

/** C += A W Aᵀ for a symmetric C and an n × k matrix A. `weights` is 0 for none. */
export function addGram(
  n: usize,
  k: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  weights: usize,
  c: usize,
): void {
  addBlocks(
    UPPER_PRODUCT,
    n,
    n,
    k,
    a,
    aRow << 3,
    aStep << 3,
    a,
    aStep << 3,
    aRow << 3,
    1,
    weights,
    c,
  );
  for (let i: usize = 1; i < n; i++) {
    for (let j: usize = 0; j < i; j++) {
      store<f64>(c + ((i * n + j) << 3), load<f64>(c + ((j * n + i) << 3)));
    }
  }
}

/** C[i, j] = ‖row i of A − row j of B‖², from the differences themselves. */
export function squaredDistances(m: usize, n: usize, k: usize, a: usize, b: usize, c: usize): void {
  memory.fill(c, 0, (m * n) << 3);
  addBlocks(DISTANCE, m, n, k, a, k << 3, 8, b, 8, k << 3, 1, 0, c);
}
