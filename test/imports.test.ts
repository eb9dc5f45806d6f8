import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from './support/files.ts';

/** Each file imports a type from another, and whether the project's linter allows that. */
const IMPORTS = [
  ['cli/main.ts', 'runtime/jobs.ts', 'allowed'],
  ['runtime/jobs.ts', 'functions/rdf/job.ts', 'allowed'],
  ['functions/rdf/job.ts', 'shared/engine/api/job.ts', 'allowed'],
  ['shared/engine/api/job.ts', 'shared/formats/end.ts', 'allowed'],
  ['infra/a.ts', 'cli/end.ts', 'noRestrictedImports'],
  ['library/a.ts', 'cli/end.ts', 'noRestrictedImports'],
  ['runtime/a.ts', 'cli/end.ts', 'noRestrictedImports'],
  ['functions/links/a.ts', 'functions/rdf/job.ts', 'noRestrictedImports'],
  ['functions/links/b.ts', 'runtime/jobs.ts', 'noRestrictedImports'],
  ['functions/links/c.ts', 'shared/engine/shuffle/end.ts', 'noRestrictedImports'],
  ['shared/engine/a.ts', 'functions/rdf/job.ts', 'noRestrictedImports'],
  ['shared/codecs/a.ts', 'shared/formats/end.ts', 'noRestrictedImports'],
  ['shared/learn/a.ts', 'shared/formats/end.ts', 'noRestrictedImports'],
  ['shared/base/a.ts', 'shared/formats/end.ts', 'noRestrictedImports'],
  ['shared/report/a.ts', 'shared/report/b.ts', 'noImportCycles'],
  ['shared/report/b.ts', 'shared/report/a.ts', 'noImportCycles'],
];

it('fails the linter on an import circle, and on an import against the layers', () => {
  const project = scratch();
  const write = (path, text) => {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), text);
  };
  const { linter, overrides } = JSON.parse(readFileSync('biome.json', 'utf8'));
  write('biome.json', JSON.stringify({ linter, overrides }));
  for (const [, imported] of IMPORTS) write(imported, 'export type Own = string;\n');
  for (const [file, imported] of IMPORTS) {
    const path = relative(dirname(file), imported).replace(/^\w/, './$&');
    write(file, `import type { Own as Other } from '${path}';\nexport type Own = Other[];\n`);
  }

  const flags = ['lint', '--reporter=github', '--max-diagnostics=none'];
  const { status, stdout } = spawnSync(resolve('node_modules/.bin/biome'), flags, {
    cwd: project,
    encoding: 'utf8',
  });
  const found = [...stdout.matchAll(/^::error title=lint\/\w+\/(\w+),file=([^,]+)/gm)];
  const ruleOf = new Map(found.map(([, rule, file]) => [relative(project, resolve(project, file)), rule]));
  expect(IMPORTS.map(([file, imported]) => [file, imported, ruleOf.get(file) ?? 'allowed'])).toEqual(IMPORTS);
  expect(status).toBe(1);
});
