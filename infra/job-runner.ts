import { ArnFormat, Aws, Duration, Names, RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { Rule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { PolicyDocument, type PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  type FunctionProps,
  Function as Lambda,
  LoggingFormat,
  Runtime,
} from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { CfnStateMachine, type IStateMachine, StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { Job } from '../shared/engine/api/job.ts';
import {
  cloudFiles,
  DEPLOYMENT_VARIABLE,
  type Deployment,
  WORK_FOLDER,
} from '../shared/engine/cloud/protocol.ts';
import { bundleOf } from './bundle.ts';
import { allow, mayChange, mayGet, mayPut, mayRead } from './grants.ts';
import { machineDefinition } from './machine.ts';

export interface JobRunnerProps {
  readonly job: Job;
  readonly deployment: Deployment;
  readonly deadLetters: IQueue;
  readonly logDays: RetentionDays;
  readonly mapMemory: number;
  readonly reduceMemory: number;
  /** The concurrency that its map Lambda takes from the account, and its reduce Lambda too. */
  readonly reserved?: number;
  readonly contact?: string;
}

/** One job on the stack: its Lambdas, its state machine and the trigger that starts it. */
export class JobRunner extends Construct {
  readonly jobName: string;
  readonly deployment: Deployment;
  readonly logs: LogGroup;
  /** Runs the tasks that stream a partition of the input. */
  readonly map: Lambda;
  /** Runs all other tasks, and the plan steps. */
  readonly reduce: Lambda;
  readonly machine: IStateMachine;
  /** How the ARN of each of the machine's executions starts. */
  readonly executions: string;
  readonly trigger: Lambda;
  /** What a Lambda needs to start runs. */
  private readonly starter: Pick<FunctionProps, 'code' | 'runtime' | 'environment' | 'memorySize'> & {
    grants: PolicyStatement[];
  };

  constructor(scope: Construct, id: string, props: JobRunnerProps) {
    super(scope, id);
    const { job, deployment, deadLetters } = props;
    const work = `s3://${deployment.results}/${WORK_FOLDER}/${job.name}`;
    const ledgers = deployment.ledger ? [deployment.ledger] : [];
    this.jobName = job.name;
    this.deployment = deployment;
    this.logs = new LogGroup(this, 'Logs', {
      retention: props.logDays,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const common = {
      code: bundleOf(job, ledgers.length > 0),
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      timeout: Duration.minutes(15),
      logGroup: this.logs,
      loggingFormat: LoggingFormat.JSON,
      environment: {
        [DEPLOYMENT_VARIABLE]: Stack.of(this).toJsonString(deployment),
        ...(props.contact && { WINNOWER_CONTACT: props.contact }),
      },
    } satisfies Partial<FunctionProps>;
    const everyLambda = [
      allow(['logs:CreateLogStream', 'logs:PutLogEvents'], [this.logs.logGroupArn]),
      ...mayRead(deployment.sources),
    ];

    const worker = {
      ...common,
      handler: 'index.handler',
      reservedConcurrentExecutions: props.reserved,
      role: this.role('WorkerRole', 'lambda', [
        ...everyLambda,
        mayChange([work, `s3://${deployment.results}/${job.name}`, ...ledgers]),
      ]),
    };
    this.map = new Lambda(this, 'Map', { ...worker, memorySize: props.mapMemory });
    this.reduce = new Lambda(this, 'Reduce', { ...worker, memorySize: props.reduceMemory });

    const { machine, executions } = this.addMachine(props, work);
    this.machine = machine;
    this.executions = executions;

    this.starter = {
      ...common,
      memorySize: 1024,
      environment: { ...common.environment, WINNOWER_MACHINE: machine.stateMachineArn },
      grants: [
        ...everyLambda,
        mayPut(work),
        allow(['states:StartExecution'], [machine.stateMachineArn]),
        allow(['states:DescribeExecution'], [`${executions}:*`]),
      ],
    };
    this.trigger = this.addStarter('Trigger', {
      deadLetterQueue: deadLetters,
      grants: [
        allow(['sqs:SendMessage'], [deadLetters.queueArn]),
        ...ledgers.map(() => mayPut(cloudFiles.allTurns(deployment.inbox))),
      ],
    });
    new Rule(this, 'Uploads', {
      eventPattern: {
        source: ['aws.s3'],
        detailType: ['Object Created'],
        detail: { bucket: { name: [deployment.inbox] }, object: { key: [{ prefix: `${job.name}/` }] } },
      },
      targets: [new LambdaFunction(this.trigger, { deadLetterQueue: deadLetters })],
    });

    Validations.of(this).acknowledge(
      {
        id: 'AwsSolutions-IAM5',
        reason: "Wildcards stand for the keys of one folder, or one machine's runs.",
      },
      {
        id: 'AwsSolutions-SF1',
        reason: 'Each step logs itself, and Step Functions keeps histories 90 days.',
      },
      { id: 'AwsSolutions-SF2', reason: 'X-Ray does not follow a Distributed Map into its tasks.' },
      {
        id: 'AwsSolutions-L1',
        reason: 'The runtime is pinned, so that an upgrade of CDK does not change it.',
      },
    );
  }

  /**
   * A Lambda that starts runs of the job. Its handler is its id in lower case.
   * @internal
   */
  addStarter(
    id: string,
    own: Pick<FunctionProps, 'environment' | 'deadLetterQueue'> & { grants: PolicyStatement[] },
  ): Lambda {
    const { grants, environment, ...starter } = this.starter;
    return new Lambda(this, id, {
      ...starter,
      handler: `index.${id.toLowerCase()}`,
      environment: { ...environment, ...own.environment },
      deadLetterQueue: own.deadLetterQueue,
      role: this.role(`${id}Role`, 'lambda', [...grants, ...own.grants]).withoutPolicyUpdates(),
    });
  }

  private role(id: string, service: string, statements: PolicyStatement[]): Role {
    return new Role(this, id, {
      assumedBy: new ServicePrincipal(`${service}.amazonaws.com`),
      inlinePolicies: { Grants: new PolicyDocument({ statements }) },
    });
  }

  /** The machine has a name of its own, since its role must name it: a Distributed Map starts executions of it. */
  private addMachine(
    { job, deployment }: JobRunnerProps,
    work: string,
  ): { machine: IStateMachine; executions: string } {
    const stack = Stack.of(this);
    const name = Names.uniqueResourceName(this, {
      maxLength: 40,
      separator: '-',
      allowedSpecialCharacters: '-',
    });
    const arnOf = (resource: string): string =>
      stack.formatArn({
        service: 'states',
        resource,
        resourceName: name,
        arnFormat: ArnFormat.COLON_RESOURCE_NAME,
      });
    const role = this.role('MachineRole', 'states', [
      allow(['lambda:InvokeFunction'], [this.map.functionArn, this.reduce.functionArn]),
      mayGet(work),
      allow(['states:StartExecution'], [arnOf('stateMachine')]),
      allow(
        ['states:DescribeExecution', 'states:StopExecution'],
        [`${arnOf('execution')}:*`, `${arnOf('execution')}/*`],
      ),
    ]);
    const definition = machineDefinition({
      stages: job.stages.map((stage) => stage.name),
      lambdas: { map: this.map.functionName, reduce: this.reduce.functionName },
      results: deployment.results,
      partition: Aws.PARTITION,
    });
    const { attrArn } = new CfnStateMachine(this, 'Machine', {
      stateMachineName: name,
      roleArn: role.roleArn,
      definitionString: stack.toJsonString(definition),
    });
    return {
      machine: StateMachine.fromStateMachineArn(this, 'Runs', attrArn),
      executions: arnOf('execution'),
    };
  }
}
