import { BullModule, getSharedConfigToken, type BullRootModuleOptions } from '@nestjs/bullmq';
import { AutoConfiguration, Environment, Provide } from '../../index.js';
import { ConditionalOnRedisUrl, Integration } from '../shared/conditions.js';
import { Connections } from '../shared/connections.js';
import { customized, defined, optional, type Customizer } from '../shared/customizer.js';
import { pingIndicator } from '../shared/health-indicator.js';
import { redisImports, redisServer } from '../shared/redis-server.js';
import { QueueConnection } from './queue-connection.js';
import { QueueProperties } from './queue.properties.js';

export const QUEUE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.queue-customizers');
export type QueueCustomizer = Customizer<BullRootModuleOptions>;

function useFactory(
  { prefix, defaultJobOptions }: QueueProperties,
  { client }: QueueConnection,
  customizers?: QueueCustomizer[],
): Promise<BullRootModuleOptions> {
  const { backoff, ...job } = defaultJobOptions;
  const jobOptions = defined({ ...job, backoff: backoff.delay === undefined ? undefined : { ...backoff } });
  return customized<BullRootModuleOptions>(
    defined({ connection: client.redis, prefix, defaultJobOptions: jobOptions }),
    customizers,
  );
}

@AutoConfiguration({
  name: 'QueueAutoConfiguration',
  properties: [QueueProperties],
  provides: [getSharedConfigToken()],
  providers: [pingIndicator('queue', QueueConnection, (connection: QueueConnection) => connection.ping())],
  imports: (context) => [
    ...redisImports('nest.queue')(context),
    BullModule.forRootAsync({ inject: [QueueProperties, QueueConnection, optional(QUEUE_CUSTOMIZERS)], useFactory }),
  ],
})
@Integration('nest.queue', '@nestjs/bullmq', getSharedConfigToken())
@ConditionalOnRedisUrl('nest.queue.url', ({ graph }) => graph.isInjected(getSharedConfigToken()))
export class QueueAutoConfiguration {
  @Provide(QueueConnection, { inject: [QueueProperties, Environment, Connections] })
  async connection(
    properties: QueueProperties,
    environment: Environment,
    connections: Connections,
  ): Promise<QueueConnection> {
    const server = redisServer(environment, 'nest.queue');
    const connection = new QueueConnection(server, properties, connections);
    // With REDIS_URL alone, every queue may yet turn out to have a connection of its own.
    if (server.key !== 'REDIS_URL') await connection.client.connect();
    return connection;
  }
}
