import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadOpenML, table } from 'mlts';
import { expect, it } from 'vitest';
import { serve } from '../helpers/openml-server.js';
import { takeWarnings } from '../helpers/warnings.js';

// Needs Debian's python3-sklearn and python3-pandas.
const script = fileURLToPath(new URL('openml.py', import.meta.url));
const env = { ...process.env, OMP_NUM_THREADS: '1' };
const output = execFileSync('/usr/bin/python3', [script], { env, maxBuffer: 1 << 28 });
const recorded: Record<string, never>[] = JSON.parse(output.toString());

it('finds the recorded replies', () => expect(recorded.length).toBeGreaterThan(10));

it.each(recorded)('reads data set $id as scikit-learn does', async (recording) => {
  const { id, description, arff, inputs, targets, cells } = JSON.parse(JSON.stringify(recording));
  const { baseUrl } = await serve((path, response, address) => {
    if (path === '/file') {
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(readFileSync(arff));
    } else {
      const local = { ...description, url: `${address}/file` };
      response.end(JSON.stringify({ data_set_description: local }));
    }
  });
  const options = { baseUrl, cacheDir: false as const };
  const { X, y } =
    targets.length > 1
      ? await loadOpenML(id, { ...options, target: targets })
      : await loadOpenML(id, options);
  expect(takeWarnings()).toHaveLength(Number(description.status === 'deactivated'));
  expect(X.names).toEqual(inputs);
  for (const part of [X, 'names' in y ? y : table({ [targets[0]]: y })]) {
    const rows = part.toRows();
    part.names.forEach((name) =>
      expect(
        rows.map((row) => row[name]),
        name,
      ).toEqual(cells[name]),
    );
  }
});
