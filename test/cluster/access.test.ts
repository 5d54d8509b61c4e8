import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { ConstantRegressor, evaluate } from 'mlts';
import { connectCluster, startWorker } from 'mlts/cluster';
import { afterAll, expect, it } from 'vitest';
import { pack } from '../../src/support/packing.js';
import { VERSION } from '../../src/support/version.js';
import { expectRejection } from '../helpers/expect.js';
import {
  connect,
  dataOf,
  expectNothingLeft,
  expectSerialNumbers,
  inspector,
  probe,
  WITH_MODELS,
} from './helpers.js';
import { endAll, mlts, spawnWorker, startRedis, temporaryFolder } from './servers.js';

afterAll(endAll);

function makeCertificate() {
  const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) =>
    join(temporaryFolder(), name),
  );
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1';
  const subject = '-subj /CN=mlts-test -addext subjectAltName=IP:127.0.0.1';
  const args = [...`${request} ${subject}`.split(' '), '-keyout', key, '-out', certificate];
  execFileSync('openssl', args, { stdio: 'pipe' });
  return { key, certificate };
}

/** A copy of the built package, with these of its dependencies. */
function copyPackage(dependencies) {
  const root = temporaryFolder();
  cpSync('dist', join(root, 'dist'), { recursive: true });
  cpSync('package.json', join(root, 'package.json'));
  mkdirSync(join(root, 'node_modules'));
  for (const name of dependencies) {
    mkdirSync(join(root, 'node_modules', name, '..'), { recursive: true });
    symlinkSync(realpathSync(join('node_modules', name)), join(root, 'node_modules', name));
  }
  return root;
}

const DEPENDENCIES = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies);
const everythingIn = (value) => inspect(value, { depth: null, showHidden: true });

it('works with a password and TLS, and never prints the password', async () => {
  const { key, certificate } = makeCertificate();
  const password = 'sesame@/#:%';
  const server = await startRedis((port) => [
    ...['--port', '0', '--tls-port', String(port), '--tls-auth-clients', 'no'],
    ...['--tls-cert-file', certificate, '--tls-key-file', key, '--requirepass', password],
  ]);
  const urlWith = (secret) => `rediss://:${encodeURIComponent(secret)}@127.0.0.1:${server.port}/2`;
  const env = { NODE_EXTRA_CA_CERTS: certificate };
  const tls = { ca: readFileSync(certificate) };
  const worker = await spawnWorker(urlWith(password), WITH_MODELS, { env });
  const cluster = await connect(urlWith(password), { tls });
  await expectSerialNumbers(probe({}, cluster));

  const attempts = [
    [connectCluster(urlWith('sesame-wrong'), { tls }), /WRONGPASS.*Check the user and password/],
    [connectCluster(urlWith(''), { tls }), /NOAUTH/],
    [connectCluster(urlWith(password)), /certificate.*NODE_EXTRA_CA_CERTS/],
    [connectCluster(urlWith(password).replace('rediss', 'redis')), /redis:\/\/ or rediss:\/\//],
    [connectCluster(urlWith(password).replace(/2$/, '99'), { tls }), /out of range/],
  ];
  await Promise.all(
    attempts.map(([attempt, text]) => expectRejection(attempt, 'CLUSTER_FAILED', text)),
  );
  const errors = await Promise.all(attempts.map(([attempt]) => attempt.catch(everythingIn)));
  const refused = mlts(['worker', '--redis', urlWith('sesame-wrong')], { env });
  expect(await refused.exitCode).toBe(1);
  expect(refused.output()).toContain('WRONGPASS');

  await server.kill();
  await worker.prints(/has lost Redis at rediss:\/\/127.0.0.1:\d+\/2/);
  expect(await worker.end('SIGTERM')).toBe(0);
  const printed = [
    everythingIn(cluster),
    JSON.stringify(cluster),
    worker.output(),
    refused.output(),
  ];
  expect([...printed, ...errors].join('\n')).not.toContain('sesame');
});

it('says so when there is no Redis', async () => {
  const server = await startRedis();
  await server.kill();
  const message = /Cannot use Redis at redis:\/\/127.0.0.1.*ECONNREFUSED.*redis-server/;
  await expectRejection(connectCluster(server.url), 'CLUSTER_FAILED', message);
  const worker = mlts(['worker', '--redis', server.url]);
  expect(await worker.exitCode).toBe(1);
  expect(worker.output()).toMatch(message);
});

it('is refused by a worker of another version', async () => {
  const root = copyPackage([...DEPENDENCIES, 'bullmq', 'ioredis']);
  const files = readdirSync(join(root, 'dist'), { recursive: true }).filter((file) =>
    file.endsWith('.js'),
  );
  for (const path of files.map((file) => join(root, 'dist', file))) {
    const text = readFileSync(path, 'utf8');
    writeFileSync(path, text.replace(/(?<=\bVERSION\s*=\s*")[\d.]+/, '0.0.1'));
  }
  const server = await startRedis();
  await spawnWorker(server.url, [], { root });
  const cluster = await connect(server.url);
  const message = `has mlts 0.0.1, and refuses jobs of mlts ${VERSION}`;
  const { X, y } = dataOf(30);
  await expectRejection(
    evaluate(new ConstantRegressor(), X, y, { acceleration: cluster }),
    'CLUSTER_FAILED',
    message,
  );
  // Past the client's own check, as when the worker joins in mid-run.
  await expectRejection(cluster.run(pack(null), pack(null), undefined), 'CLUSTER_FAILED', message);
  await cluster.close();
  await expectNothingLeft(inspector(server.url));
});

it('gives the install command when BullMQ is absent', async () => {
  const server = await startRedis();
  const worker = mlts(['worker', '--redis', server.url], { root: copyPackage(DEPENDENCIES) });
  expect(await worker.exitCode).toBe(1);
  expect(worker.output()).toMatch(/is not installed. Run: npm install bullmq ioredis\n$/);
});

it('does not start a worker on bad flags, modules or folders', async () => {
  const { url } = await startRedis();
  const bare = mlts(['worker'], { env: { MLTS_REDIS_URL: '' } });
  expect(await bare.exitCode).toBe(2);
  const empty = join(temporaryFolder(), 'empty.mjs');
  writeFileSync(empty, 'export const answer = 42;');
  const start = (options) => startWorker(url, { concurrency: 1, ...options });
  await expectRejection(
    start({ modules: [`${empty}.absent`] }),
    'INVALID_OPTION',
    /absent' cannot be loaded/,
  );
  await expectRejection(start({ modules: [empty] }), 'INVALID_OPTION', /export no model/);
  await expectRejection(start({ allow: [empty] }), 'INVALID_OPTION', /a folder that exists/);
  await expectRejection(start({ concurrency: 0 }), 'INVALID_OPTION', /concurrency must be/);
  await expectRejection(start({ alow: [] }), 'INVALID_OPTION', /allow/);
  await expectRejection(connectCluster(url, { name: 'a:b' }), 'INVALID_OPTION', /name must be/);
  await expectRejection(connectCluster(url, { tls: {} }), 'INVALID_OPTION', /rediss/);
  expect(await inspector(url).keys('*')).toEqual([]);
});
