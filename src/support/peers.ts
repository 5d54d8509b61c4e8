import { messageOf, MltsError } from './errors.js';

/** Whether an import failed because one of these packages is not installed. */
export function isAbsent(cause: unknown, packages: readonly string[]): boolean {
  // Node, Jest, browsers and bundlers each have their own words, and not all set a code.
  const [firstLine] = messageOf(cause).split('\n');
  const isUnresolved = /cannot find|resolve|dynamic require|failed to (load|fetch)/i.test(
    firstLine,
  );
  return (
    isUnresolved && packages.some((name) => new RegExp(`['"\`]${name}['"\`/]`).test(firstLine))
  );
}

/**
 * The error for optional peers that `owner` could not import. Import them by a literal name inside
 * a `try`, which bundlers follow if the package is installed and pass over if it is not:
 * `try { return await import('a'); } catch (cause) { throw missingPeers('f', ['a'], cause); }`.
 */
export function missingPeers(
  owner: string,
  packages: readonly string[],
  cause: unknown,
): MltsError {
  const state = isAbsent(cause, packages)
    ? 'is not installed'
    : `could not be loaded (${messageOf(cause).split('\n')[0]})`;
  const message = `${owner} needs a package that ${state}. Run: npm install ${packages.join(' ')}`;
  return new MltsError('MISSING_PACKAGE', message, { cause });
}

/** Imports an optional peer that only Node can run, out of the sight of bundlers. */
export async function importNodePeer<Module>(owner: string, name: string): Promise<Module> {
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ name)) as Module;
  } catch (cause) {
    throw missingPeers(owner, [name], cause);
  }
}
