import { fileURLToPath } from 'node:url';
import { AssetHashType, DockerImage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import { buildSync } from 'esbuild';
import type { Job } from '../shared/engine/api/job.ts';

const HERE = fileURLToPath(new URL('.', import.meta.url));

// Bundled CommonJS packages still call `require` for Node's own modules.
const REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url);";

const KEEPER = "export const keeper = async (event) => (await import('./keeper.js')).keeperOf(job)(event);";

/** The build puts `lambda.js`, `trigger.js` and `keeper.js` beside this file. */
const entryOf = ({ name, url }: Job, hasKeeper: boolean): string => `
  import * as exported from ${JSON.stringify(fileURLToPath(url))};
  import { handlerOf } from './lambda.js';
  const job = Object.values(exported).find((value) => value?.name === ${JSON.stringify(name)} && value.stages);
  export const handler = handlerOf(job);
  export const trigger = async (event) => (await import('./trigger.js')).triggerOf(job)(event);
  ${hasKeeper ? KEEPER : ''}
`;

/**
 * A job's module, the handlers and all that they import, the AWS SDK included. esbuild refuses native
 * add-ons, so a bundle is JavaScript and WebAssembly only and runs on arm64.
 */
export function bundleOf(job: Job, hasKeeper: boolean): Code {
  const tryBundle = (outdir: string): boolean => {
    buildSync({
      stdin: { contents: entryOf(job, hasKeeper), resolveDir: HERE },
      absWorkingDir: HERE,
      entryNames: 'index',
      outdir,
      outExtension: { '.js': '.mjs' },
      bundle: true,
      splitting: true,
      minifyWhitespace: true,
      lineLimit: 200,
      platform: 'node',
      target: 'node20',
      format: 'esm',
      banner: { js: REQUIRE },
      logLevel: 'error',
    });
    return true;
  };
  return Code.fromAsset(HERE, {
    assetHashType: AssetHashType.OUTPUT,
    // CDK asks for an image even where bundling is local, and keeps one bundle per set of these options.
    bundling: {
      image: DockerImage.fromRegistry('unused'),
      command: [job.name, job.url, String(hasKeeper)],
      local: { tryBundle },
    },
  });
}
