// The CDK app of this repository. Each setting of the construct is a context value: `cdk deploy -c maxWorkers=500`.
import { pathToFileURL } from 'node:url';
import { GetAccountSettingsCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { App, Stack, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import type { Job } from '../shared/engine/api/job.ts';
import { settingsSchema } from './settings.ts';
import { Winnower } from './winnower.ts';

const LISTS = ['jobs', 'allowedSources', 'notify'];

const app = new App();

/** The command line gives text, where `cdk.json` gives any JSON. */
function contextValue(name: string): unknown {
  const value: unknown = app.node.tryGetContext(name);
  if (typeof value !== 'string') return value;
  if (/^(\d+$|[[{])/.test(value)) return JSON.parse(value);
  return LISTS.includes(name) ? value.split(',').map((item) => item.trim()) : value;
}

/** One of Winnower's jobs by its name, or all that a module exports by its path. */
async function jobsOf(named: string): Promise<(string | Job)[]> {
  if (!/\.m?js$/.test(named)) return [named];
  const exported: Job[] = Object.values(await import(pathToFileURL(named).href));
  return exported.filter((value) => value?.stages);
}

/** Undefined without credentials, which a synthesis does not need, or without the right to ask. */
async function accountConcurrency(): Promise<number | undefined> {
  if (!process.env.CDK_DEFAULT_ACCOUNT) return undefined;
  // The SDK is bundled, so its notice about the Node releases that its next version needs is nothing to a user.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const client = new LambdaClient({ region: process.env.CDK_DEFAULT_REGION });
  const answer = await client
    .send(new GetAccountSettingsCommand(), { abortSignal: AbortSignal.timeout(10_000) })
    .catch(() => undefined);
  return answer?.AccountLimit?.ConcurrentExecutions || undefined;
}

const named = contextValue('jobs') as string[] | undefined;
const stack = new Stack(app, app.node.tryGetContext('stack') ?? 'Winnower', {
  description: 'Winnower: sifts the big public dumps on Lambdas',
});
new Winnower(stack, 'Jobs', {
  ...Object.fromEntries(Object.keys(settingsSchema.shape).map((name) => [name, contextValue(name)])),
  accountConcurrency:
    (contextValue('accountConcurrency') as number | undefined) ?? (await accountConcurrency()),
  jobs: named && (await Promise.all(named.map(jobsOf))).flat(),
});
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
