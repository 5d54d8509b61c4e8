// Uses a neural network as far as the installed packages allow, and prints what happened as JSON.
import { loadIris, load, loadMachine, machine, matching, models, setLogger } from 'mlts';
import { NeuralNetworkClassifier } from 'mlts/nn';

const warnings = [];
setLogger({ warn: (message) => warnings.push(message) });

const { X, y } = loadIris();
const outcome = (promise) => promise.catch((error) => `${error.code}: ${error.message}`);

async function backendFor(acceleration) {
  const mach = await machine(new NeuralNetworkClassifier({ epochs: 1, acceleration }), X, y).fit();
  return mach.report().backend;
}

console.log(
  JSON.stringify({
    isFound: models(matching(X, y)).some(({ name }) => name === 'NeuralNetworkClassifier'),
    loadMachine: await outcome(loadMachine(process.argv[2]).then((mach) => mach.model.epochs)),
    load: await outcome(load('ImageClassifier').then((type) => type.name)),
    fits: [await outcome(backendFor('auto')), await outcome(backendFor('auto'))],
    forced: await outcome(backendFor('node')),
    warnings,
  }),
);
