// Reads customers as JSON, and writes the probability that each will leave.
//
//   npx tsx examples/telco/predict.ts churn.mlts < customers.json
import { json } from 'node:stream/consumers';
import { loadMachine } from 'mlts';

const mach = await loadMachine(process.argv[2]);
const customers = (await json(process.stdin)) as Record<string, unknown>[];
console.log(JSON.stringify([...mach.predict(customers).pdf('Yes')]));
