import { BullModule, getSharedConfigToken, type BullRootModuleOptions } from '@nestjs/bullmq';
import { AutoConfiguration, Environment, Provide } from '../../index.js';
import {
  applyCustomizers,
  ConditionalOnIntegration,
  ConditionalOnRedis,
  Connections,
  ConnectionsAutoConfiguration,
  optional,
  pingIndicator,
  RedisServer,
  withoutUnset,
  type Customizer,
} from '../../starter/index.js';
import { QueueConnection } from './queue-connection.js';
import { QueueProperties } from './queue.properties.js';

export const QUEUE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.queue-customizers');
export type QueueCustomizer = Customizer<BullRootModuleOptions>;

const SHARED = Symbol('the shared options of the queues');
const STARTED = Symbol('the first connection of the queues');

/**
 * A queue takes the shared options as optional: were they to fail, it would go on and connect to BullMQ's default
 * host. So they always exist, and another provider throws what went wrong.
 */
interface Shared {
  options: BullRootModuleOptions;
  failure?: Error;
}

function optionsOf({ prefix, defaultJobOptions }: QueueProperties, { client }: QueueConnection): BullRootModuleOptions {
  const { backoff, ...job } = defaultJobOptions;
  const jobOptions = withoutUnset({ ...job, backoff: backoff.delay === undefined ? undefined : { ...backoff } });
  return withoutUnset({ connection: client.redis, prefix, defaultJobOptions: jobOptions });
}

@AutoConfiguration({
  name: 'QueueAutoConfiguration',
  properties: [QueueProperties],
  provides: [getSharedConfigToken()],
  providers: [pingIndicator('queue', QueueConnection, (connection: QueueConnection) => connection.ping())],
  imports({ environment }) {
    RedisServer.of(environment, 'nest.queue');
    const useFactory = ({ options }: Shared): BullRootModuleOptions => options;
    return [ConnectionsAutoConfiguration, BullModule.forRootAsync({ inject: [SHARED], useFactory })];
  },
})
@ConditionalOnIntegration({
  prefix: 'nest.queue',
  package: '@nestjs/bullmq',
  backsOffIfProvided: getSharedConfigToken(),
})
@ConditionalOnRedis('nest.queue', ({ graph }) => graph.isInjected(getSharedConfigToken()))
export class QueueAutoConfiguration {
  @Provide(QueueConnection, { inject: [QueueProperties, Environment, Connections] })
  connection(properties: QueueProperties, environment: Environment, connections: Connections): QueueConnection {
    return new QueueConnection(RedisServer.of(environment, 'nest.queue'), properties, connections);
  }

  @Provide(SHARED, { inject: [QueueProperties, QueueConnection, optional(QUEUE_CUSTOMIZERS)] })
  async shared(
    properties: QueueProperties,
    connection: QueueConnection,
    customizers?: QueueCustomizer[],
  ): Promise<Shared> {
    try {
      const options = await applyCustomizers(optionsOf(properties, connection), customizers);
      // With REDIS_URL alone, every queue may yet turn out to have a connection of its own.
      if (connection.server.url.source.key !== 'REDIS_URL') await connection.client.connect();
      return { options };
    } catch (failure) {
      return { options: optionsOf(properties, connection), failure: failure as Error };
    }
  }

  @Provide(STARTED, { inject: [SHARED] })
  started({ failure }: Shared): true {
    if (failure) throw failure;
    return true;
  }
}
