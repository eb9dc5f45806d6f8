import { chmodSync, copyFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { jobNames, nodeBundle, SQLITE_WASM } from './bundle.ts';
import { writeDeclarations } from './declarations.ts';
import { noticesOf } from './notices.ts';

const commands = readdirSync('cli/commands').map((file) => basename(file, '.ts'));

rmSync('dist', { recursive: true, force: true });

// Each job and command is an entry of its own, so a run loads only the one that it needs.
const { metafile } = await build({
  ...nodeBundle(),
  entryPoints: [
    { in: 'cli/main.ts', out: 'winnower' },
    { in: 'shared/engine/local/worker.ts', out: 'worker' },
    // In the same build, a user's job shares the error classes of the workers and the Lambdas.
    { in: 'library/winnower.ts', out: 'library' },
    // The construct bundles these three with a job's module, when a stack is synthesised.
    { in: 'shared/engine/cloud/lambda.ts', out: 'lambda' },
    { in: 'functions/trigger/handler.ts', out: 'trigger' },
    { in: 'runtime/keeper/handler.ts', out: 'keeper' },
    { in: 'infra/winnower.ts', out: 'cdk' },
    { in: 'infra/app.ts', out: 'cdk-app' },
    ...commands.map((name) => ({ in: `cli/commands/${name}.ts`, out: `command-${name}` })),
    ...jobNames().map((name) => ({ in: `functions/${name}/job.ts`, out: `job-${name}` })),
  ],
  // Only those who deploy install these.
  external: ['aws-cdk-lib', 'cdk-nag', 'constructs', 'esbuild'],
  splitting: true,
  outdir: 'dist',
  metafile: true,
});
chmodSync('dist/winnower.js', 0o755);
copyFileSync(SQLITE_WASM, join('dist', basename(SQLITE_WASM)));
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', await noticesOf(metafile));
writeDeclarations(['library/winnower', 'infra/winnower'], 'dist/types');
