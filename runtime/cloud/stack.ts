import { DescribeStacksCommand, type Output } from '@aws-sdk/client-cloudformation';
import { RunError, UsageError } from '../../shared/base/errors.ts';
import { machineOutput, STACK_VERSION } from '../../shared/engine/cloud/protocol.ts';
import { cloudFormation } from './clients.ts';

/** A deployed stack, as its outputs describe it. */
export interface DeployedStack {
  name: string;
  inbox: string;
  results: string;
  largestTask: number;
  /** The ARN of each job's state machine. */
  machines: Map<string, string>;
}

async function outputsOf(name: string): Promise<Output[]> {
  try {
    const { Stacks } = await cloudFormation.send(new DescribeStacksCommand({ StackName: name }));
    return Stacks?.[0]?.Outputs ?? [];
  } catch (error) {
    const { name: kind, message, code } = error as NodeJS.ErrnoException;
    if (kind === 'ValidationError') {
      throw new UsageError(`There is no stack named ${name} in this account and region. Deploy it first.`);
    }
    throw new RunError(
      `The stack ${name} cannot be reached: ${(message || code || kind).replace(/\.$/, '')}. ` +
        'Check your AWS credentials and AWS_REGION, or AWS_ENDPOINT_URL for LocalStack.',
    );
  }
}

export async function findStack(name = 'Winnower'): Promise<DeployedStack> {
  if (!/^[a-z][a-z0-9-]*$/i.test(name)) {
    throw new UsageError(
      `--cloud takes a stack's name, which ${name} is not. Name the inputs before --cloud.`,
    );
  }
  const outputs = await outputsOf(name);
  const value = (key: string): string =>
    outputs.find(({ OutputKey }) => OutputKey === key)?.OutputValue ?? '';
  if (value('WinnowerVersion') !== String(STACK_VERSION)) {
    throw new UsageError(`The stack ${name} was not deployed by this release of Winnower. Deploy it again.`);
  }
  const jobs = value('Jobs').split(',');
  return {
    name,
    inbox: value('InboxBucket'),
    results: value('ResultsBucket'),
    largestTask: Number(value('LargestTask')),
    machines: new Map(jobs.map((job) => [job, value(machineOutput(job))])),
  };
}
