export { parseCsv, readCsv } from './csv.js';
export type { CsvOptions, ReadCsvOptions } from './csv-options.js';
export type { FileSource } from './source.js';
export { type ChunkReference, readChunk } from './chunk.js';
export { ChunkedTable } from './chunked-table.js';
export { scanCsv, type ScanCsvOptions } from './scan-csv.js';
export { formatCsv, type FormatCsvOptions, writeCsv, type WriteCsvOptions } from './write-csv.js';
export type { FileFormat } from './formats/detect.js';
export type { ReadOptions, ReadTextOptions, ReadXlsxOptions } from './formats/format.js';
export {
  readArff,
  readArrow,
  readJson,
  readJsonLines,
  readParquet,
  readTable,
  type ReadTableOptions,
  readXlsx,
} from './formats/read.js';
