export {
  CASSANDRA_CUSTOMIZERS,
  CassandraAutoConfiguration,
  type CassandraCustomizer,
} from './cassandra.auto-configuration.js';
export { CassandraProperties } from './cassandra.properties.js';
