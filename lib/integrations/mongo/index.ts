export {
  MONGO_CUSTOMIZERS,
  MongoAutoConfiguration,
  NamedMongoAutoConfiguration,
  type MongoCustomizer,
} from './mongo.auto-configuration.js';
export { MongoProperties } from './mongo.properties.js';
