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
  Object.values(parts).forEach((part) => checkExtent(new TextDecoder().decode(part)));
  return new Blob([zipSync(parts, { level: 0 }) as Uint8Array<ArrayBuffer>]);
}
