import { defineTask, type FitContext } from '../core/context.js';
import type { Model } from '../core/model.js';
import { settle } from '../core/settled.js';
import { sameValue } from '../core/walk.js';
import type { Data } from '../data/data.js';
import { type TrainingData, viewData } from '../data/training-data.js';
import type { Fit, Training } from './fit.js';
import { sameData } from './same-data.js';
import { canUpdate, dataForFit, train, usedData } from './train.js';

/** One model to train. */
export interface TrainingJob {
  readonly model: Model;
  readonly data: TrainingData;
  /** Some valid rows of `data`. Jobs on rows of the same data send it to the threads only once. */
  readonly rows?: Int32Array;
  /** As for `train`. It is used only without `rows`. */
  readonly previous?: Training;
}

interface ColdJob {
  readonly model: Model;
  readonly dataIndex: number;
  readonly rows?: Int32Array;
}

interface ColdResult {
  readonly fit: Fit;
  readonly crossFitted?: Data;
  /** It is not enumerable, so it does not travel: only a result from this thread has it. */
  readonly training?: Training;
}

function dataOf(sets: readonly TrainingData[], { dataIndex, rows }: ColdJob): TrainingData {
  return rows ? viewData(sets[dataIndex], rows) : sets[dataIndex];
}

/** Trains one model from scratch. */
export const trainOne = defineTask(
  'trainOne',
  async (sets: readonly TrainingData[], job: ColdJob, context): Promise<ColdResult> => {
    const training = await train(job.model, dataOf(sets, job), context);
    const result = { fit: training.fit, crossFitted: training.crossFitted?.() };
    return Object.defineProperty(result, 'training', { value: training });
  },
);

function remoteTraining({ fit, crossFitted }: ColdResult, sent: TrainingData): Training {
  const given = usedData(settle(fit.model), sent);
  return {
    fit,
    given,
    data: dataForFit(fit.model, given),
    cache: undefined,
    cacheState: 'elsewhere',
    crossFitted: crossFitted && ((): Data => crossFitted),
  };
}

async function trainAfresh(
  jobs: readonly TrainingJob[],
  context: FitContext,
  label: string | undefined,
): Promise<Training[]> {
  const indexOfData = new Map([...new Set(jobs.map(({ data }) => data))].map((d, i) => [d, i]));
  const sets = [...indexOfData.keys()];
  const items = jobs.map(({ model, data, rows }) => ({
    model,
    dataIndex: indexOfData.get(data) as number,
    rows,
  }));
  const results = await context.map(trainOne, sets, items, { label });
  return results.map(
    (result, i) => result.training ?? remoteTraining(result, dataOf(sets, items[i])),
  );
}

function canResume({ model, data, rows, previous }: TrainingJob): boolean {
  if (!previous || rows || !sameData(previous.given, usedData(model, data))) {
    return false;
  }
  return canUpdate(previous, model) || sameValue(previous.fit.model, model);
}

/** Trains independent models, each as `train` would. Those that start from scratch do so in parallel. */
export async function trainMany(
  jobs: readonly TrainingJob[],
  context: FitContext,
  label?: string,
): Promise<Training[]> {
  const resumes = jobs.map((job) => canResume(job) || (jobs.length === 1 && !job.rows));
  const cold = jobs.filter((_, i) => !resumes[i]);
  const fresh = (await trainAfresh(cold, context, label)).values();
  const own = jobs.length === 1 ? context : context.nested();
  const trainings: Training[] = [];
  for (const [i, { model, data, previous }] of jobs.entries()) {
    trainings.push(resumes[i] ? await train(model, data, own, previous) : fresh.next().value!);
  }
  return trainings;
}
