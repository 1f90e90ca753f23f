import { getConnectionToken, MongooseModule, type MongooseModuleFactoryOptions } from '@nestjs/mongoose';
import type { Connection } from 'mongoose';
import { AutoConfiguration, ConditionalOnProperty } from '../../index.js';
import {
  applyCustomizers,
  ConditionalOnIntegration,
  connectionFailed,
  Connections,
  ConnectionsAutoConfiguration,
  optional,
  pingIndicator,
  ServerUrl,
  withoutUnset,
  type Customizer,
  type UrlSyntax,
} from '../../starter/index.js';
import { MongoProperties } from './mongo.properties.js';

export const MONGO_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.mongo-customizers');
export type MongoCustomizer = Customizer<MongooseModuleFactoryOptions>;

const SYNTAX: UrlSyntax = { schemes: ['mongodb', 'mongodb+srv'], allowsSeveralHosts: true };

function optionsOf(
  { connectTimeout, database, maxPoolSize }: MongoProperties,
  url: ServerUrl,
  connections: Connections,
): MongooseModuleFactoryOptions {
  return withoutUnset({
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
    ): Promise<object> => applyCustomizers(optionsOf(properties, url, connections), customizers);
    const inject = [MongoProperties, Connections, optional(MONGO_CUSTOMIZERS)];
    return [ConnectionsAutoConfiguration, MongooseModule.forRootAsync({ inject, useFactory })];
  },
})
@ConditionalOnIntegration({
  prefix: 'nest.mongo',
  package: '@nestjs/mongoose',
  backsOffIfProvided: getConnectionToken(),
})
@ConditionalOnProperty('nest.mongo.url')
export class MongoAutoConfiguration {}
