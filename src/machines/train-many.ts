import { defineTask, type FitContext } from '../core/context.js';
import type { Model } from '../core/model.js';
import { sameValue } from '../core/walk.js';
import type { Data } from '../data/data.js';
import type { Fit, Training } from './fit.js';
import { train, usedData } from './train.js';
import { sameData, type TrainingData, viewData } from './training-data.js';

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
  readonly output?: Data;
}

/** A cache cannot leave a worker, but one made in this thread is found again here. */
const localTrainings = new WeakMap<ColdResult, Training>();

function dataOf(sets: readonly TrainingData[], { dataIndex, rows }: ColdJob): TrainingData {
  return rows ? viewData(sets[dataIndex], rows) : sets[dataIndex];
}

/** Trains one model from scratch. */
export const trainOne = defineTask(
  'trainOne',
  async (sets: readonly TrainingData[], job: ColdJob, context): Promise<ColdResult> => {
    const training = await train(job.model, dataOf(sets, job), context);
    const result = { fit: training.fit, output: training.output };
    localTrainings.set(result, training);
    return result;
  },
);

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
  return results.map((result, i) => {
    const data = (): TrainingData => usedData(items[i].model, dataOf(sets, items[i]));
    return (
      localTrainings.get(result) ?? { ...result, data: data(), canUpdate: false, cache: undefined }
    );
  });
}

function canResume({ model, data, rows, previous }: TrainingJob): boolean {
  if (!previous || rows || !sameData(previous.data, usedData(model, data))) {
    return false;
  }
  return previous.canUpdate || sameValue(previous.fit.model, model);
}

/**
 * Trains independent models, each as `train` would. Those that start from scratch do so in parallel;
 * one that was trained in a worker has left its cache there, so its next change is a cold fit too.
 */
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
