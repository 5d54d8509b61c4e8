import { execFileSync } from 'node:child_process';

/** Worker threads run the built JavaScript, so it must match the source under test. */
export default function buildWorkers() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}
