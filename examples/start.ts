// npm start                      compares models on the built-in penguins
// npm start -- file.csv target   does the same for your file
import { resolve } from 'node:path';
import * as mlts from 'mlts';

const MAX_CLASSES = 20;

function isPresent(value: unknown): boolean {
  return value !== null && !Number.isNaN(value);
}

/** Text with few distinct values is classes. Names, identifiers and dates are left out. */
function usableFeatures(features: mlts.Table): mlts.Table {
  const typed = mlts.coerce(features, mlts.autotype(features.select(textColumns(features))));
  const unusable = typed.names.filter((_, j) => !isUsable(mlts.schema(typed).scitypes[j]));
  if (unusable.length > 0) {
    console.log(`Left out, as neither numbers nor classes: ${unusable.join(', ')}\n`);
  }
  return typed.drop(unusable);
}

function textColumns(features: mlts.Table): string[] {
  const { names, scitypes } = mlts.schema(features);
  return names.filter((_, j) =>
    mlts.isSubtype(scitypes[j], mlts.union(mlts.Textual, mlts.Missing)),
  );
}

function isUsable(scitype: mlts.Scitype): boolean {
  return mlts.isSubtype(scitype, mlts.union(mlts.Infinite, mlts.Finite, mlts.Missing));
}

async function readTask(path: string, target: string) {
  const file = await mlts.readCsv(resolve(process.env.INIT_CWD ?? '.', path));
  const labelled = [...file.column(target)].flatMap((value, row) => (isPresent(value) ? row : []));
  const [values, features] = mlts.unpack(file.selectRows(labelled), target);
  const isNumeric = values instanceof Float64Array && new Set(values).size > MAX_CLASSES;
  return {
    X: usableFeatures(features),
    y: isNumeric ? values : mlts.coerce(values, mlts.Multiclass),
  };
}

async function main([path, target]: string[]): Promise<void> {
  if (path && !target) {
    throw new mlts.MltsError('INVALID_OPTION', 'Name the target too: npm start -- file.csv target');
  }
  const { X, y } = path ? await readTask(path, target) : mlts.loadPenguins();
  const found = mlts.models(mlts.matching(X, y));
  console.log(`${mlts.schema(X)}\n\n${found}\n`);

  const isClasses = y instanceof mlts.Categorical;
  const resampling = isClasses ? new mlts.StratifiedCV({ rng: 1 }) : new mlts.CV({ rng: 1 });
  const measure = isClasses ? mlts.accuracy : mlts.rms;
  console.log(`${measure} under ${resampling}`);
  const isChosen = (entry: mlts.ModelEntry) =>
    entry.packageName === 'mlts' &&
    /^(Constant|DecisionTree|RandomForest|ExtraTrees)/.test(entry.name);
  for (const entry of found.filter(isChosen)) {
    const Model = await mlts.load(entry);
    const e = await mlts.evaluate(new Model(), X, y, { resampling, measure });
    const [value, radius] = [e.get(measure).toFixed(3), e.uncertainty[0].toFixed(3)];
    console.log(`${entry.name.padEnd(26)}${value} ± ${radius}`);
  }
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof mlts.MltsError ? error.message : error);
  process.exitCode = 1;
}
