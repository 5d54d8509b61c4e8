import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { onTestFinished } from 'vitest';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

/** A page that runs one module. Its icon saves Chromium from asking for one. */
export function pageFor(script) {
  return `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;
}

/**
 * Serves a folder on loopback and opens it. Gives what the page leaves in `globalThis.result`, what
 * it complained of or took from elsewhere, and each file that it fetched.
 */
export async function visit(browser, folder) {
  const fetched = new Map<string, Buffer>();
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const path = pathname === '/' ? '/index.html' : pathname;
    try {
      fetched.set(path, await readFile(join(folder, path)));
      response.setHeader('content-type', TYPES[extname(path)] ?? 'application/octet-stream');
      response.end(fetched.get(path));
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  const origin = `http://127.0.0.1:${server.address().port}/`;
  const problems: string[] = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('worker', (worker) => problems.push(`A worker started: ${worker.url()}`));
  page.on('request', (request) => request.url().startsWith(origin) || problems.push(request.url()));
  await page.goto(origin, { timeout: 0 });
  return { result: await page.evaluate('globalThis.result'), problems, fetched };
}
