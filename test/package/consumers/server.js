import { createServer } from 'node:http';
import { GradientBoostingRegressor, load, machine, makeRegression, setLogger } from 'mlts';
import { useModels } from './models.js';

const warnings = [];
setLogger({ warn: (message) => warnings.push(message), info: () => {} });

async function predictions(model, n, acceleration) {
  const { X, y } = makeRegression({ n, p: 10 });
  const mach = await machine(model, X, y).fit({ acceleration });
  return [...mach.predict(X).slice(0, 5)];
}

async function work(acceleration) {
  const Provided = await load('RandomForestRegressor', { pkg: 'ml-random-forest' });
  const results = {
    models: await useModels(acceleration),
    provided: await predictions(new Provided({ nTrees: 2 }), 30, acceleration),
    // Under 'threads' the booster asks for helpers, and has enough rows to offer them work.
    large: await predictions(new GradientBoostingRegressor({ nRounds: 10 }), 10_000, acceleration),
  };
  return { results, warnings: warnings.splice(0) };
}

const server = createServer(async (request, response) => {
  response.end(JSON.stringify(await work(request.url.slice(1))));
});

// It asks itself, prints the answers and closes. CommonJS has no top-level await.
server.listen(0, '127.0.0.1', async () => {
  const answers = {};
  for (const acceleration of ['serial', 'auto', 'threads']) {
    const url = `http://127.0.0.1:${server.address().port}/${acceleration}`;
    answers[acceleration] = await (await globalThis.fetch(url)).json();
  }
  console.log(JSON.stringify(answers));
  server.close();
});
