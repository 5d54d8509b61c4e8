// Which customers of a telephone company will leave? A whole study, from file to saved model.
//
//   npx tsx examples/telco/main.ts telco.csv [--seed 1] [--n 40] [--out churn.mlts]
//
// The data is IBM's sample "Telco Customer Churn": github.com/IBM/telco-customer-churn-on-icp4d
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import {
  accuracy,
  auc,
  brierLoss,
  coerce,
  confusionMatrix,
  ContinuousEncoder,
  evaluate,
  FeatureSelector,
  FillImputer,
  GradientBoostingClassifier,
  Holdout,
  InvalidValue,
  IteratedModel,
  machine,
  Multiclass,
  NumberLimit,
  NumberSinceBest,
  OrderedFactor,
  partition,
  pipeline,
  RandomSearch,
  range,
  readCsv,
  rocCurve,
  saveMachine,
  Step,
  StratifiedCV,
  Textual,
  TunedModel,
  unpack,
} from 'mlts';

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    n: { type: 'string', default: '40' },
    out: { type: 'string', default: 'churn.mlts' },
  },
});
if (positionals.length !== 1) {
  console.error('Usage: main.ts telco.csv [--seed 1] [--n 40] [--out churn.mlts]');
  process.exit(1);
}
const rng = Number(values.seed);
const n = Number(values.n);

// 1. Say what the columns mean. The target is ordered, so that 'Yes' is the positive class.
const raw = await readCsv(positionals[0]);
const data = coerce(coerce(raw, { Churn: OrderedFactor }).drop(['customerID']), [
  Textual,
  Multiclass,
]);

// 2. Lock 30% of the customers away until the last step.
const [study, holdout] = partition(data, 0.7, { stratify: data.column('Churn'), rng });
const [y, X] = unpack(study, 'Churn');
const [yHoldout, XHoldout] = unpack(holdout, 'Churn');
console.log(`${X.nRows} customers to study, ${XHoldout.nRows} held out`);

// 3. A first pipeline, trained on some of the study's rows and inspected on the others.
const impute = new FillImputer();
const encode = new ContinuousEncoder();
const booster = new GradientBoostingClassifier({ maxDepth: 3, rng });
const [train, validation] = partition(X.nRows, 0.7, { stratify: y, rng });
const first = await machine(pipeline({ impute, encode, booster }), X, y).fit({ rows: train });
const yhat = first.predictRows(validation);
const [yValidation] = unpack(study.selectRows(validation), 'Churn');
console.log(`\nFirst pipeline: AUC ${auc(yhat, yValidation).toFixed(3)}`);
console.log(confusionMatrix(yhat.mode(), yValidation));

// 4. The ROC curve shows what it costs to catch more of those who leave.
const roc = rocCurve(yhat, yValidation);
for (const goal of [0.5, 0.8, 0.95]) {
  const i = roc.truePositiveRates.findIndex((rate) => rate >= goal);
  const alarms = (100 * roc.falsePositiveRates[i]).toFixed(0);
  console.log(
    `Threshold ${roc.thresholds[i].toFixed(2)} catches ${100 * goal}% of leavers, and flags ${alarms}% of the rest`,
  );
}

// 5. Drop the weak features. The encoder names its columns `feature__level`, so sum over levels.
const importances = first.featureImportances();
const shares = X.names.map((name) => {
  const parts = importances.filter(({ feature }) => feature.split('__')[0] === name);
  return { name, share: parts.reduce((total, { importance }) => total + importance, 0) };
});
shares.sort((a, b) => b.share - a.share);
const weak = shares.filter(({ share }) => share < 0.005).map(({ name }) => name);
const strongest = shares.slice(0, 4).map(({ name, share }) => `${name} ${share.toFixed(2)}`);
console.log(`\nStrongest: ${strongest.join(', ')}\nDropped: ${weak.join(', ')}`);
const drop = new FeatureSelector({ features: weak, ignore: true });

// 6. Let the booster choose its own number of rounds: it stops once held-out loss stops falling.
const iterated = new IteratedModel({
  model: pipeline({ drop, impute, encode, booster }),
  controls: [new Step(5), new NumberSinceBest(4), new NumberLimit(100), new InvalidValue()],
  measure: brierLoss,
  resampling: new Holdout({ fractionTrain: 0.7, rng }),
});

// 7. Tune the self-stopping pipeline. The result is again just a model.
const tuned = new TunedModel({
  model: iterated,
  ranges: [
    range(iterated, 'model.booster.learningRate', { lower: 0.01, upper: 0.3, scale: 'log' }),
    range(iterated, 'model.booster.maxDepth', { lower: 2, upper: 6 }),
  ],
  tuning: new RandomSearch({ rng }),
  n,
  resampling: new StratifiedCV({ nFolds: 6, rng }),
  measures: [brierLoss, auc],
});
const start = performance.now();
const mach = await machine(tuned, X, y).fit();
const seconds = ((performance.now() - start) / 1000).toFixed(1);
const { bestModel, history } = mach.report();
const { learningRate, maxDepth } = bestModel.model.booster;
console.log(`\nSearched ${history.length} candidates in ${seconds} s`);
console.log(`Best: learningRate ${learningRate.toFixed(3)}, maxDepth ${maxDepth}`);

// 8. The winner's own score flatters it. Nested evaluation repeats the search inside each outer
// fold, so a smaller search stands in for it here. The weak features were chosen on these rows,
// which only the holdout is free of.
const smaller = tuned.with({ n: Math.min(n, 5), resampling: new StratifiedCV({ nFolds: 3, rng }) });
const nested = await evaluate(smaller, X, y, {
  resampling: new StratifiedCV({ nFolds: 3, rng }),
  measures: [brierLoss, auc, accuracy],
});
console.log(`\n${nested}\nNested AUC: ${nested.get(auc).toFixed(3)}`);

// 9. Save the machine, and let a new process score the holdout from plain JSON.
await saveMachine(mach, values.out);
const script = fileURLToPath(new URL('predict.ts', import.meta.url));
const answer = execFileSync(process.execPath, [...process.execArgv, script, values.out], {
  input: JSON.stringify(XHoldout.toRows()),
  encoding: 'utf8',
});
const remote = JSON.parse(answer) as number[];
const final = mach.predict(XHoldout);
const nSame = final.pdf('Yes').filter((probability, i) => probability === remote[i]).length;
console.log(`\nA new process gave the same answer for ${nSame} of ${XHoldout.nRows} customers`);
console.log(`Holdout AUC: ${auc(final, yHoldout).toFixed(4)}`);
