export { parseCsv, readCsv } from './csv.js';
export type { CsvOptions, ReadCsvOptions } from './csv-options.js';
export type { FileSource } from './source.js';
