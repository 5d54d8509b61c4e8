import { schema } from 'mlts';
import { fixture } from '../../helpers/expect.js';

const files = fixture('formats');

/** A file that pyarrow or openpyxl wrote. */
export const file = (name) => Buffer.from(files[name], 'base64');

/** A file with this text. */
export const text = (content) => new TextEncoder().encode(content);

/** Each column's scitype and values, by name. */
export function contents(table) {
  const { scitypes } = schema(table);
  return new Map(
    table.names.map((name, j) => [name, [String(scitypes[j]), ...table.column(name)]]),
  );
}
