// Numbers and tables as text.

export function figure(value: number, digits = 3): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

export function duration(seconds: number): string {
  if (seconds < 1e-3) {
    return `${figure(1e6 * seconds)} µs`;
  }
  return seconds < 1 ? `${figure(1e3 * seconds)} ms` : `${figure(seconds)} s`;
}

export function megabytes(bytes: number): string {
  return `${figure(bytes / 1e6)} MB`;
}

export function verdict(isMet: boolean): string {
  return isMet ? 'yes' : '**no**';
}

export function markdownTable(headings: string[], lines: string[][]): string {
  const widths = headings.map((heading, column) =>
    Math.max(3, heading.length, ...lines.map((cells) => cells[column]?.length ?? 0)),
  );
  const format = (cells: string[]) =>
    `| ${widths.map((width, column) => (cells[column] ?? '').padEnd(width)).join(' | ')} |`;
  return [headings, widths.map((width) => '-'.repeat(width)), ...lines].map(format).join('\n');
}
