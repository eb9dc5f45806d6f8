import { CloudFormationClient } from '@aws-sdk/client-cloudformation';
import { SFNClient } from '@aws-sdk/client-sfn';

// The warning is about later releases of the SDK, and this one is bundled.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

export const cloudFormation = new CloudFormationClient();

/** The command may follow a run for hours, and should outlast a dropped connection. */
export const stepFunctions = new SFNClient({ maxAttempts: 8, requestHandler: { socketTimeout: 30_000 } });
