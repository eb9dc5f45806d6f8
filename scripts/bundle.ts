import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { EMBEDDED, embed } from './embed.ts';

/** Every folder of `functions/` that holds a `job.ts`. */
export function jobNames(): string[] {
  return readdirSync('functions').filter((name) => existsSync(`functions/${name}/job.ts`));
}

/** The desk's database looks for this file beside its bundle. */
export const SQLITE_WASM = 'node_modules/node-sqlite3-wasm/dist/node-sqlite3-wasm.wasm';

const embedPlugin: Plugin = {
  name: 'embed',
  setup(build) {
    build.onResolve({ filter: EMBEDDED }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace(EMBEDDED, '')),
      suffix: '?embed',
    }));
    build.onLoad({ filter: /\.(ts|css)$/ }, async ({ path, suffix }) =>
      suffix === '?embed' ? { contents: await embed(path), loader: 'js' } : undefined,
    );
  },
};

function hashOfSources(): string {
  const hash = createHash('sha256').update(readFileSync('package-lock.json'));
  for (const folder of ['functions', 'shared']) {
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    for (const file of files.filter((name) => /\.(ts|json)$/.test(name)).sort()) {
      hash.update(readFileSync(`${folder}/${file}`));
    }
  }
  return hash.digest('hex').slice(0, 16);
}

/** What every bundle for Node has in common: the command, the Lambdas and the benchmarks. */
export function nodeBundle(): BuildOptions {
  return {
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    plugins: [embedPlugin],
    inject: ['scripts/dirname.ts'],
    define: { 'process.env.WINNOWER_BUILD': JSON.stringify(hashOfSources()) },
    // Bundled CommonJS packages still call `require` for Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    logLevel: 'warning',
  };
}
