// Real processes on loopback. Each is ended through its own handle.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const started = new Set<ChildProcess>();
const folders: string[] = [];

process.on('exit', () => started.forEach((child) => child.kill('SIGKILL')));

/** A folder that lasts until `endAll`. */
export function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'mlts-cluster-')));
  return folders.at(-1)!;
}

/** Starts a program, and collects all that it prints. */
export function launch(command: string, args: string[], env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  let output = '';
  const streams = [child.stdout, child.stderr];
  streams.forEach((stream) => stream.on('data', (text) => (output += text)));
  started.add(child);
  const exit = once(child, 'close').finally(() => started.delete(child));
  return {
    pid: child.pid,
    output: () => output,
    exitCode: exit.then(([code]) => code),
    signal: (name: NodeJS.Signals) => child.kill(name),
    async end(name: NodeJS.Signals = 'SIGKILL') {
      child.kill(name);
      return (await exit)[0];
    },
    prints: (pattern: RegExp) =>
      new Promise<void>((resolve, reject) => {
        const look = () => pattern.test(output) && resolve();
        streams.forEach((stream) => stream.on('data', look));
        look();
        exit.then(() => reject(new Error(`${command} ended early:\n${output}`)), reject);
      }),
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a Redis of our own. `flagsFor` gives further flags, given its port. */
export async function startRedis(flagsFor = (_port: number): string[] => []) {
  const port = await freePort();
  const place = ['--bind', '127.0.0.1', '--port', String(port), '--dir', temporaryFolder()];
  let server: ReturnType<typeof launch>;
  const start = () => {
    server = launch('redis-server', [...place, '--save', '', ...flagsFor(port)]);
    return server.prints(/Ready to accept connections/);
  };
  await start();
  return { port, url: `redis://127.0.0.1:${port}`, start, kill: () => server.end() };
}

/** Runs the `mlts` command of the package in `root`. */
export function mlts(args: string[], { env = {}, root = '.' } = {}) {
  return launch(process.execPath, [join(root, 'dist/node/cli/bin.js'), ...args], env);
}

/** Starts `mlts worker`, with one thread unless the flags say otherwise. */
export async function spawnWorker(
  url: string,
  flags: string[] = [],
  { env = {}, root = '.' } = {},
) {
  const args = ['worker', '--concurrency', '1', ...flags];
  const worker = mlts(args, { env: { MLTS_REDIS_URL: url, ...env }, root });
  await worker.prints(/is ready/);
  return worker;
}

/** Ends every process that was started here, and removes the folders. */
export async function endAll() {
  const exits = [...started].map((child) => once(child, 'close'));
  started.forEach((child) => child.kill('SIGKILL'));
  await Promise.all(exits);
  folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true }));
}
