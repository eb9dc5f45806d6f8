// Calls to the services of LocalStack for which the product has no client.
import { DescribeStackResourcesCommand } from '@aws-sdk/client-cloudformation';
import { inject } from 'vitest';
import { cloudFormation } from '../../runtime/cloud/clients.ts';

async function post(service, path, body) {
  const credential = `Credential=test/20260101/us-east-1/${service}/aws4_request`;
  const response = await fetch(`${inject('stack').endpoint}${path}`, {
    method: 'POST',
    headers: { authorization: `AWS4-HMAC-SHA256 ${credential}, SignedHeaders=host, Signature=0` },
    body,
  });
  const text = await response.text();
  if (!response.ok || response.headers.has('x-amz-function-error')) throw new Error(text);
  return text;
}

/** Calls an action of AWS's Query protocol, and returns the texts of the answer's elements of one name. */
export async function query(service, Action, parameters, element) {
  const xml = await post(service, '/', new URLSearchParams({ Action, ...parameters }));
  return [...xml.matchAll(new RegExp(`<${element}>([^<]*)<`, 'g'))].map((match) => match[1]);
}

/** The name or ARN of a resource of the stack, from its logical id less the hash at the end. */
export async function resourceNamed(id) {
  const { StackResources } = await cloudFormation.send(
    new DescribeStackResourcesCommand({ StackName: 'Winnower' }),
  );
  return StackResources.find(({ LogicalResourceId }) => LogicalResourceId.slice(0, -8) === id)
    .PhysicalResourceId;
}

/** Hands an event to a job's trigger and waits until that has dealt with it. */
export async function deliver(job, event) {
  const name = await resourceNamed(`Jobs${job}Trigger`);
  await post('lambda', `/2015-03-31/functions/${name}/invocations`, JSON.stringify(event));
}

/** Subscribes a queue to the stack's notices, and returns a function that fetches what has come. */
export async function hearNotices(QueueName) {
  const [QueueUrl] = await query('sqs', 'CreateQueue', { QueueName }, 'QueueUrl');
  const TopicArn = await resourceNamed('JobsMonitoringNotices');
  const Endpoint = `arn:aws:sqs:us-east-1:000000000000:${QueueName}`;
  await query('sns', 'Subscribe', { TopicArn, Protocol: 'sqs', Endpoint }, 'SubscriptionArn');
  return async () =>
    (await query('sqs', 'ReceiveMessage', { QueueUrl, MaxNumberOfMessages: '10' }, 'Body')).join();
}
