import { readFileSync } from 'node:fs';
import { MltsError } from 'mlts';
import { expect, it } from 'vitest';
import { defineCommand, integerFlag } from '../../src/cli/command.js';
import { main } from '../../src/cli/main.js';

const echo = defineCommand({
  usage: 'FILE [OUT]',
  operands: ['FILE', '[OUT]'],
  flags: {
    times: { value: 'N', doc: 'How often.' },
    tag: { value: 'WORD', multiple: true, doc: 'A tag.' },
    loud: { doc: 'Shout.' },
  },
  async run(flags, operands, terminal) {
    if (operands[0] === 'bad') {
      throw new MltsError('IO_FAILED', 'It is bad.');
    }
    const times = integerFlag('times', flags.times);
    terminal.print(JSON.stringify({ ...flags, times, operands }));
  },
});

async function call(...args) {
  const [out, err] = [[], []];
  const terminal = { env: {}, print: (text) => out.push(text), note: (text) => err.push(text) };
  const code = await main(args, terminal, {
    echo: { summary: 'Repeats.', load: async () => echo },
  });
  return { code, out: out.join('\n'), err: err.join('\n') };
}

it('hands a command its flags and arguments', async () => {
  const { code, out } = await call('echo', 'a', '--tag', 'x', '--tag=y', '--times', '3');
  expect(code).toBe(0);
  expect(JSON.parse(out)).toEqual({ tag: ['x', 'y'], times: 3, loud: false, operands: ['a'] });
  expect(JSON.parse((await call('echo', 'a', '--loud')).out)).toMatchObject({
    tag: [],
    loud: true,
  });
});

it('gives help, and the version of the package', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await call('--version')).toEqual({ code: 0, out: version, err: '' });
  expect((await call('--help')).out).toContain('echo  Repeats.');
  expect((await call('echo', '-h')).out).toContain('--tag WORD  A tag. May be repeated.');
  expect(await call('help', 'echo')).toEqual(await call('echo', '--help'));
});

it.each([
  [[], 'Usage: mlts'],
  [['ecoh'], "no command 'ecoh'"],
  [['echo'], 'FILE is missing'],
  [['echo', 'a', 'b', 'c'], 'only FILE [OUT]'],
  [['echo', 'a', '--tmes', '3'], 'no flag --tmes'],
  [['echo', 'a', '--times'], 'argument missing'],
  [['echo', 'a', '--times', '0'], 'at least 1'],
])('exits with 2 for %j', async (args, message) => {
  expect(await call(...args)).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
});

it('exits with 1, and shows no stack, when the work fails', async () => {
  expect(await call('echo', 'bad')).toEqual({ code: 1, out: '', err: 'mlts: It is bad.' });
});
