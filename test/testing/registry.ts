import { load, models } from 'mlts';
import { checkModel } from 'mlts/testing';
import { expect, it } from 'vitest';
import { loaders } from '../../src/registry/generated/loaders.js';

/** Checks every other model of the registry, so that two files share the work. */
export function checkHalfOfRegistry(half: 0 | 1) {
  // Other test files register models of their own, some of them faulty on purpose.
  const bundled = models((entry) => Object.hasOwn(loaders, `${entry.packageName}/${entry.name}`));
  for (const entry of bundled.filter((_, i) => i % 2 === half)) {
    it(`${entry.packageName}/${entry.name}`, async () => {
      const result = await checkModel(await load(entry));
      expect(result.model).toBe(entry.name);
    });
  }
}
