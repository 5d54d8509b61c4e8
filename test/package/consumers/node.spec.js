import assert from 'node:assert/strict';
import test from 'node:test';
import { evaluateBothWays } from './scenario.js';

test('threads give the serial numbers', async () => {
  const { serial, threaded } = await evaluateBothWays();
  assert.ok(serial.accuracy > 0.9);
  assert.deepEqual(threaded, serial);
});
