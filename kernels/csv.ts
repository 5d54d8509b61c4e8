// Cuts CSV text into cells, as src/io/cell-batch.ts directs. A line feed must follow the text, and
// then room for sixteen bytes, so that no search has to watch for its end.

import { Scanned, scanNumber, Shape } from './csv/numbers';

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const NINE = 57;
/** Added to the shape of a cell that is in quotes. */
const QUOTED = 4;
const ODD_MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** Why cutting stopped, as `Stop` in src/io/cell-batch.ts. */
const enum Stop {
  None,
  TextEnded,
  CellsFull,
  CellTooLong,
  QuoteNotClosed,
  TextAfterQuote,
}

@unmanaged
class Cell {
  value: f64;
  start: i32;
  end: i32;
  flags: i32;
  /** Of its bytes. */
  hash: i32;
}

const CELL_BYTES: usize = 24;

let delimiter = 0;
let readsNumbers = false;
let maxCellBytes: usize = 0;
let textEnd: usize = 0;
/** What turns an address in the text into a position in its block. */
let origin: usize = 0;
let stop = Stop.None;
/** The line breaks within the quotes of the record in hand. */
let nBreaks = 0;
let nUnrounded = 0;

function isBoundary(code: i32): bool {
  return code === delimiter || code === LINE_FEED || code === RETURN;
}

function isPadding(code: i32): bool {
  return (code === SPACE || code === TAB) && code !== delimiter;
}

function skipPadding(at: usize): usize {
  while (isPadding(load<u8>(at))) {
    at++;
  }
  return at;
}

/** The first of the bytes from `at` that is `wanted` or a line break. */
function find(at: usize, wanted: i32): usize {
  let found = 0;
  for (; found === 0; at += 16) {
    const bytes = v128.load(at);
    const breaks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>LINE_FEED)),
      i8x16.eq(bytes, i8x16.splat(<i8>RETURN)),
    );
    found = i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, i8x16.splat(<i8>wanted))));
  }
  return at - 16 + ctz(found);
}

function scanIfNumbers(start: usize): usize {
  Scanned.shape = Shape.Other;
  return readsNumbers ? inline.always(scanNumber(start)) : start;
}

function hashOf(at: usize, end: usize): i32 {
  let hash: u64 = 0;
  for (; at + 8 < end; at += 8) {
    hash = rotl<u64>((hash ^ load<u64>(at)) * ODD_MULTIPLIER, 32);
  }
  const last = load<u64>(at) << (64 - ((end - at) << 3));
  return at < end ? <i32>rotl<u64>((hash ^ last ^ (last >> 32)) * ODD_MULTIPLIER, 32) : 0;
}

function write(cell: Cell, start: usize, end: usize, quoted: i32): void {
  cell.value = Scanned.value;
  cell.start = <i32>(start - origin);
  cell.end = <i32>(end - origin);
  cell.flags = Scanned.shape + quoted;
  cell.hash = inline.always(hashOf(start, end));
  nUnrounded += i32(isNaN(Scanned.value)) & i32(Scanned.shape !== Shape.Other);
  if (end - start > maxCellBytes) {
    stop = Stop.CellTooLong;
  }
}

/** Padding or quotes may have hidden a number. */
function writeTrimmed(cell: Cell, start: usize, end: usize, quoted: i32): void {
  if (start === end || <i32>load<u8>(start) > NINE || scanIfNumbers(start) !== end) {
    Scanned.shape = Shape.Other;
  }
  write(cell, start, end, quoted);
}

function scanBare(cell: Cell, start: usize): usize {
  const boundary = find(start, delimiter);
  let end = boundary;
  while (end > start && isPadding(load<u8>(end - 1))) {
    end--;
  }
  writeTrimmed(cell, start, end, 0);
  return boundary;
}

/** The quote that ends the cell, or else the end of the text. Counts the lines on the way. */
function findClosingQuote(start: usize): usize {
  let at = find(start, QUOTE);
  for (; at < textEnd; at = find(at + 1, QUOTE)) {
    if (load<u8>(at) !== QUOTE) {
      nBreaks += i32(load<u8>(at) === RETURN || load<u8>(at - 1) !== RETURN);
    } else if (load<u8>(at + 1) === QUOTE) {
      at++;
    } else {
      break;
    }
  }
  return at;
}

function scanQuoted(cell: Cell, start: usize): usize {
  const breaksBefore = nBreaks;
  const end = findClosingQuote(start);
  const boundary = end === textEnd ? end : skipPadding(end + 1);
  if (end === textEnd || !isBoundary(load<u8>(boundary))) {
    stop = end === textEnd ? Stop.QuoteNotClosed : Stop.TextAfterQuote;
    nBreaks = breaksBefore;
  }
  writeTrimmed(cell, start, end, QUOTED);
  return boundary;
}

/** Writes the cell at `from`, and gives the boundary after it. */
function scanCell(cell: Cell, from: usize): usize {
  // Most cells are bare numbers, which are read as their end is sought.
  const end = <i32>load<u8>(from) > NINE ? from : inline.always(scanIfNumbers(from));
  if (end > from && inline.always(isBoundary(load<u8>(end)))) {
    inline.always(write(cell, from, end, 0));
    return end;
  }
  const start = skipPadding(from);
  return load<u8>(start) === QUOTE ? scanQuoted(cell, start + 1) : scanBare(cell, start);
}

/** The cell after those of the record in hand. */
let nextCell: usize = 0;

/** Writes the cells of the record at `start`, up to `cellsEnd`, and gives the boundary after the last. */
function scanRecord(start: usize, cellsEnd: usize): usize {
  let end = start - 1;
  nBreaks = 0;
  do {
    if (nextCell === cellsEnd) {
      stop = Stop.CellsFull;
      break;
    }
    end = inline.always(scanCell(changetype<Cell>(nextCell), end + 1));
    nextCell += CELL_BYTES;
  } while (stop === Stop.None && end < textEnd && load<u8>(end) === delimiter);
  return end;
}

/** Sets how cells are cut. */
export function setDialect(delimiterCode: i32, mayReadNumbers: bool, mostCellBytes: usize): void {
  delimiter = delimiterCode;
  readsNumbers = mayReadNumbers;
  maxCellBytes = mostCellBytes;
}

/**
 * Cuts the whole records of `text`, which lies at `position` in its block, into at most `maxCells`
 * `cells`, and counts them. Each gets four integers in `records`: the cells so far, the position of its
 * end and that of the next record, and the line breaks within it. Unless `isWhole`, more text may follow.
 */
export function cutRecords(
  text: usize,
  length: usize,
  position: usize,
  isWhole: bool,
  cells: usize,
  maxCells: usize,
  records: usize,
): i32 {
  textEnd = text + length;
  origin = text - position;
  stop = Stop.None;
  nUnrounded = 0;
  nextCell = cells;
  let nRecords = 0;
  for (let start = text; start < textEnd; nRecords++, records += 16) {
    const end = scanRecord(start, cells + maxCells * CELL_BYTES);
    // The last byte may be the first half of a CRLF.
    const mayGoOn = !isWhole && end + 1 >= textEnd;
    if (mayGoOn && (stop === Stop.None || stop === Stop.QuoteNotClosed)) {
      stop = Stop.TextEnded;
    }
    if (stop !== Stop.None) {
      break;
    }
    const isCrlf = load<u8>(end) === RETURN && load<u8>(end + 1) === LINE_FEED;
    start = min(textEnd, end + 1 + usize(isCrlf));
    store<i32>(records, <i32>((nextCell - cells) / CELL_BYTES));
    store<i32>(records, <i32>(end - origin), 4);
    store<i32>(records, <i32>(start - origin), 8);
    store<i32>(records, nBreaks, 12);
  }
  return nRecords;
}

/** Why the last `cutRecords` went no further. */
export function stopReason(): i32 {
  return stop;
}

/** The line breaks in the record at which it stopped, before the cell at fault. */
export function breaksBeforeStop(): i32 {
  return nBreaks;
}

/** Whether it left a number with the value NaN, to be rounded by other means. */
export function hasUnrounded(): bool {
  return nUnrounded > 0;
}
