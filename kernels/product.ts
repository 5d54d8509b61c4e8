// Matrix products and pairwise distances. A block of B is packed into panels that stay in the
// second-level cache, and four rows of A at a time into one that stays in the first.
import { packPanel, scalePanel } from './common/panels';
import { addTile } from './common/tile';

/** An entry of the result gains this many terms at a time, so its bits do not depend on any other blocking. */
const DEPTH: usize = 128;
const BLOCK_WIDTH: usize = 256;
/** Rows of B that are read side by side while it is packed: few enough for the processor to prefetch. */
const PACKED_ROWS: usize = 8;
/** Without this gap, all panels would compete for the same lines of the cache. */
const PANEL_GAP: usize = 64;
const BUFFER_BYTES = 128 * 32 + 64 * (128 * 32 + 64);
const BUFFER = memory.data(BUFFER_BYTES, 64);

const PRODUCT = 0;
const UPPER_PRODUCT = 1;
const DISTANCE = 2;

/** The bytes that a thread needs for its panels. */
export function bufferBytes(): usize {
  return BUFFER_BYTES;
}

/** The buffer of the thread that made the memory. */
export function ownBuffer(): usize {
  return BUFFER;
}

function panelBytes(depth: usize): usize {
  return (depth << 5) + PANEL_GAP;
}

/** Packs a block of B, each row times alpha and its weight. */
function packBlock(
  panels: usize,
  depth: usize,
  width: usize,
  b: usize,
  bStep: usize,
  bColumn: usize,
  alpha: f64,
  weights: usize,
): void {
  const atOnce = bColumn === 8 && width > 32 ? PACKED_ROWS : depth;
  for (let p: usize = 0; p < depth; p += atOnce) {
    const rows = min(atOnce, depth - p);
    let to = panels + (p << 5);
    for (let j: usize = 0; j < width; j += 4) {
      packPanel(to, rows, width - j, b + p * bStep + j * bColumn, bStep, bColumn);
      if (weights || alpha !== 1) {
        scalePanel(to, rows, alpha, weights ? weights + (p << 3) : 0);
      }
      to += panelBytes(depth);
    }
  }
}

/** Adds the product of up to four rows of A and the packed columns from `first` and before `end`. */
function addStrip(
  mode: i32,
  buffer: usize,
  height: usize,
  first: usize,
  end: usize,
  depth: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  c: usize,
  cRow: usize,
): void {
  for (let p: usize = 0; p < depth; p += DEPTH) {
    const terms = min(DEPTH, depth - p);
    packPanel(buffer, terms, height, a + p * aStep, aStep, aRow);
    let panel = buffer + (DEPTH << 5) + (first >> 2) * panelBytes(depth) + (p << 5);
    for (let j = first; j < end; j += 4) {
      addTile(mode === DISTANCE, height, end - j, terms, buffer, panel, c + (j << 3), cRow);
      panel += panelBytes(depth);
    }
  }
}

/** Adds to the m × n matrix C, block by block. Here strides are in bytes. */
function addBlocks(
  mode: i32,
  buffer: usize,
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
  cRow: usize,
): void {
  // A narrow B leaves room for more of its rows, so that the rows of A are read in longer runs.
  const blockDepth = aStep === 8 ? DEPTH * max<usize>(1, BLOCK_WIDTH / ((n | 3) + 1)) : DEPTH;
  for (let p: usize = 0; p < k; p += blockDepth) {
    const depth = min(blockDepth, k - p);
    const blockWeights = weights ? weights + (p << 3) : 0;
    for (let j: usize = 0; j < n; j += BLOCK_WIDTH) {
      const width = min(BLOCK_WIDTH, n - j);
      const block = b + p * bStep + j * bColumn;
      packBlock(buffer + (DEPTH << 5), depth, width, block, bStep, bColumn, alpha, blockWeights);
      const end = mode === UPPER_PRODUCT ? min(m, j + width) : m;
      for (let i: usize = 0; i < end; i += 4) {
        const first = mode === UPPER_PRODUCT ? max(i, j) - j : 0;
        const rows = a + i * aRow + p * aStep;
        const to = c + i * cRow + (j << 3);
        addStrip(mode, buffer, m - i, first, width, depth, rows, aRow, aStep, to, cRow);
      }
    }
  }
}

/**
 * C += alpha·A W B, where A[i, p] is a[i·aRow + p·aStep], B[p, j] is b[p·bStep + j·bColumn] and C[i, j] is
 * c[i·cRow + j]. `weights` is 0 for none. With `isUpper`, entries below the diagonal are left undefined.
 */
export function addMatrixProduct(
  buffer: usize,
  isUpper: bool,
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
  cRow: usize,
): void {
  const mode = isUpper ? UPPER_PRODUCT : PRODUCT;
  addBlocks(
    mode,
    buffer,
    m,
    n,
    k,
    a,
    aRow << 3,
    aStep << 3,
    b,
    bStep << 3,
    bColumn << 3,
    alpha,
    weights,
    c,
    cRow << 3,
  );
}

/** Copies the upper triangle of an n × n matrix to its lower one, in squares that stay in the cache. */
export function mirrorUpper(n: usize, c: usize): void {
  for (let first: usize = 0; first < n; first += 16) {
    for (let i = first + 1; i < n; i++) {
      for (let j = first; j < min(i, first + 16); j++) {
        store<f64>(c + ((i * n + j) << 3), load<f64>(c + ((j * n + i) << 3)));
      }
    }
  }
}

/** C[i, j] = ‖row i of A − row j of B‖², from the differences themselves. */
export function squaredDistances(m: usize, n: usize, k: usize, a: usize, b: usize, c: usize): void {
  memory.fill(c, 0, (m * n) << 3);
  addBlocks(DISTANCE, BUFFER, m, n, k, a, k << 3, 8, b, 8, k << 3, 1, 0, c, n << 3);
}
