import * as mlts from 'mlts';
import { machine, node, source } from 'mlts';
import { describe, expect, it, vi } from 'vitest';
import { threadPool } from '../../src/execution/threads/node.js';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels, span } from '../helpers/models.js';

const DATA = { a: [1, 2, 3, 4], b: [0, 0, 1, 1] };
const TARGET = [1, 2, 3, 6];
const add = (a, b) => a.map((value, i) => value + b[i]);

/** X → shift → shared → two regressors → their sum. */
function diamond() {
  const { log, Counter, Shifter } = recordingModels();
  const [X, y] = [source(DATA), source(TARGET)];
  const shift = machine(new Shifter(), X);
  const shared = node(function share(table) {
    log.push('shared');
    return table;
  }, shift.transform(X));
  const [left, right] = [0, 10].map((offset) => machine(new Counter({ offset }), shared, y));
  const yhat = node(add, left.predict(shared), right.predict(shared));
  const logOf = async (action) => {
    log.length = 0;
    await action();
    return log.filter((entry) => entry !== 'shift');
  };
  return {
    X,
    y,
    shift,
    left,
    right,
    yhat,
    logOf,
    refit: (options?) => logOf(() => yhat.fit(options)),
  };
}

describe('a learning network', () => {
  it('trains each machine once, and computes a shared node once a call', async () => {
    const { yhat, refit, logOf } = diamond();
    expect(await refit()).toEqual(['shifter', 'shared', 'cold', 'cold']);
    expect(await logOf(() => yhat.value())).toEqual(['shared']);
    expect([...yhat.value()]).toEqual([16, 16, 16, 16]);
    expect([...yhat.value([{ b: 0, a: 9 }])]).toEqual([16]);
  });

  it('refits only what is downstream of a change', async () => {
    const { y, shift, left, refit } = diamond();
    await refit();
    expect(await refit()).toEqual([]);
    left.model.steps = 1;
    expect(await refit()).toEqual(['warm']);
    shift.model.by = 2;
    expect(await refit()).toEqual(['shifter', 'shared', 'cold', 'cold']);
    y.set([0, 0, 0, 0]);
    expect(await refit()).toEqual(['shared', 'cold', 'cold']);
    expect(await refit({ force: true })).toEqual(['shifter', 'shared', 'cold', 'cold']);
  });

  it('trains on some rows of every source, and predicts on all', async () => {
    const { yhat, refit } = diamond();
    await refit({ rows: [0, 1] });
    expect([...yhat.value()]).toEqual([13, 13, 13, 13]);
    expect(await refit({ rows: [0, 1] })).toEqual([]);
    expect(await refit()).toContain('shifter');
  });

  it('leaves a frozen machine as it is, and catches it up after the thaw', async () => {
    const { y, left, yhat, refit } = diamond();
    await refit();
    left.freeze();
    y.set([0, 0, 0, 0]);
    await refit();
    expect(yhat.value()[0]).toBe(13);
    left.thaw();
    expect(await refit()).toEqual(['shared', 'cold']);
    expect(yhat.value()[0]).toBe(10);
  });

  it('fits what is upstream of one machine, and no more', async () => {
    const { left, right, shift } = diamond();
    await left.fit();
    expect([shift.state, left.state, right.state]).toEqual([1, 1, 0]);
  });

  it('shows its lineage', () => {
    const { X, y, shift, left, right, yhat } = diamond();
    const { sources, machines } = yhat.lineage();
    expect([sources.indexOf(X), sources.indexOf(y)]).toEqual([0, 1]);
    expect([shift, left, right].map((mach) => machines.indexOf(mach))).toEqual([0, 1, 2]);
    expect(String(yhat.inputs[0])).toMatch(/^Counter.predict\(share\(Shifter.transform\(source\(/);
  });

  it('trains later machines on cross-fitted encodings, and predicts on plain ones', async () => {
    const X = source({ id: mlts.categorical(span(1, 20)) });
    const y = source(span(1, 20));
    const encoded = machine(new mlts.TargetEncoder(), X, y).transform(X);
    const seen = [];
    const spied = node((table) => seen.push([...table.column('id')]) && table, encoded);
    await machine(new mlts.DecisionTreeRegressor(), spied, y).fit();
    expect(seen[0].filter((value, row) => value === row + 1).length).toBeLessThan(3);
    expectClose(encoded.value().column('id'), span(1, 20));
  });

  it('trains independent machines on threads, to the serial result', async () => {
    const iris = mlts.loadIris();
    const fitted = async (acceleration) => {
      const X = source(iris.X);
      const machines = [1, 2, 3].map((maxDepth) =>
        machine(new mlts.DecisionTreeClassifier({ maxDepth }), X, iris.y),
      );
      const all = node(
        (predictions) => predictions,
        machines.map((mach) => mach.predict(X)),
      );
      return (await all.fit({ acceleration })).value();
    };
    const sent = vi.spyOn(threadPool, 'run');
    expect(await fitted('threads')).toEqual(await fitted('serial'));
    expect(sent).toHaveBeenCalledTimes(3);
    sent.mockRestore();
  });

  it('takes static machines and weights', async () => {
    const Scale = mlts.defineModel({
      name: 'Scale',
      kind: 'static',
      doc: 'Multiplies.',
      params: { by: mlts.param.number({ default: 1, doc: 'The factor.' }) },
      transform: (model, values) => values.map((value) => value * model.by),
    });
    const scale = machine(new Scale());
    const weights = source([1, 1, 0, 0]);
    const mach = machine(
      new mlts.DeterministicConstantRegressor(),
      DATA,
      scale.transform(source(TARGET)),
      { weights },
    );
    expect((await mach.fit()).fittedParams().mean).toBe(1.5);
    scale.model.by = 2;
    expect((await mach.fit()).fittedParams().mean).toBe(3);
  });

  it('needs no stack, however deep or wide', async () => {
    const terms = [source(0), source(1)];
    for (let n = 2; n <= 150_000; n++) {
      terms.push(node((a, b) => 0.7 * a + 0.3 * b, terms[n - 1], terms[n - 2]));
    }
    expectClose((await terms.at(-1).fit()).value(), 1 / 1.3);
    expect(
      node((values, last) => values.length + Math.ceil(last), terms, terms.at(-1)).value(),
    ).toBe(150_002);
  });

  it("lets a node's function evaluate nodes of the same graph", () => {
    const base = node((x) => x + 1, source(1));
    const nested = node((x) => x * base.value(), base);
    expect(node((a, b) => a + b, nested, base).value()).toBe(6);
  });

  it('explains what it cannot do', async () => {
    const { X, y, yhat } = diamond();
    expectError(() => yhat.value(), 'NOT_FITTED', 'Shifter');
    expectError(() => node(add, X, TARGET), 'INVALID_OPTION', 'source(value)');
    expectError(() => node(add, X, y).value(DATA), 'UNSUPPORTED_OPERATION', '2 sources');
    y.set(['p', 'q', 'r', 's']);
    await expectRejection(yhat.fit(), 'SCITYPE_MISMATCH', 'Counter');
  });
});
