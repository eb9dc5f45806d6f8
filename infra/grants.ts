import { Aws } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';

const WRITE = ['s3:PutObject', 's3:AbortMultipartUpload'];

export const allow = (actions: string[], resources: string[]): PolicyStatement =>
  new PolicyStatement({ actions, resources });

export const arnOf = (location: string): string =>
  `arn:${Aws.PARTITION}:s3:::${location.slice('s3://'.length).replace(/\/$/, '')}`;
const below = (folder: string): string => `${arnOf(folder)}/*`;
const bucketOf = (location: string): string => location.split('/', 3).join('/');

export const mayGet = (folder: string): PolicyStatement => allow(['s3:GetObject'], [below(folder)]);
export const mayPut = (folder: string): PolicyStatement => allow(WRITE, [below(folder)]);

export const mayChange = (folders: string[]): PolicyStatement =>
  allow(['s3:GetObject', ...WRITE, 's3:DeleteObject'], folders.map(below));

/** Each source is a file or a folder. Without the right to list, S3 answers 403 for a key that is missing. */
export function mayRead(sources: string[]): PolicyStatement[] {
  const inS3 = sources.filter((source) => source.startsWith('s3://'));
  return [
    allow(['s3:GetObject'], [...inS3.map(arnOf), ...inS3.map(below)]),
    allow(['s3:ListBucket'], [...new Set(inS3.map(bucketOf))].map(arnOf)),
  ];
}
