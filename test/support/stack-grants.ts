// LocalStack does not enforce IAM, so its executor notes each call of a Lambda, and this judges them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject } from 'vitest';
import { query } from './stack-calls.ts';

const onObject =
  (action) =>
  ({ Bucket, Key }) => [[action, `arn:aws:s3:::${Bucket}/${Key}`]];

/** The actions and resources that AWS checks for each operation. */
const NEEDS = {
  GetObject: onObject('s3:GetObject'),
  // Without the right to list, a missing key is answered with 403.
  HeadObject: (call) => [...NEEDS.GetObject(call), ...NEEDS.ListObjectsV2(call)],
  ListObjectsV2: ({ Bucket }) => [['s3:ListBucket', `arn:aws:s3:::${Bucket}`]],
  PutObject: onObject('s3:PutObject'),
  CreateMultipartUpload: onObject('s3:PutObject'),
  UploadPart: onObject('s3:PutObject'),
  CompleteMultipartUpload: onObject('s3:PutObject'),
  AbortMultipartUpload: onObject('s3:AbortMultipartUpload'),
  DeleteObjects: ({ Bucket, Delete }) =>
    Delete.Objects.flatMap(({ Key }) => onObject('s3:DeleteObject')({ Bucket, Key })),
  Publish: ({ TopicArn }) => [['sns:Publish', TopicArn]],
  StartExecution: ({ stateMachineArn }) => [['states:StartExecution', stateMachineArn]],
  DescribeExecution: ({ executionArn }) => [['states:DescribeExecution', executionArn]],
};

const policies = new Map();

async function statementsOf(role) {
  const RoleName = role.split('/').pop();
  if (!policies.has(RoleName)) {
    const [document] = await query(
      'iam',
      'GetRolePolicy',
      { RoleName, PolicyName: 'Grants' },
      'PolicyDocument',
    );
    policies.set(RoleName, JSON.parse(decodeURIComponent(document)).Statement);
  }
  return policies.get(RoleName);
}

const covers = (pattern, arn) =>
  pattern.endsWith('*') ? arn.startsWith(pattern.slice(0, -1)) : arn === pattern;

/** Whether the deployed policy of a call's role allows it. */
export async function isGranted(call) {
  const statements = await statementsOf(call.role);
  const allows = ([action, arn]) =>
    statements.some(
      ({ Action, Resource }) =>
        [Action].flat().includes(action) && [Resource].flat().some((pattern) => covers(pattern, arn)),
    );
  return NEEDS[call.operation]?.(call).every(allows) ?? false;
}

/** Expects that every call that any Lambda has made so far would have been allowed on AWS. */
export async function expectCallsGranted() {
  const lines = readFileSync(join(inject('stack').folder, 'calls.jsonl'), 'utf8')
    .split('\n')
    .slice(0, -1);
  const denied = [];
  for (const line of lines) if (!(await isGranted(JSON.parse(line)))) denied.push(line);
  expect(lines.length).toBeGreaterThan(0);
  expect(denied).toEqual([]);
}
