import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import type { InjectionToken, Provider } from '@nestjs/common';
import {
  AnyOf,
  AutoConfiguration,
  Conditional,
  ConditionalOnProperty,
  Environment,
  type ConditionContext,
  type Verdict,
} from '../../index.js';
import {
  applyCustomizers,
  ConditionalOnIntegration,
  Connections,
  ConnectionsAutoConfiguration,
  optional,
  pingIndicator,
  serverVerdict,
  type Customizer,
} from '../../starter/index.js';
import { clientOptions, openClient, pingBucket, s3Location, s3Target, type S3Target } from './open-client.js';
import { S3Properties } from './s3.properties.js';

export const S3_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.s3-customizers');
export type S3Customizer = Customizer<S3ClientConfig>;

function clientProviders(token: InjectionToken, target: S3Target, name?: string): Provider[] {
  const { bucket, connectTimeout } = target.settings;
  const useFactory = async (
    connections: Connections,
    environment: Environment,
    customizers?: S3Customizer[],
  ): Promise<S3Client> =>
    openClient(target, await applyCustomizers(clientOptions(target), customizers, name), connections, environment);
  const ping = (client: S3Client): Promise<void> => pingBucket(client, bucket!, connectTimeout);
  return [
    { provide: token, inject: [Connections, Environment, optional(S3_CUSTOMIZERS)], useFactory },
    ...(bucket ? [pingIndicator(name ? `s3.${name}` : 's3', token, ping)] : []),
  ];
}

/** It always matches, since Amazon's service needs no endpoint. Its reason says where a dev service listens. */
async function describeTarget(context: ConditionContext): Promise<Verdict> {
  const { matched, reason } = await serverVerdict(
    context,
    s3Location('nest.s3'),
    () => !context.environment.has('nest.s3.access-key'),
  );
  return { matched: true, reason: matched ? reason : 'nest.s3.endpoint is not set' };
}

@AutoConfiguration({
  name: 'S3AutoConfiguration',
  properties: [S3Properties],
  provides: [S3Client],
  async imports(context) {
    const providers = clientProviders(
      S3Client,
      await s3Target(context, 'nest.s3', context.environment.bind(S3Properties)),
    );
    return [ConnectionsAutoConfiguration, { module: class S3Module {}, providers, exports: [S3Client] }];
  },
})
@ConditionalOnIntegration({ prefix: 'nest.s3', package: '@aws-sdk/client-s3', backsOffIfProvided: S3Client })
@AnyOf(
  ...['bucket', 'region', 'endpoint', 'access-key', 'secret-key'].map((name) =>
    ConditionalOnProperty(`nest.s3.${name}`),
  ),
)
@Conditional(describeTarget)
export class S3AutoConfiguration {}
