// Runs the script that trains a starter model. The code embeds WebAssembly, so it is bundled before it runs.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { nodeBundle } from './bundle.ts';

const [script] = process.argv.splice(2, 1);
const outfile = resolve('.cache/starter.js');
await build({ ...nodeBundle(), entryPoints: [script], outfile });
await import(pathToFileURL(outfile).href);
