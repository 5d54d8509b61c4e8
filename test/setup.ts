import { afterEach, beforeEach, expect } from 'vitest';
import { setLogger } from '../src/support/logger.js';
import { recordWarning, takeWarnings } from './helpers/warnings.js';

beforeEach(() => {
  takeWarnings();
  setLogger({ warn: recordWarning, info: () => {} });
});

afterEach(() => {
  expect(takeWarnings(), 'unexpected warnings: assert them with takeWarnings()').toEqual([]);
});
