// Takes a request as JSON, and prints its measurement as JSON.
import type { Request } from '../protocol.js';
import * as evaluation from './evaluation.js';
import * as models from './models.js';
import { network } from './network.js';
import { product } from './product.js';
import * as responsiveness from './responsiveness.js';
import { sweep } from './sweep.js';
import * as telco from './telco.js';
import { measure, type Work } from './work.js';

type Job = (request: Request) => Work | Promise<Work>;

const JOBS: Record<string, Job> = {
  ...models,
  ...evaluation,
  ...responsiveness,
  ...telco,
  network,
  product,
  sweep,
};

const request: Request = JSON.parse(process.argv[2]);
const work = await JOBS[request.job](request);
console.log(JSON.stringify(await measure(work, request.runs)));
