import { formatGrid, plural } from '../support/format.js';
import type { ModelEntry } from '../registry/entry.js';

/** The first sentence of a model's description. */
export function summaryOf(entry: ModelEntry): string {
  return entry.doc.split(/(?<=\.)\s/)[0];
}

/** A list of entries as a table. */
export function formatEntries(entries: readonly ModelEntry[]): string {
  const cells = entries.map((entry) => [entry.name, entry.packageName, entry.kind]);
  const title = plural(entries.length, 'model');
  return entries.length > 0 ? `${title}\n${formatGrid(['name', 'pkg', 'kind'], cells)}` : title;
}

function code(text: unknown): string {
  return `\`${String(text)}\``;
}

function supported(entry: ModelEntry): string[] {
  const features = {
    'missing values': entry.supportsMissing,
    weights: entry.supportsWeights,
    'class weights': entry.supportsClassWeights,
    [`iteration by ${code(entry.iterationParameter)}`]: entry.iterationParameter !== null,
  };
  return Object.keys(features).filter((feature) => features[feature]);
}

function facts(entry: ModelEntry): string[] {
  const origin = `Package ${code(entry.packageName)}`;
  if (entry.isWrapper) {
    return [`${origin}; a wrapper, which takes the data that its inner models take`];
  }
  const takesTarget = entry.targetInFit || String(entry.targetScitype) !== 'Unknown';
  const target = takesTarget ? `; target ${code(entry.targetScitype)}` : '';
  const features = supported(entry);
  return [
    `${origin}; ${entry.kind}`,
    `Input ${code(entry.inputScitype)}${target}`,
    `Operations: ${entry.operations.map(code).join(', ')}`,
    ...(features.length > 0 ? [`Supports ${features.join(', ')}`] : []),
  ];
}

/** The reference text of a model, as Markdown that also reads well in a terminal. */
export function formatDoc(entry: ModelEntry): string {
  const options = entry.hyperparameterInfo.map(({ name, type, default: value, doc }) => {
    const setting = value === null ? `${code(name)}, required` : code(`${name} = ${value}`);
    return `- ${setting} (${type}): ${doc}`;
  });
  const sections = [
    `## ${entry.name}`,
    entry.doc,
    facts(entry)
      .map((fact) => `- ${fact}`)
      .join('\n'),
    ...(options.length > 0 ? ['Options:', options.join('\n')] : []),
  ];
  return sections.join('\n\n');
}
