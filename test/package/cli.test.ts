import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Project } from './project.js';

function passengers(project) {
  if (process.env.MLTS_DATA) {
    return resolve(process.env.MLTS_DATA, 'titanic.csv');
  }
  const rows = Array.from({ length: 200 }, (_, i) => {
    const isFemale = i % 3 === 0;
    const survived = isFemale !== (i % 20 === 0);
    return [i + 1, Number(survived), isFemale ? 'female' : 'male', (i * 7) % 60].join(',');
  });
  project.write('passengers.csv', ['PassengerId,Survived,Sex,Age', ...rows].join('\n'));
  return 'passengers.csv';
}

it('compares models and writes a report, once installed', { timeout: 600_000 }, () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  project.install(project.pack(), ['@observablehq/plot', 'linkedom']);

  const args = ['compare', passengers(project), '--target', 'Survived', '--report', 'report.html'];
  const output = project.run(join(project.folder, 'node_modules/.bin/mlts'), args);
  expect(output).toContain("'PassengerId' (an identifier");
  expect(Number(/^ +1 +\w+ +([\d.]+)/m.exec(output)?.[1]), output).toBeGreaterThan(0.83);
  expect(output).toMatch(/^ +6 +ConstantClassifier +0\.5/m);

  const report = readFileSync(join(project.folder, 'report.html'), 'utf8');
  expect(report).toContain('<svg');
  expect(report).toContain('an identifier');
});
