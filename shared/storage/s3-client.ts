import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { waitAfter } from '../base/back-off.ts';
import { retryLimit, stallMs } from './limits.ts';
import { countRequest } from './requests.ts';
import { RETRY_POLICY } from './retry.ts';

// The SDK is bundled, so its notice about the Node releases that its next version needs is nothing to a user.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const retryToken = (count: number, delay: number) => ({
  getRetryCount: () => count,
  getRetryDelay: () => delay,
});

/**
 * The SDK's own strategy pays for each retry from 500 tokens that all of a client's requests share. When S3 slows
 * a large run down they are soon spent, and requests fail at their first try. Here each request has all its tries.
 */
const retryStrategy: S3ClientConfig['retryStrategy'] = {
  acquireInitialRetryToken: async () => retryToken(0, 0),
  async refreshRetryTokenForRetry(token, { error, errorType }) {
    const failures = token.getRetryCount() + 1;
    if (errorType === 'CLIENT_ERROR' || failures > retryLimit()) throw error;
    return retryToken(failures, waitAfter(error, failures, RETRY_POLICY));
  },
  recordSuccess() {},
};

/** It retries a request until its answer begins. A body that breaks off is for the caller to ask for again. */
export const client = new S3Client({
  // LocalStack and its kind have no host name per bucket.
  forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
  followRegionRedirects: true,
  maxAttempts: retryLimit() + 1,
  retryStrategy,
  // S3 drops idle sockets without a reset, so a stalled read would hang until the Lambda times out.
  requestHandler: { socketTimeout: stallMs(), connectionTimeout: stallMs() },
});

// This step lies inside the SDK's loop of retries.
client.middlewareStack.add(
  (next, { commandName }) =>
    (request) => {
      countRequest(commandName);
      return next(request);
    },
  { step: 'deserialize' },
);

export function addressOf(location: string): { Bucket: string; Key: string } {
  const [Bucket, ...key] = location.slice('s3://'.length).split('/');
  return { Bucket, Key: key.join('/') };
}
