import { join } from 'node:path';
import { Continuous, describe, readCsv, schema } from 'mlts';
import { expect, test } from 'vitest';
import { expectClose, fixture } from '../helpers/expect.js';

const read = (name) => readCsv(join(process.env.MLTS_DATA, `${name}.csv`));
const scitypeOf = (data, name) => String(schema(data).scitypes[data.names.indexOf(name)]);

test.each(Object.entries(fixture('real-csv')))('%s reads as in pandas', async (name, expected) => {
  const data = await read(name);
  expect(data.nRows).toBe(expected.nRows);
  const summaries = describe(data);
  expect(summaries.map((s) => [s.name, s.nMissing, s.nDistinct])).toEqual(expected.columns);
  expectClose(
    summaries.map((s) => s.mean ?? NaN),
    expected.means.map((mean) => mean ?? NaN),
  );
});

test('a cell of one space is a missing number', async () => {
  const data = await read('telco');
  expect(scitypeOf(data, 'TotalCharges')).toBe('Continuous | Missing');
  expect(data.column('TotalCharges', Continuous).filter(Number.isNaN)).toHaveLength(11);
});

test('a question mark among words is missing, and tickets are text', async () => {
  expect(scitypeOf(await read('adult'), 'workclass')).toBe('Textual | Missing');
  expect(scitypeOf(await read('titanic'), 'Ticket')).toBe('Textual');
});
