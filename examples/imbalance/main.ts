// What balancing and threshold tuning do to a classifier when 2% of the rows are positive.
//   npx tsx examples/imbalance/main.ts mammography.csv
// The data is that of Woods et al., with a header: six features, then `calcification` (-1 or 1).
import * as mlts from 'mlts';

/** How one way of meeting the imbalance did on rows that it had not seen. */
interface Finding {
  readonly recall: number;
  readonly precision: number;
  readonly balancedAccuracy: number;
  /** Null for a model that predicts labels, which rank no rows. */
  readonly auc: number | null;
}

/** Reads the file. The second level, 1, is a calcification: the class to find. */
async function readMammography(path: string): Promise<mlts.Dataset<mlts.Categorical>> {
  const data = await mlts.readCsv(path);
  const y = mlts.categorical(data.column('calcification'), { levels: [-1, 1], ordered: true });
  return { X: data.drop('calcification'), y };
}

/** The threshold is chosen within each training fold, so the outer folds judge it fairly. */
function withTunedThreshold(classifier: mlts.Model, measure: mlts.AnyMeasure): mlts.Model {
  const model = new mlts.BinaryThresholdPredictor({ model: classifier });
  return new mlts.TunedModel({
    model,
    range: mlts.range(model, 'threshold', { lower: 0.005, upper: 0.6, scale: 'log' }),
    tuning: new mlts.Grid({ resolution: 25 }),
    resampling: new mlts.StratifiedCV({ nFolds: 3, rng: 2 }),
    measure,
  });
}

function approaches(): Record<string, mlts.Model> {
  const model = new mlts.LogisticClassifier();
  const tree = new mlts.DecisionTreeClassifier();
  return {
    logistic: model,
    'logistic, undersampled': new mlts.BalancedModel({
      model,
      under: new mlts.RandomUndersampler(),
    }),
    'logistic, SMOTE': new mlts.BalancedModel({ model, smote: new mlts.SMOTE() }),
    'logistic, SMOTE to 10%, ENN': new mlts.BalancedModel({
      model,
      smote: new mlts.SMOTE({ ratios: 0.1 }),
      clean: new mlts.ENNUndersampler(),
    }),
    'logistic, threshold for balanced accuracy': withTunedThreshold(model, mlts.balancedAccuracy),
    'logistic, threshold for F1': withTunedThreshold(model, mlts.f1Score),
    tree,
    'trees, balanced bagging': new mlts.BalancedBaggingClassifier({ model: tree, n: 50 }),
  };
}

/** Cross-validates every approach on the same folds. */
async function study(X: mlts.Table, y: mlts.Categorical): Promise<Record<string, Finding>> {
  const { recall, precision, balancedAccuracy, auc } = mlts;
  const resampling = new mlts.StratifiedCV({ nFolds: 6, rng: 1 });
  const findings: Record<string, Finding> = {};
  for (const [name, model] of Object.entries(approaches())) {
    const ranks = !(model instanceof mlts.TunedModel);
    const measures = [recall, precision, balancedAccuracy, ...(ranks ? [auc] : [])];
    const scores = await mlts.evaluate(model, X, y, { resampling, measures });
    findings[name] = {
      recall: scores.get(recall),
      precision: scores.get(precision),
      balancedAccuracy: scores.get(balancedAccuracy),
      auc: ranks ? scores.get(auc) : null,
    };
  }
  return findings;
}

function formatFindings(findings: Record<string, Finding>): string {
  const line = (name: string, cells: string[]): string =>
    name.padEnd(42) + cells.map((cell) => cell.padStart(11)).join('');
  const rows = Object.entries(findings).map(
    ([name, { recall, precision, balancedAccuracy, auc }]) =>
      line(
        name,
        [recall, precision, balancedAccuracy, auc].map((x) => x?.toFixed(3) ?? '-'),
      ),
  );
  return [line('', ['recall', 'precision', 'bal. acc.', 'AUC']), ...rows].join('\n');
}

function conclusions(findings: Record<string, Finding>): string {
  const change = (from: string, to: string, score: keyof Finding): string =>
    `from ${findings[from][score]?.toFixed(2)} to ${findings[to][score]?.toFixed(2)}`;
  const smote = (score: keyof Finding): string => change('logistic', 'logistic, SMOTE', score);
  const tuned = 'logistic, threshold for balanced accuracy';
  return [
    `SMOTE takes recall ${smote('recall')}, but precision ${smote('precision')}.`,
    `AUC, which no threshold affects, goes ${smote('auc')}.`,
    `A tuned threshold alone takes balanced accuracy ${change('logistic', tuned, 'balancedAccuracy')};`,
    `SMOTE takes it ${smote('balancedAccuracy')}.`,
    `Balanced bagging takes a tree's AUC ${change('tree', 'trees, balanced bagging', 'auc')}.`,
  ].join('\n');
}

const [path] = process.argv.slice(2);
if (path === undefined) {
  console.error('Give the path of mammography.csv.');
  process.exitCode = 1;
} else {
  const { X, y } = await readMammography(path);
  console.log(`${mlts.checkBalance(y)}\n`);
  const findings = await study(X, y);
  console.log(
    `Means of 6 stratified folds\n${formatFindings(findings)}\n\n${conclusions(findings)}`,
  );
}
