const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Catches only the first signal, so a second ends the process at once. Gives a way to stop listening. */
export function onFirstSignal(react: () => void): () => void {
  const release = (): void => SIGNALS.forEach((signal) => process.off(signal, listener));
  const listener = (): void => {
    release();
    react();
  };
  SIGNALS.forEach((signal) => process.on(signal, listener));
  return release;
}
