// `npm run starter:wikidata`. The code embeds WebAssembly, so it is bundled before it runs.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { nodeBundle } from '../bundle.ts';

const outfile = resolve('.cache/starter-wikidata.js');
await build({ ...nodeBundle(), entryPoints: ['scripts/starter-wikidata/main.ts'], outfile });
await import(pathToFileURL(outfile).href);
