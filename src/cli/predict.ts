import { toColumn, type VectorSource } from '../data/columns/column.js';
import { Table } from '../data/tables/table.js';
import { NumericDistributionVector } from '../distributions/distribution-vector.js';
import { IntervalVector } from '../distributions/intervals.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { formatCsv, writeCsv } from '../io/write-csv.js';
import { loadMachine } from '../loading/load.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { checkOutput, defineDataCommand } from './data-command.js';
import { featuresIn, typesToRead } from './new-rows.js';
import { READ_FLAGS, readFile } from './reading.js';

type Named = readonly [name: string, values: VectorSource];

function columnsOf(yhat: unknown): Named[] {
  if (yhat instanceof UnivariateFiniteVector) {
    const shares = yhat.levels.map((level): Named => [`p(${level})`, yhat.pdf(level)]);
    return [['prediction', yhat.mode()], ...shares];
  }
  if (yhat instanceof NumericDistributionVector) {
    return Object.entries({ prediction: yhat.mean(), std: yhat.std() });
  }
  if (yhat instanceof IntervalVector) {
    return Object.entries({ lower: yhat.lower, upper: yhat.upper });
  }
  return yhat instanceof Table
    ? yhat.names.map((name) => [name, yhat.column(name)])
    : [['prediction', yhat as VectorSource]];
}

/** `mlts predict`. */
export const predictCommand = defineDataCommand({
  usage: 'MODEL FILE [flags]',
  operands: ['MODEL', 'FILE'],
  flags: {
    out: { value: 'FILE', doc: 'Writes the predictions there as CSV, instead of printing them.' },
    keep: { value: 'COLUMN', multiple: true, doc: 'Copies a column, such as an identifier.' },
    ...READ_FLAGS,
  },
  async run(flags, [modelPath, path], { signal }) {
    const { out } = flags;
    if (out !== undefined) {
      await checkOutput(out, [modelPath, path]);
    }
    const trained = await loadMachine(modelPath, { signal });
    const { input } = trained.requireFit('predict');
    if (!input?.names) {
      const message = `'${modelPath}' was not trained on a table, so it cannot predict a file.`;
      throw new MltsError('UNSUPPORTED_OPERATION', message);
    }
    const file = await readFile(path, flags, { types: typesToRead(input), signal });
    const kept = flags.keep.map((name): Named => [name, file.column(name)]);
    const columns = [...kept, ...columnsOf(trained.predict(featuresIn(file, input)))];
    const predictions = new Table(
      columns.map(([name]) => name),
      columns.map(([, values]) => toColumn(values)),
    );
    const { nRows } = predictions;
    if (out === undefined) {
      return { text: formatCsv(predictions).replace(/\r?\n$/, ''), json: { nRows, predictions } };
    }
    await writeCsv(predictions, out, { signal });
    return { text: `Wrote ${plural(nRows, 'prediction')} to ${out}.`, json: { nRows, out } };
  },
});
