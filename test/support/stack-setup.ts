// Runs before each file of test/stack, and so before any AWS client is made.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { inject } from 'vitest';
import { environmentFor } from '../../scripts/localstack/deploy.ts';

const stack = inject('stack');
if (stack) {
  Object.assign(process.env, environmentFor(stack.endpoint));
  while (!existsSync(stack.outcome)) await sleep(250);
  const error = readFileSync(stack.outcome, 'utf8');
  if (error) throw new Error(`The stack did not deploy. ${error}`);
}
