import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { App, Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { AwsSolutionsChecks } from 'cdk-nag';
import { beforeAll, describe, expect, it } from 'vitest';
import { machineDefinition } from '../../infra/machine.ts';
import { jobNames } from '../../scripts/bundle.ts';
import { scratch } from '../support/files.ts';
import { serve } from '../support/servers.ts';

// As a CommonJS app loads it, which is what `cdk init` makes.
const { Winnower } = createRequire(import.meta.url)(resolve('dist/cdk.js'));

function stackWith(props, outdir = scratch()) {
  const stack = new Stack(new App({ outdir }), 'Mine');
  new Winnower(stack, 'Winnower', props);
  return stack;
}

describe('a stack with every job', () => {
  const outdir = scratch();
  const defaults = { wikidata: { model: 's3://models/2026/model.json', history: 's3://models/2026/run/**' } };
  let stack: Stack;
  let template: Template;
  const all = (type) => Object.values(template.findResources(type)).map(({ Properties }) => Properties);
  const statementsOf = (role) => {
    const [, { Properties }] = Object.entries(template.findResources('AWS::IAM::Role')).find(([id]) =>
      id.includes(role),
    );
    return Properties.Policies[0].PolicyDocument.Statement;
  };

  beforeAll(() => {
    stack = stackWith(
      { defaults, notify: ['ops@example.org'], reservedConcurrency: 200, contact: 'ops@example.org' },
      outdir,
    );
    template = Template.fromStack(stack);
  });

  it('passes cdk-nag, which finds a fault that is added', () => {
    const violations = () =>
      new AwsSolutionsChecks().validateScope(stack).violations.map(({ ruleName }) => ruleName);
    expect(violations()).toEqual([]);
    new Queue(stack, 'Careless');
    expect(violations()).toContain('AwsSolutions-SQS4');
  });

  it('keeps two encrypted, private buckets that refuse plain HTTP when it is destroyed', () => {
    template.resourceCountIs('AWS::S3::Bucket', 2);
    template.allResources('AWS::S3::Bucket', {
      DeletionPolicy: 'Retain',
      Properties: {
        BucketEncryption: Match.anyValue(),
        PublicAccessBlockConfiguration: { BlockPublicAcls: true, RestrictPublicBuckets: true },
      },
    });
    const tlsOnly = { Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } };
    expect(all('AWS::S3::BucketPolicy')).toMatchObject(
      Array(2).fill({ PolicyDocument: { Statement: [tlsOnly] } }),
    );
  });

  it("lets only shards and the command's uploads expire", () => {
    const rules = all('AWS::S3::Bucket').flatMap(
      ({ LifecycleConfiguration }) => LifecycleConfiguration.Rules,
    );
    expect(rules.filter((rule) => rule.ExpirationInDays)).toMatchObject([
      { Prefix: 'files/_uploads/', ExpirationInDays: 28 },
      { Prefix: '_work/', ExpirationInDays: 7 },
    ]);
  });

  it('gives each job a machine and three arm64 Lambdas that a new account can run, with JSON logs', () => {
    template.resourceCountIs('AWS::StepFunctions::StateMachine', jobNames().length);
    const lambdas = all('AWS::Lambda::Function');
    expect(lambdas).toHaveLength(3 * jobNames().length);
    for (const lambda of lambdas) {
      expect(lambda).toMatchObject({ Architectures: ['arm64'], LoggingConfig: { LogFormat: 'JSON' } });
      expect(lambda.MemorySize).toBeLessThanOrEqual(3008);
      if (lambda.Handler === 'index.trigger') expect(lambda.DeadLetterConfig).toBeDefined();
    }
    template.allResourcesProperties('AWS::Logs::LogGroup', { RetentionInDays: 30 });
  });

  it('takes reservedConcurrency from the account once', () => {
    const reserved = all('AWS::Lambda::Function').flatMap(
      (lambda) => lambda.ReservedConcurrentExecutions ?? [],
    );
    expect(reserved).toHaveLength(2 * jobNames().length);
    expect(reserved.reduce((a, b) => a + b)).toSatisfy((sum) => sum > 180 && sum <= 200);
  });

  it('gives every Lambda the contact for its User-Agent', () => {
    template.allResourcesProperties('AWS::Lambda::Function', {
      Environment: { Variables: { WINNOWER_CONTACT: 'ops@example.org' } },
    });
  });

  it('bundles each job apart, and with no machine code', () => {
    const bundles = readdirSync(outdir).filter((name) => name.startsWith('asset.'));
    expect(bundles).toHaveLength(jobNames().length);
    const files = bundles.flatMap((bundle) => readdirSync(join(outdir, bundle)));
    expect(files.filter((file) => !file.endsWith('.mjs'))).toEqual([]);
  });

  it('grants no action or resource by a bare wildcard, and nothing through other policies', () => {
    template.resourceCountIs('AWS::IAM::Policy', 0);
    for (const { Policies, ManagedPolicyArns } of all('AWS::IAM::Role')) {
      expect(ManagedPolicyArns).toBeUndefined();
      for (const { Action, Resource } of Policies[0].PolicyDocument.Statement) {
        expect(String(Action)).not.toContain('*');
        expect([Resource].flat()).not.toContain('*');
      }
    }
  });

  it('lets a job read the files that its defaults name, and no other job', () => {
    const readers = all('AWS::IAM::Role').filter((role) =>
      JSON.stringify(role).includes(':::models/2026/run/*"'),
    );
    expect(readers).toHaveLength(2);
    expect(JSON.stringify(statementsOf('wikidataWorkerRole'))).toContain(':::models/2026/model.json"');
  });

  it('lets a machine call its Lambdas, read its tickets and run its own Map', () => {
    const [invoke, get, start, watch] = statementsOf('wikidataMachineRole');
    expect(invoke).toMatchObject({ Action: 'lambda:InvokeFunction', Resource: { length: 2 } });
    expect(JSON.stringify(get)).toMatch(/s3:GetObject.*Results.*\/_work\/wikidata\/\*/);
    const name = all('AWS::StepFunctions::StateMachine').find((machine) =>
      /wikidata/.test(machine.StateMachineName),
    ).StateMachineName;
    expect(JSON.stringify(start)).toMatch(new RegExp(`StartExecution.*:stateMachine:${name}"`));
    expect(JSON.stringify(watch)).toMatch(new RegExp(`StopExecution.*:execution:${name}/\\*"`));
  });

  it('sends every alarm to the notices, and has a dashboard', () => {
    template.resourceCountIs('AWS::CloudWatch::Dashboard', 1);
    template.resourceCountIs('AWS::CloudWatch::Alarm', 1 + 2 * jobNames().length);
    template.allResourcesProperties('AWS::CloudWatch::Alarm', {
      AlarmActions: [{ Ref: Match.stringLikeRegexp('Notices') }],
    });
    template.hasResourceProperties('AWS::SNS::Subscription', { Endpoint: 'ops@example.org' });
  });

  it("stays within CloudFormation's 1 MB for a template", () => {
    expect(JSON.stringify(template.toJSON(), null, 1).length).toBeLessThan(1_000_000);
  });
});

describe('a stack with a ledger', () => {
  it('passes cdk-nag, and syncs at the time of its schedule', () => {
    const stack = stackWith({
      jobs: ['wikidata'],
      defaults: { wikidata: { ledger: 'daily' } },
      schedule: '06:05',
    });
    Template.fromStack(stack).hasResourceProperties('AWS::Events::Rule', {
      ScheduleExpression: 'cron(5 6 * * ? *)',
    });
    expect(new AwsSolutionsChecks().validateScope(stack).violations).toEqual([]);
  });
});

describe('an account that runs 10 Lambdas at once', () => {
  it('gets runs that fit, and is told so', () => {
    const stack = stackWith({ jobs: ['rules'], accountConcurrency: 10 });
    expect(JSON.stringify(Template.fromStack(stack).toJSON())).toContain('\\"maxWorkers\\":8,');
    Annotations.fromStack(stack).hasWarning('*', Match.stringLikeRegexp('will use 8 and not 100'));
  });

  it('hears from the app that it can reserve none, before anything is deployed', async () => {
    const { url } = await serve((_, response) =>
      response.end('{"AccountLimit":{"ConcurrentExecutions":10}}'),
    );
    const env = {
      ...process.env,
      AWS_ENDPOINT_URL: url,
      CDK_DEFAULT_ACCOUNT: '000000000000',
      CDK_OUTDIR: scratch(),
    };
    const CDK_CONTEXT_JSON = '{"jobs":"rules","reservedConcurrency":4}';
    await expect(
      promisify(execFile)(process.execPath, ['dist/cdk-app.js'], { env: { ...env, CDK_CONTEXT_JSON } }),
    ).rejects.toThrow('this account runs 10 Lambdas at once, of which AWS lets it reserve 0');
  });

  it('does not fail a task that never had its turn', () => {
    const { States } = machineDefinition({ stages: ['split'], lambdas: {}, results: 'r', partition: 'aws' });
    const task = States['split: tasks'].ItemProcessor.States;
    const [first] = task['split: work'].Catch;
    expect(first.ErrorEquals).toEqual(['Lambda.TooManyRequestsException']);
    expect(task[first.Next]).toMatchObject({ Type: 'Pass', End: true });
  });
});

it.each([
  [{ jobs: ['wikidta'] }, 'jobs: wikidta is none of'],
  [{ jobs: [{ name: 'files' }] }, 'and not "files"'],
  [{ schedule: '06:30' }, 'name one in defaults.wikidata.ledger'],
  [{ schedule: 'daily' }, 'expected a time such as 06:30'],
  [{ defaults: { wikidata: { ledger: './ledger' } } }, 'expected a name'],
  [{ maxWorkers: 0 }, 'maxWorkers: '],
  [{ maxWorker: 5 }, '"maxWorker"'],
  [{ allowedSources: ['my-bucket'] }, 'expected s3://bucket'],
  [{ allowedSources: ['s3://*'] }, 'expected s3://bucket'],
  [{ jobs: ['wikidata'], defaults: { other: {} } }, 'other is not among the deployed jobs'],
  [{ defaults: { wikidata: { modle: 'files/model.json' } } }, /defaults: wikidata: .*"modle"/],
  [
    { defaults: { wikidata: { model: './model.json' } } },
    /defaults: wikidata: .*may not read \.\/model\.json/,
  ],
])('refuses %j before anything is deployed', (props, cause) => {
  expect(() => stackWith(props)).toThrow(cause);
});
