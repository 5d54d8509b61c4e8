import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';

/**
 * A server on loopback for the current test, which may fetch from nowhere else.
 * `answer` is given the path, the response and the server's own address.
 */
export async function serve(answer) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url as string);
    answer(request.url, response, baseUrl);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const realFetch = fetch;
  const guard = vi
    .spyOn(globalThis, 'fetch')
    .mockImplementation((url, init) =>
      String(url).startsWith(`${baseUrl}/`)
        ? realFetch(url, init)
        : Promise.reject(new Error(`${url} is not this test's server.`)),
    );
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => {
    guard.mockRestore();
    await close();
  });
  return { baseUrl, requests, close };
}
