import { unzipSync, zipSync } from 'fflate';
import { hasMark, malformed } from './format.js';
import { checkBytes, checkLimit, LIMITS } from './limits.js';

const NEEDED_PART = /^xl\/(?!drawings|charts|pivot|theme|calcChain|externalLinks).*\.(xml|rels)$/;
/** A row, or a cell that is not empty, with its address. */
const ADDRESS = /<(?:\w+:)?(?:row|c)\s(?:[^<>]*?\s)?r=["']([A-Z]*)(\d+)["'][^<>]*?(\/?)>/g;
const MAX_SHEET_ROWS = 2 ** 20;
const MAX_SHEET_CELLS = 100e6;

function columnNumber(letters: string): number {
  let number = 0;
  for (let i = 0; i < letters.length; i++) {
    number = 26 * number + letters.charCodeAt(i) - 64;
  }
  return number;
}

/** The reader fills the rectangle up to the last cell, which one stray cell can make vast. */
function checkExtent(xml: string): void {
  const fix = 'Delete the stray cells far below or to the right of the data.';
  let nRows = 0;
  let nColumns = 0;
  for (const [, letters, row, isEmpty] of xml.matchAll(ADDRESS)) {
    checkLimit(Number(row), MAX_SHEET_ROWS, 'rows in a sheet', fix);
    if (letters && !isEmpty) {
      nRows = Math.max(nRows, Number(row));
      nColumns = Math.max(nColumns, columnNumber(letters));
    }
  }
  checkLimit(nRows * nColumns, MAX_SHEET_CELLS, 'cells in a sheet, empty ones included', fix);
}

/** The CRC-32 of each part, as the directory of a zip archive lists it. */
function checksumsIn(zip: Uint8Array): Map<string, number> {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  let end = zip.length - 22;
  while (end > 0 && !hasMark(zip, 'PK\x05\x06', end)) {
    end--;
  }
  const checksums = new Map<string, number>();
  for (let at = view.getUint32(end + 16, true); hasMark(zip, 'PK\x01\x02', at);) {
    const [name, extra, comment] = [28, 30, 32].map((field) => view.getUint16(at + field, true));
    const path = new TextDecoder().decode(zip.subarray(at + 46, at + 46 + name));
    checksums.set(path, view.getUint32(at + 16, true));
    at += 46 + name + extra + comment;
  }
  return checksums;
}

/** fflate verifies no checksum, but it computes them when it packs the parts again. */
function checkIntact(original: Uint8Array, repacked: Uint8Array): void {
  const listed = checksumsIn(original);
  for (const [path, checksum] of checksumsIn(repacked)) {
    if ((listed.get(path) ?? checksum) !== checksum) {
      throw malformed(`It is damaged: ${path} fails its checksum. Copy or download it again.`);
    }
  }
}

/** The workbook, checked against the limits and stored without compression, so it is expanded once. */
export function checkedWorkbook(bytes: Uint8Array, maxBytes = Infinity): Blob {
  if (hasMark(bytes, '\xd0\xcf\x11\xe0')) {
    throw malformed('It is an old .xls workbook, or has a password. Save it as plain .xlsx.');
  }
  if (!hasMark(bytes, 'PK')) {
    throw malformed('It is not a zip archive, as workbooks are.');
  }
  let total = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      const isNeeded = NEEDED_PART.test(name);
      checkBytes((total += isNeeded ? originalSize : 0), Math.min(maxBytes, LIMITS.textBytes));
      return isNeeded;
    },
  });
  if (!parts['xl/workbook.xml']) {
    throw malformed('It is a zip archive with no xlsx workbook in it. Unzip it, or save as .xlsx.');
  }
  const stored = zipSync(parts, { level: 0 });
  checkIntact(bytes, stored);
  Object.values(parts).forEach((part) => checkExtent(new TextDecoder().decode(part)));
  return new Blob([stored as Uint8Array<ArrayBuffer>]);
}
