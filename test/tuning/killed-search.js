// Searches with the checkpoint at argv[2], and kills itself after five candidates.
import { DecisionTreeClassifier, loadIris, machine, TPE, TunedModel } from 'mlts';

const { X, y } = loadIris();
const tuning = new TPE({ nStartup: 4 });
const tuned = new TunedModel({
  model: new DecisionTreeClassifier(),
  tuning,
  checkpoint: process.argv[2],
});
const onProgress = ({ done }) => done === 5 && process.kill(process.pid, 'SIGKILL');
await machine(tuned, X, y).fit({ acceleration: 'serial', onProgress });
