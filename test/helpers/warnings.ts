const warnings: string[] = [];

export function recordWarning(message: string) {
  warnings.push(message);
}

/** The warnings since the last call. A test that leaves any untaken fails. */
export function takeWarnings() {
  return warnings.splice(0);
}
