import { createRequire } from 'node:module';
import { Annotations, CfnOutput, Duration, RemovalPolicy, Validations } from 'aws-cdk-lib';
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket } from 'aws-cdk-lib/aws-s3';
import type { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { JOB_NAMES } from '../runtime/catalogue.ts';
import type { Job } from '../shared/engine/api/job.ts';
import {
  FILES_FOLDER,
  machineOutput,
  STACK_VERSION,
  UPLOADS_FOLDER,
  WORK_FOLDER,
} from '../shared/engine/cloud/protocol.ts';
import { concurrencyOf } from './concurrency.ts';
import { JobRunner } from './job-runner.ts';
import { LedgerKeeper } from './ledger-keeper.ts';
import { Monitoring } from './monitoring.ts';
import { checkJobs, ledgerOf, parseSettings, type Settings, sourcesOfDefaults } from './settings.ts';

export interface WinnowerProps extends Settings {
  /** Names of Winnower's jobs, and jobs of your own from `defineJob`. All of Winnower's unless told. */
  readonly jobs?: (string | Job)[];
}

/** A construct cannot wait for an `import()`. The build puts each job in a file beside this one. */
function builtInJob(name: string): Job {
  if (!JOB_NAMES.includes(name)) throw new Error(`jobs: ${name} is none of ${JOB_NAMES.join(', ')}.`);
  const exported: Partial<Job>[] = Object.values(createRequire(import.meta.url)(`./job-${name}.js`));
  return exported.find((value) => value?.name === name && value.stages) as Job;
}

/** Winnower on AWS: an inbox, a results bucket, and a state machine per job. One to a stack. */
export class Winnower extends Construct {
  /** An upload under `<job>/` starts that job. */
  readonly inbox: Bucket;
  /** Each run writes to `<job>/<run>/`. */
  readonly results: Bucket;
  /** Hears of every alarm and of every run that ends. */
  readonly notices: Topic;
  /** By job name. */
  readonly runners: Record<string, JobRunner>;

  constructor(scope: Construct, id: string, { jobs: named = JOB_NAMES, ...given }: WinnowerProps = {}) {
    super(scope, id);
    const settings = parseSettings(given);
    const jobs = named.map((job) => (typeof job === 'string' ? builtInJob(job) : job));
    checkJobs(jobs, settings.defaults);
    const { maxWorkers, reserved, warnings } = concurrencyOf(settings, jobs.length);
    for (const warning of warnings) Annotations.of(this).addWarningV2('winnower:concurrency', warning);

    this.inbox = this.bucket('Inbox', UPLOADS_FOLDER, 4 * settings.shardDays);
    // CDK's own `eventBridgeEnabled` would add a custom resource with a Lambda of its own.
    (this.inbox.node.defaultChild as CfnBucket).notificationConfiguration = {
      eventBridgeConfiguration: { eventBridgeEnabled: true },
    };
    this.results = this.bucket('Results', WORK_FOLDER, settings.shardDays);
    const deadLetters = new Queue(this, 'DeadLetters', {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });

    const [inbox, results] = [this.inbox.bucketName, this.results.bucketName];
    const ledger = ledgerOf(settings, results);
    const runners = jobs.map((job) => {
      const kept = job.name === 'wikidata' && ledger ? { ledger } : undefined;
      // A day is too little to train on.
      const defaults = { ...(kept && { model: 'starter' }), ...settings.defaults[job.name], ...kept };
      const sources = [
        `s3://${inbox}/${FILES_FOLDER}`,
        `s3://${inbox}/${job.name}`,
        `s3://${results}/${job.name}`,
        ...settings.allowedSources,
        ...sourcesOfDefaults(job, defaults),
        ...(kept ? [kept.ledger, ...(settings.schedule ? [settings.mirror] : [])] : []),
      ];
      const { largestTask, shardDays } = settings;
      const resumeWithinMs = Duration.days(shardDays).toMilliseconds() / 2;
      return new JobRunner(this, job.name, {
        ...settings,
        job,
        deadLetters,
        reserved,
        deployment: { inbox, results, sources, defaults, ...kept, maxWorkers, largestTask, resumeWithinMs },
      });
    });
    this.runners = Object.fromEntries(runners.map((runner) => [runner.jobName, runner]));
    const monitoring = new Monitoring(this, 'Monitoring', { runners, deadLetters });
    this.notices = monitoring.notices;
    if (ledger) {
      new LedgerKeeper(this, 'Ledger', {
        ...settings,
        runner: this.runners.wikidata,
        monitoring,
        deadLetters,
      });
      this.output('Ledger', ledger);
    }
    for (const address of settings.notify) this.notices.addSubscription(new EmailSubscription(address));

    // The command finds the stack's parts by these.
    this.output('WinnowerVersion', String(STACK_VERSION));
    this.output('InboxBucket', inbox);
    this.output('ResultsBucket', results);
    this.output('NoticesTopic', this.notices.topicArn);
    this.output('DeadLetterQueue', deadLetters.queueUrl);
    this.output('LargestTask', String(settings.largestTask));
    this.output('Jobs', jobs.map(({ name }) => name).join());
    for (const { jobName, machine } of runners) this.output(machineOutput(jobName), machine.stateMachineArn);
  }

  private bucket(id: string, expiringFolder: string, days: number): Bucket {
    const bucket = new Bucket(this, id, {
      encryption: BucketEncryption.S3_MANAGED,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
      lifecycleRules: [
        { prefix: `${expiringFolder}/`, expiration: Duration.days(days) },
        { abortIncompleteMultipartUploadAfter: Duration.days(3) },
      ],
    });
    Validations.of(bucket).acknowledge({
      id: 'AwsSolutions-S1',
      reason: "Access logs would hold a line for each of a run's shard reads, and the data are public dumps.",
    });
    return bucket;
  }

  private output(key: string, value: string): void {
    new CfnOutput(this, `${key}Output`, { key, value });
  }
}
