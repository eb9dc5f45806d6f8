// Injected where a bundled CommonJS package looks for a file beside itself, as SQLite does for its WebAssembly.
import { fileURLToPath } from 'node:url';

export const __dirname = /* @__PURE__ */ fileURLToPath(/* @__PURE__ */ new URL('.', import.meta.url));
