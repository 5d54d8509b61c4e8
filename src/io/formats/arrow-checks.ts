// flechette trusts every length in a file, so one damaged byte can keep it busy for minutes.
import { type Batch, type DataType, Type } from '@uwdata/flechette';
import { hasMark, malformed } from './format.js';
import { checkDepth, checkShape } from './limits.js';

/** What an Arrow file, unlike a stream, begins and ends with. */
export const FILE_MARK = 'ARROW1';

const HEADER = { schema: 1, dictionary: 2 };
const BLOCK_BYTES = 24;
const LISTS: readonly number[] = [Type.List, Type.LargeList, Type.Map];
const STRINGS: readonly number[] = [Type.Utf8, Type.LargeUtf8, Type.Binary, Type.LargeBinary];

function ensure(holds: boolean): void {
  if (!holds) {
    throw malformed('It is damaged: its lengths do not agree with its content.');
  }
}

/** A FlatBuffers table. Its fields are numbered as in Arrow's schema files. */
class FlatTable {
  readonly #view: DataView;
  readonly #start: number;

  /** The table that the offset at `pointer` leads to. */
  constructor(view: DataView, pointer: number) {
    this.#view = view;
    this.#start = pointer + view.getUint32(pointer, true);
  }

  /** Where a field is, or 0 if it is absent. */
  position(field: number): number {
    const layout = this.#start - this.#view.getInt32(this.#start, true);
    const slot = 4 + 2 * field;
    const isListed = slot < this.#view.getUint16(layout, true);
    const offset = isListed ? this.#view.getUint16(layout + slot, true) : 0;
    return offset && this.#start + offset;
  }

  table(field: number): FlatTable | undefined {
    const at = this.position(field);
    return at ? new FlatTable(this.#view, at) : undefined;
  }

  /** Where each item of a vector is. They must all fit. */
  items(field: number, itemBytes = 4): number[] {
    const at = this.position(field);
    const start = at && at + this.#view.getUint32(at, true);
    const length = at && this.#view.getUint32(start, true);
    ensure(start + 4 + length * itemBytes <= this.#view.byteLength);
    return Array.from({ length }, (_, i) => start + 4 + i * itemBytes);
  }

  tables(field: number): FlatTable[] {
    return this.items(field).map((at) => new FlatTable(this.#view, at));
  }
}

function checkField(field: FlatTable, depth: number): void {
  checkDepth(depth);
  field.items(6);
  field.tables(5).forEach((child) => checkField(child, depth + 1));
}

function checkSchema(schema?: FlatTable): void {
  schema?.items(2);
  schema?.tables(1).forEach((field) => checkField(field, 1));
}

/** Checks the message at `start`. Gives where the next one starts, or the end if there is none. */
function checkMessage(view: DataView, start: number): number {
  const first = start + (view.getInt32(start, true) === -1 ? 8 : 4);
  const size = view.getUint32(first - 4, true);
  if (size === 0) {
    return view.byteLength;
  }
  ensure(first + size <= view.byteLength);
  const head = new DataView(view.buffer, view.byteOffset + first, size);
  const message = new FlatTable(head, 0);
  const kind = head.getUint8(message.position(1));
  const header = message.table(2);
  message.items(4);
  if (kind === HEADER.schema) {
    checkSchema(header);
  } else {
    const records = kind === HEADER.dictionary ? header?.table(1) : header;
    [1, 2, 4].forEach((field) => records?.items(field));
  }
  const bodyAt = message.position(3);
  return first + size + (bodyAt && Number(head.getBigUint64(bodyAt, true)));
}

/** Refuses a file or stream whose metadata has lists that reach beyond it. */
export function checkMetadata(bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!hasMark(bytes, FILE_MARK)) {
    for (let start = 0; start < bytes.length;) {
      start = checkMessage(view, start);
    }
    return;
  }
  const footerEnd = bytes.length - FILE_MARK.length - 4;
  const footer = new FlatTable(view, footerEnd - view.getUint32(footerEnd, true));
  checkSchema(footer.table(1));
  footer.items(4);
  for (const block of [...footer.items(2, BLOCK_BYTES), ...footer.items(3, BLOCK_BYTES)]) {
    checkMessage(view, Number(view.getBigUint64(block, true)));
  }
}

function checkOffsets({ offsets, length }: Batch<unknown>, end: number): void {
  for (let i = 0; i < length; i++) {
    ensure(offsets[i] >= 0 && offsets[i] <= offsets[i + 1] && offsets[i + 1] <= end);
  }
}

/** Refuses a batch of a column whose lengths or offsets reach beyond its buffers. */
export function checkBatch(batch: Batch<unknown>): void {
  const { typeId } = batch.type as DataType;
  const { dictionary } = batch as { dictionary?: { data: readonly Batch<unknown>[] } };
  ensure(batch.length >= 0);
  [...(batch.children ?? []), ...(dictionary?.data ?? [])].forEach(checkBatch);
  if (LISTS.includes(typeId)) {
    checkOffsets(batch, batch.children[0].length);
  } else if (STRINGS.includes(typeId)) {
    checkOffsets(batch, batch.values.length);
  } else if (batch.values) {
    ensure(batch.length <= batch.values.length * (typeId === Type.Bool ? 8 : 1));
  } else if (typeId === Type.Struct) {
    ensure(batch.children.every((child) => child.length >= batch.length));
  } else {
    checkShape(batch.length, 1);
  }
}
