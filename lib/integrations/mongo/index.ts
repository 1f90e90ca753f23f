import { getConnectionToken, MongooseModule, type MongooseModuleFactoryOptions } from '@nestjs/mongoose';
import { IsInt, IsOptional, Min } from 'class-validator';
import type { Connection } from 'mongoose';
import { AutoConfiguration, ConditionalOnProperty, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { connectionFailed } from '../shared/connection-failed.error.js';
import { ConnectionProperties } from '../shared/connection.properties.js';
import { Connections, ConnectionsAutoConfiguration } from '../shared/connections.js';
import { customized, defined, optional, type Customizer } from '../shared/customizer.js';
import { pingIndicator } from '../shared/health-indicator.js';
import type { UrlSyntax } from '../shared/parse-url.js';
import { ServerUrl } from '../shared/server-url.js';

export const MONGO_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.mongo-customizers');
export type MongoCustomizer = Customizer<MongooseModuleFactoryOptions>;

const SYNTAX: UrlSyntax = { schemes: ['mongodb', 'mongodb+srv'], allowsSeveralHosts: true };

@ConfigurationProperties('nest.mongo')
export class MongoProperties extends ConnectionProperties {
  /** Whether a connection is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** A mongodb:// or mongodb+srv:// URL. */
  @Property({ type: String }) url?: string;
  /** Takes the place of the database in the URL. */
  @Property({ type: String }) database?: string;
  /** The most connections that are open at once. Default: the driver's. */
  @IsOptional() @IsInt() @Min(1) @Property({ type: Number }) maxPoolSize?: number;
}

function optionsOf(
  { connectTimeout, database, maxPoolSize }: MongoProperties,
  url: ServerUrl,
  connections: Connections,
): MongooseModuleFactoryOptions {
  return defined({
    // The driver applies each query parameter, and refuses one that it does not know.
    uri: url.withSecrets(),
    dbName: database,
    maxPoolSize,
    // The driver keeps trying for this long by itself, at start-up and for each later operation.
    serverSelectionTimeoutMS: connectTimeout,
    bufferTimeoutMS: connectTimeout,
    retryAttempts: 1,
    onConnectionCreate: (connection: Connection) => void connections.onClose(() => connection.destroy()),
    connectionErrorFactory: (error: Error) => connectionFailed(url, error, 'nest.mongo'),
  });
}

@AutoConfiguration({
  name: 'MongoAutoConfiguration',
  properties: [MongoProperties],
  provides: [getConnectionToken()],
  providers: [pingIndicator('mongo', getConnectionToken(), (connection: Connection) => connection.db!.admin().ping())],
  imports({ environment }) {
    const url = ServerUrl.read(environment, ['nest.mongo.url'], SYNTAX);
    const useFactory = (
      properties: MongoProperties,
      connections: Connections,
      customizers?: MongoCustomizer[],
    ): Promise<object> => customized(optionsOf(properties, url, connections), customizers);
    const inject = [MongoProperties, Connections, optional(MONGO_CUSTOMIZERS)];
    return [ConnectionsAutoConfiguration, MongooseModule.forRootAsync({ inject, useFactory })];
  },
})
@Integration('nest.mongo', '@nestjs/mongoose', getConnectionToken())
@ConditionalOnProperty('nest.mongo.url')
export class MongoAutoConfiguration {}
