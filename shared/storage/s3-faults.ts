import { RunError, UsageError } from '../base/errors.ts';

type SdkError = Error & { code?: string; $metadata?: { httpStatusCode?: number; attempts?: number } };

const REJECTED_CREDENTIALS = ['InvalidAccessKeyId', 'SignatureDoesNotMatch', 'ExpiredToken', 'InvalidToken'];

export const statusOf = (error: SdkError): number | undefined => error.$metadata?.httpStatusCode;

/** An error of the AWS SDK as a sentence that says what to do. */
export function explainS3(location: string, error: SdkError): Error {
  const { name, message, code } = error;
  const status = statusOf(error);
  const bucket = location.split('/')[2];
  if (name === 'CredentialsProviderError' || name === 'TokenProviderError') {
    return new RunError(
      `No AWS credentials were found for ${location}. Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or log in again.`,
    );
  }
  if (message === 'Region is missing')
    return new RunError(`No AWS region is set for ${location}. Set AWS_REGION.`);
  if (name === 'NoSuchBucket' || name === 'InvalidBucketName' || bucket === '') {
    return new UsageError(`There is no bucket named "${bucket}". Check ${location}, or create the bucket.`);
  }
  if (REJECTED_CREDENTIALS.includes(name)) {
    return new RunError(`S3 rejected your AWS credentials for ${location} (${name}). Check or renew them.`);
  }
  if (name === 'InvalidObjectState') return new RunError(`${location} is archived. Restore it first.`);
  if (status === 403) {
    return new RunError(
      `Access to ${location} is denied. Check your AWS credentials and the policy of the bucket ${bucket}.`,
    );
  }
  // The answer to HEAD has no body, and so no message.
  const cause = status
    ? `status ${status}${/^Unknown/.test(message) ? '' : `, ${message}`}`
    : (code ?? message);
  const attempts = error.$metadata?.attempts ?? 1;
  const advice = attempts > 1 ? ` It was tried ${attempts} times. The same command resumes the run.` : '';
  return new RunError(`S3 failed on ${location}: ${cause.replace(/\.$/, '')}.${advice}`);
}

export const failing =
  (location: string) =>
  (error: Error): never => {
    throw explainS3(location, error);
  };
