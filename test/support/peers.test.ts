import { expect, test } from 'vitest';
import { importNodePeer, missingPeers } from '../../src/support/peers.js';

test('a peer that is not installed gives the command that installs it', async () => {
  await expect(importNodePeer('draw', '@mlts/absent')).rejects.toMatchObject({
    code: 'MISSING_PACKAGE',
    message: 'draw needs a package that is not installed. Run: npm install @mlts/absent',
  });
});

test('a peer that is installed is imported', async () => {
  expect(await importNodePeer('draw', 'tinypool')).toHaveProperty('Tinypool');
});

test('a peer that is there but broken is not called absent', () => {
  const cause = new Error("Cannot find module '/app/node_modules/a/binding.node'\nRequire stack:");
  expect(missingPeers('draw', ['a', 'b'], cause).message).toBe(
    "draw needs a package that could not be loaded (Cannot find module '/app/node_modules/a/binding.node'). Run: npm install a b",
  );
});
