import {
  DescribeExecutionCommand,
  ExecutionAlreadyExists,
  ExecutionDoesNotExist,
  SFNClient,
  StartExecutionCommand,
} from '@aws-sdk/client-sfn';
import type { Attempt } from '../../shared/engine/cloud/protocol.ts';

export interface FoundAttempt extends Attempt {
  /** Of its execution. */
  status: string;
  startedAt: number;
}

const client = new SFNClient({ requestHandler: { socketTimeout: 30_000 } });

export const executionArn = (machine: string, name: string): string =>
  `${machine.replace(':stateMachine:', ':execution:')}:${name}`;

export async function findAttempt(machine: string, name: string): Promise<FoundAttempt | undefined> {
  try {
    const {
      input = '{}',
      status,
      startDate,
    } = await client.send(new DescribeExecutionCommand({ executionArn: executionArn(machine, name) }));
    return { ...JSON.parse(input), status, startedAt: Number(startDate) };
  } catch (error) {
    if (error instanceof ExecutionDoesNotExist) return undefined;
    throw error;
  }
}

/** Step Functions refuses a name that it knows, so of two copies of an event only one starts anything. */
export async function startAttempt(machine: string, attempt: Attempt): Promise<void> {
  try {
    const input = JSON.stringify(attempt);
    await client.send(new StartExecutionCommand({ stateMachineArn: machine, name: attempt.name, input }));
  } catch (error) {
    if (!(error instanceof ExecutionAlreadyExists)) throw error;
  }
}
