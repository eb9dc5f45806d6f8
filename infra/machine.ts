// A job's state machine, in the Amazon States Language. Its steps are those of `shared/engine/cloud/lambda.ts`.
import type { Lambdas } from '../shared/engine/cloud/lambda.ts';
import { VERIFY_STAGE } from '../shared/engine/schedule/verify.ts';

export interface MachineParts {
  stages: string[];
  lambdas: Lambdas;
  /** The name of the bucket that holds the lists of tickets. */
  results: string;
  /** `aws`, or the partition of another group of regions. */
  partition: string;
}

type States = Record<string, object>;

/** A new account runs as few as 10 Lambdas at once, so a step may wait many turns: about ten hours in all. */
const WHEN_THROTTLED = {
  ErrorEquals: ['Lambda.TooManyRequestsException'],
  IntervalSeconds: 2,
  BackoffRate: 2,
  MaxDelaySeconds: 120,
  MaxAttempts: 600,
  JitterStrategy: 'FULL',
};

const WHEN_LAMBDA_FALTERS = {
  ...WHEN_THROTTLED,
  ErrorEquals: [
    'Lambda.ServiceException',
    'Lambda.AWSLambdaException',
    'Lambda.SdkClientException',
    'Lambda.ClientExecutionTimeoutException',
  ],
  MaxAttempts: 6,
};

/** Bad input stays bad, and a task that used up its time or memory would do so again. */
const NEVER = {
  ErrorEquals: ['UsageError', 'InputError', 'Sandbox.Timedout', 'Runtime.OutOfMemory'],
  MaxAttempts: 0,
};

/** The stores retry their own requests, so what is left is seldom cured by many more tries. */
const OTHERWISE = { ErrorEquals: ['States.ALL'], IntervalSeconds: 1, BackoffRate: 2, MaxAttempts: 2 };

const ATTEMPT = { 'attempt.$': '$$.Execution.Input' };

function invoke({ partition, lambdas }: MachineParts, payload: object, lambdaPath?: string): object {
  const lambda = lambdaPath ? { 'FunctionName.$': lambdaPath } : { FunctionName: lambdas.reduce };
  return {
    Type: 'Task',
    Resource: `arn:${partition}:states:::lambda:invoke`,
    Parameters: { ...lambda, Payload: payload },
    OutputPath: '$.Payload',
    Retry: [WHEN_THROTTLED, WHEN_LAMBDA_FALTERS, NEVER, OTHERWISE],
  };
}

/** One ticket, as an execution of its own. A failure is noted for the plan step, and then stops the Map. */
function taskStates(parts: MachineParts, stage: string): States {
  const ticket = { 'attempt.$': '$.attempt', 'ticket.$': '$.ticket' };
  return {
    [`${stage}: work`]: {
      ...invoke(parts, { step: 'work', ...ticket }, '$.lambda'),
      OutputPath: '$.Payload.pending',
      Catch: [
        { ErrorEquals: WHEN_THROTTLED.ErrorEquals, Next: `${stage}: next round` },
        { ErrorEquals: ['States.ALL'], ResultPath: '$.caught', Next: `${stage}: note failure` },
      ],
      End: true,
    },
    // A task that never had its turn has not failed. It has no receipt, so the plan step lists it again.
    [`${stage}: next round`]: { Type: 'Pass', Result: 1, End: true },
    [`${stage}: note failure`]: {
      ...invoke(parts, { step: 'fail', ...ticket, 'caught.$': '$.caught' }),
      Next: `${stage}: failed`,
    },
    [`${stage}: failed`]: { Type: 'Fail', Error: 'TaskFailed' },
  };
}

/** Plan, run what is pending, and plan again: only the plan step says that a stage has ended or failed. */
function stageStates(parts: MachineParts, stage: string, next: string): States {
  const { lambdas, partition, results } = parts;
  const plan = `${stage}: plan`;
  return {
    [plan]: {
      ...invoke(parts, { step: 'plan', ...ATTEMPT, stage, lambdas, 'last.$': '$' }),
      Next: `${stage}: pending?`,
    },
    [`${stage}: pending?`]: {
      Type: 'Choice',
      Choices: [{ Variable: '$.pending', NumericGreaterThan: 0, Next: `${stage}: tasks` }],
      Default: next,
    },
    [`${stage}: tasks`]: {
      Type: 'Map',
      ItemReader: {
        Resource: `arn:${partition}:states:::s3:getObject`,
        ReaderConfig: { InputType: 'JSON' },
        Parameters: { Bucket: results, 'Key.$': '$.key' },
      },
      ItemSelector: { ...ATTEMPT, 'lambda.$': '$.lambda', 'ticket.$': '$$.Map.Item.Value' },
      ItemProcessor: {
        // An Express execution ends after 5 minutes, and a task may take 15.
        ProcessorConfig: { Mode: 'DISTRIBUTED', ExecutionType: 'STANDARD' },
        StartAt: `${stage}: work`,
        States: taskStates(parts, stage),
      },
      MaxConcurrencyPath: '$.workers',
      ResultPath: null,
      Catch: [{ ErrorEquals: ['States.ALL'], ResultPath: '$.caught', Next: plan }],
      Next: plan,
    },
  };
}

export function machineDefinition(parts: MachineParts): object {
  const firstStates = [...parts.stages.map((stage) => `${stage}: plan`), 'finish'];
  const States: States = {
    begin: { ...invoke(parts, { step: 'begin', ...ATTEMPT }), Next: 'what is left?' },
    'what is left?': {
      Type: 'Choice',
      Choices: [
        { Variable: '$.finished', IsPresent: true, Next: 'finished before' },
        { Variable: '$.verify', IsPresent: true, Next: `${VERIFY_STAGE}: plan` },
      ],
      Default: firstStates[0],
    },
    'finished before': { Type: 'Succeed' },
    ...stageStates(parts, VERIFY_STAGE, firstStates[0]),
  };
  for (const [i, stage] of parts.stages.entries()) {
    Object.assign(States, stageStates(parts, stage, firstStates[i + 1]));
  }
  States.finish = { ...invoke(parts, { step: 'finish', ...ATTEMPT, 'last.$': '$' }), End: true };
  return { StartAt: 'begin', States };
}
