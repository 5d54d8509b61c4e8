import { expect, test } from 'vitest';
import { evaluateBothWays } from './scenario.js';

test('threads give the serial numbers', async () => {
  const { serial, threaded } = await evaluateBothWays();
  expect(serial.accuracy).toBeGreaterThan(0.9);
  expect(threaded).toStrictEqual(serial);
}, 60_000);
