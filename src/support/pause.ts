/** How long work may hold the event loop. */
const SLICE_MS = 15;

let sliceStart = 0;
const listeners = new Set<() => void>();

/** A message turns the event loop as a timer would, but sooner, and also under fake timers. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === 'undefined') {
      setTimeout(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(null);
  });
}

/** Lets the event loop turn if work has held it for a while; otherwise does nothing. */
export function yieldIfDue(): Promise<void> | undefined {
  if (Math.abs(performance.now() - sliceStart) < SLICE_MS) {
    return undefined;
  }
  return nextTurn().then(() => {
    sliceStart = performance.now();
    listeners.forEach((listener) => listener());
  });
}

/** Calls `listener` after each such turn, until the function that it returns is called. */
export function onEachTurn(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
