// Who survived the Titanic? Clean a file, derive features, compare seven families, tune the best.
//
//   npx tsx examples/titanic/main.ts titanic.csv
//
// The data is the training file of Kaggle's competition: kaggle.com/c/titanic
import { escape } from 'arquero';
import {
  AdaBoostClassifier,
  coerce,
  compare,
  DecisionTreeClassifier,
  GaussianNBClassifier,
  gini,
  GradientBoostingClassifier,
  KNNClassifier,
  LogisticClassifier,
  machine,
  OrderedFactor,
  partition,
  RandomForestClassifier,
  readCsv,
  StratifiedCV,
  toArquero,
  TunedModel,
  unpack,
} from 'mlts';

interface Passenger {
  Name: string;
  Cabin: string | null;
  Fare: number;
  SibSp: number;
  Parch: number;
}

const [path] = process.argv.slice(2);
if (!path) {
  console.error('Usage: main.ts titanic.csv');
  process.exit(1);
}

/** Names have the form "Surname, Title. Given names". */
function titleOf(name: string): string {
  return /, (Mr|Mrs|Miss|Master)\./.exec(name)?.[1] ?? 'Other';
}

// 1. Clean and derive with arquero. Each value comes from its own row, so nothing can leak from
// the rows that will test the models. Missing ages stay missing: each fold learns its own fill.
const passengers = (await toArquero(await readCsv(path)))
  .derive({
    Title: escape((p: Passenger) => titleOf(p.Name)),
    Deck: escape((p: Passenger) => p.Cabin?.[0] ?? 'Unknown'),
    Family: escape((p: Passenger) => p.SibSp + p.Parch + 1),
    // A fare of 0 says nothing of what the berth was worth.
    LogFare: escape((p: Passenger) => (p.Fare > 0 ? Math.log(p.Fare) : null)),
  })
  .select('Survived', 'Pclass', 'Sex', 'Age', 'Embarked', 'Title', 'Deck', 'Family', 'LogFare');
const data = coerce(passengers, { Survived: OrderedFactor, Pclass: OrderedFactor });

const [study, holdout] = partition(data, 0.75, { stratify: data.column('Survived'), rng: 1 });
const [y, X] = unpack(study, 'Survived');
const [yHoldout, XHoldout] = unpack(holdout, 'Survived');
console.log(`${X.nRows} passengers to study, ${XHoldout.nRows} held out`);

// 2. X still has text and missing values. compare puts before each model the steps that it needs.
// Gini is 2·AUC − 1: 0 for guessing, and 1 for a perfect ranking.
const families = {
  logistic: new LogisticClassifier(),
  bayes: new GaussianNBClassifier(),
  neighbours: new KNNClassifier(),
  tree: new DecisionTreeClassifier(),
  forest: new RandomForestClassifier(),
  adaBoost: new AdaBoostClassifier(),
  boosting: new GradientBoostingClassifier(),
};
const resampling = new StratifiedCV({ nFolds: 5, rng: 1 });
const ranking = await compare(families, X, y, { resampling, measure: gini });

// 3. A model's score on its own training rows shows how much it memorises, not how good it is.
console.log('\nGini        in-sample  out-of-sample');
for (const { name, model, measurement, uncertainty } of ranking) {
  const mach = await machine(model, X, y).fit();
  const inSample = gini(mach.predict(X), y).toFixed(3);
  const outOfSample = `${measurement[0].toFixed(3)} ± ${uncertainty[0].toFixed(3)}`;
  console.log(`${name.padEnd(12)}${inSample.padEnd(11)}${outOfSample}`);
}

// 4. Tune the winner, pipeline and all, over the ranges that its model declares.
const { name, model } = ranking.best;
const tuned = new TunedModel({ model, n: 15, resampling, measure: gini });
const mach = await machine(tuned, X, y).fit();
const { params, measurement } = mach.report().bestHistoryEntry;
console.log(`\nTuned ${name}: Gini ${measurement[0].toFixed(3)} with`, params);

// 5. That score picked the winner, and so flatters it. The holdout has had no say in anything.
console.log(`Holdout Gini: ${gini(mach.predict(XHoldout), yHoldout).toFixed(3)}`);
