import { Duration, Stack } from 'aws-cdk-lib';
import {
  Alarm,
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { EventField, Rule, RuleTargetInput } from 'aws-cdk-lib/aws-events';
import { SnsTopic } from 'aws-cdk-lib/aws-events-targets';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { JobRunner } from './job-runner.ts';

export interface MonitoringProps {
  readonly runners: JobRunner[];
  readonly deadLetters: IQueue;
}

const MAXIMUM = { statistic: 'Maximum' };
const SLOW_TASK = Duration.minutes(12);

/** The dashboard, the alarms, and a notice when a run ends. Each alarm has a section in `docs/runbook.md`. */
export class Monitoring extends Construct {
  readonly notices: Topic;

  constructor(scope: Construct, id: string, { runners, deadLetters }: MonitoringProps) {
    super(scope, id);
    this.notices = new Topic(this, 'Notices', { enforceSSL: true });
    this.notices.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [this.notices.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    this.noticeEndedRuns(runners);

    const lost = deadLetters.metricApproximateNumberOfMessagesVisible();
    const alarms = [
      this.alarm('LostUpload', lost, 1, 'An upload started no run. Its event is in the dead-letter queue.'),
      ...runners.flatMap(({ jobName, machine, map, reduce }) => [
        this.alarm(`RunFailed-${jobName}`, machine.metricFailed(), 1, `A run of ${jobName} failed.`),
        this.alarm(
          `SlowTask-${jobName}`,
          new MathExpression({
            expression: 'MAX([mapTask, reduceTask])',
            usingMetrics: {
              mapTask: map.metricDuration(MAXIMUM),
              reduceTask: reduce.metricDuration(MAXIMUM),
            },
          }),
          SLOW_TASK.toMilliseconds(),
          `A task of ${jobName} came close to Lambda's 15 minutes.`,
        ),
      ]),
    ];
    const widgets = [[new AlarmStatusWidget({ alarms, width: 24 })], ...runners.map(graphsOf)];
    new Dashboard(this, 'Dashboard', { widgets });
  }

  private noticeEndedRuns(runners: JobRunner[]): void {
    const [name, status] = ['name', 'status'].map((field) => EventField.fromPath(`$.detail.${field}`));
    const text = `Run ${name} ended as ${status}. For more: winnower status ${name} --cloud ${Stack.of(this).stackName}`;
    new Rule(this, 'EndedRuns', {
      eventPattern: {
        source: ['aws.states'],
        detailType: ['Step Functions Execution Status Change'],
        detail: {
          // Each task of a Distributed Map is an execution too, with a slash after the machine's name.
          executionArn: runners.map(({ executions }) => ({ prefix: `${executions}:` })),
          status: ['SUCCEEDED', 'FAILED', 'TIMED_OUT', 'ABORTED'],
        },
      },
      targets: [new SnsTopic(this.notices, { message: RuleTargetInput.fromText(text) })],
    });
  }

  alarm(id: string, metric: IMetric, threshold: number, meaning: string): Alarm {
    const alarm = new Alarm(this, id, {
      metric,
      threshold,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      alarmDescription: `${meaning} See "${id.split('-')[0]}" in Winnower's runbook.`,
    });
    alarm.addAlarmAction(new SnsAction(this.notices));
    return alarm;
  }
}

function graphsOf({ jobName, machine, map, reduce, trigger }: JobRunner): GraphWidget[] {
  const workers = Object.entries({ map, reduce });
  const graphs: Record<string, IMetric[]> = {
    runs: [machine.metricStarted(), machine.metricSucceeded(), machine.metricFailed()],
    'Lambdas at once': workers.map(([label, lambda]) =>
      lambda.metric('ConcurrentExecutions', { ...MAXIMUM, label }),
    ),
    'longest task': workers.map(([label, lambda]) => lambda.metricDuration({ ...MAXIMUM, label })),
    'errors and throttles': Object.entries({ map, reduce, trigger }).flatMap(([label, lambda]) => [
      lambda.metricErrors({ label: `${label} errors` }),
      lambda.metricThrottles({ label: `${label} throttles` }),
    ]),
  };
  return Object.entries(graphs).map(
    ([title, left]) => new GraphWidget({ title: `${jobName}: ${title}`, left }),
  );
}
