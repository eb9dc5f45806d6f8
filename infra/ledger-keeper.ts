import { Duration, Validations } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { type IQueue, Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { cloudFiles, TURNS_FOLDER } from '../shared/engine/cloud/protocol.ts';
import { allow, arnOf, mayChange } from './grants.ts';
import type { JobRunner } from './job-runner.ts';
import type { Monitoring } from './monitoring.ts';

export interface LedgerKeeperProps {
  readonly runner: JobRunner;
  readonly monitoring: Monitoring;
  readonly deadLetters: IQueue;
  readonly mirror: string;
  readonly schedule?: string;
}

/** Days that are uploaded together all arrive before the oldest is picked. */
const SETTLE = Duration.seconds(20);

function scheduleOf(setting: string): Schedule {
  const [, hour, minute] = /^0?(\d+):0?(\d+)$/.exec(setting) ?? [];
  return hour ? Schedule.cron({ hour, minute }) : Schedule.expression(setting);
}

/** Adds uploads to the ledger one at a time, and on a schedule the mirror's new days. */
export class LedgerKeeper extends Construct {
  constructor(
    scope: Construct,
    id: string,
    { runner, monitoring, deadLetters, mirror, schedule }: LedgerKeeperProps,
  ) {
    super(scope, id);
    const { inbox, results } = runner.deployment;
    const { notices } = monitoring;
    const wakeups = new Queue(this, 'Wakeups', {
      fifo: true,
      contentBasedDeduplication: true,
      deliveryDelay: SETTLE,
      visibilityTimeout: Duration.minutes(15),
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
    const keeper = runner.addStarter('Keeper', {
      environment: { WINNOWER_NOTICES: notices.topicArn, WINNOWER_MIRROR: mirror },
      grants: [
        mayChange([cloudFiles.allTurns(inbox)]),
        allow(['s3:GetObject'], [arnOf(cloudFiles.keeper(results, runner.jobName))]),
        allow(['sns:Publish'], [notices.topicArn]),
        allow(['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'], [wakeups.queueArn]),
      ],
    });
    monitoring.alarm(
      'LedgerStalled',
      keeper.metricErrors(),
      1,
      'The Lambda that adds dumps to the ledger failed.',
    );
    keeper.addEventSourceMapping('Wakeups', {
      eventSourceArn: wakeups.queueArn,
      reportBatchItemFailures: true,
    });

    const targets = [new SqsQueue(wakeups, { messageGroupId: 'ledger', deadLetterQueue: deadLetters })];
    new Rule(this, 'Turns', {
      eventPattern: {
        source: ['aws.s3'],
        detailType: ['Object Created'],
        detail: { bucket: { name: [inbox] }, object: { key: [{ prefix: `${TURNS_FOLDER}/` }] } },
      },
      targets,
    });
    if (schedule) new Rule(this, 'Sync', { schedule: scheduleOf(schedule), targets });
    Validations.of(wakeups).acknowledge({
      id: 'AwsSolutions-SQS3',
      reason:
        'A message only wakes the keeper, and returns for as long as a run lasts. An alarm tells of errors.',
    });
  }
}
