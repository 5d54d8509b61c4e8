import { posix } from 'node:path';
import ts from 'typescript';

/** The folders of src/. Each may import from itself and from those before it. */
const LAYERS = [
  ...['support', 'numerics'],
  ...['scitypes', 'data', 'distributions', 'io', 'datasets'],
  ...['core', 'execution', 'measures'],
  ...['machines', 'resampling'],
  ...['models', 'nn', 'wrapping', 'composition', 'iteration', 'tuning'],
  ...['inspection', 'batches', 'persistence'],
  ...['registry', 'search', 'loading', 'cluster', 'plot', 'testing', 'cli'],
];

/** The package's conditional imports, by their Node side. They may use Node's own modules. */
const CONDITIONAL = {
  '#files': 'src/support/files/node.ts',
  '#forest-library': 'src/models/providers/forest-library/node.ts',
  '#shared-kernels': 'src/numerics/wasm/shared-kernels/node.ts',
  '#threads': 'src/execution/threads/node.ts',
};

/** Folders that only Node runs. `import 'mlts'` never reaches them. */
const NODE_ONLY = /^src\/(cluster|cli)\//;

/** The one file through which jobs reach the file system, where a cluster's worker guards it. */
const FILE_SYSTEM = 'src/support/files/system.ts';

/** Files directly in src/ are entry points, above every layer. */
function layerOf(file: string) {
  const parts = file.split('/');
  return parts.length === 2 ? LAYERS.length : LAYERS.indexOf(parts[1]);
}

/** The model family that a file belongs to, if any. Every family may use models/shared. */
function familyOf(file: string) {
  return /^src\/models\/(?!shared\/)([^/]+)\//.exec(file)?.[1];
}

function specifiersOf(text: string) {
  return ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
}

function importsOf(file: string, text: string): string[] {
  return specifiersOf(text).flatMap((specifier) => {
    if (specifier.startsWith('.')) {
      return [posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts')];
    }
    return CONDITIONAL[specifier] ?? [];
  });
}

function findCycles(graph: Map<string, string[]>) {
  const finished = new Set<string>();
  const cycles: string[] = [];
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) {
      cycles.push(`Cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
    } else if (!finished.has(file)) {
      graph.get(file)?.forEach((next) => visit(next, [...trail, file]));
      finished.add(file);
    }
  };
  graph.forEach((_, file) => visit(file, []));
  return cycles;
}

function findMisplacedImports(file: string, text: string, imports: string[]) {
  if (layerOf(file) < 0) {
    return [`${file} is in no layer: add its folder to scripts/layers.ts.`];
  }
  const upward = imports.filter((imported) => layerOf(imported) > layerOf(file));
  const sideways = imports.filter(
    (imported) =>
      file.startsWith('src/models/') && ![undefined, familyOf(file)].includes(familyOf(imported)),
  );
  const isNodeSide =
    Object.values(CONDITIONAL).includes(file) || file === FILE_SYSTEM || NODE_ONLY.test(file);
  const mayOpenFiles = file === FILE_SYSTEM || NODE_ONLY.test(file);
  const unguarded = specifiersOf(text).filter(
    (name) => /^(node:)?fs\b/.test(name) && !mayOpenFiles,
  );
  const nodeOnly = specifiersOf(text).filter((name) => name.startsWith('node:') && !isNodeSide);
  return [
    ...upward.map((imported) => `${file} imports ${imported}, from a later layer.`),
    ...sideways.map((imported) => `${file} imports ${imported}: move that to models/shared.`),
    ...nodeOnly.map((name) => `${file} imports ${name} outside a conditional import.`),
    ...(nodeOnly.length > 0 ? [] : unguarded).map(
      (name) => `${file} imports ${name}: go through ${FILE_SYSTEM}.`,
    ),
  ];
}

/** Every breach of the layering among these files, given as text by path. */
export function findLayerProblems(sources: Map<string, string>) {
  const graph = new Map([...sources].map(([file, text]) => [file, importsOf(file, text)]));
  const misplaced = [...sources].flatMap(([file, text]) =>
    findMisplacedImports(file, text, graph.get(file)!),
  );
  return [...misplaced, ...findCycles(graph)];
}
