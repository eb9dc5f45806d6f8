import { defineConfig } from 'vitest/config';
import { EMBEDDED, embed } from './scripts/embed.ts';

export default defineConfig({
  plugins: [
    {
      name: 'embed',
      enforce: 'pre',
      // Vite would treat an id that ends in .css or .ts as its own, so the module gets a neutral one.
      async resolveId(id, importer) {
        if (!EMBEDDED.test(id)) return undefined;
        const file = await this.resolve(id.replace(EMBEDDED, ''), importer);
        return `\0embed:${file?.id}.js`;
      },
      load: (id) =>
        id.startsWith('\0embed:') ? embed(id.slice('\0embed:'.length, -'.js'.length)) : undefined,
    },
  ],
  test: {
    projects: [
      { extends: true, test: { name: 'local', include: ['test/**/*.test.ts'], exclude: ['test/stack/**'] } },
      {
        extends: true,
        // Vitest runs a project's global setup only when one of its tests is selected.
        test: {
          name: 'stack',
          include: ['test/stack/**/*.test.ts'],
          globalSetup: ['test/support/stack-server.ts'],
          setupFiles: ['test/support/stack-setup.ts'],
          testTimeout: 300_000,
        },
      },
    ],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than CI's cores, since tests of the stack and the desk mostly wait.
    maxWorkers: 3,
    env: {
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: 'test',
      AWS_REGION: 'us-east-1',
      AWS_EC2_METADATA_DISABLED: 'true',
      // No test may reach AWS: those that need a server replace this with the address of their own.
      AWS_ENDPOINT_URL: 'http://127.0.0.1:4566',
      CDK_DISABLE_CLI_TELEMETRY: 'true',
      // Node would parse these certificates at each of the hundreds of starts of the command.
      NODE_EXTRA_CA_CERTS: '',
    },
  },
});
