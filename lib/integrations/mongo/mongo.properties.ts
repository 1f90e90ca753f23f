import { IsInt, IsOptional, Min } from 'class-validator';
import { ConfigurationProperties, Property } from '../../index.js';
import { ConnectionProperties } from '../../starter/index.js';

@ConfigurationProperties('nest.mongo')
export class MongoProperties extends ConnectionProperties {
  /** Whether a connection is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** A mongodb:// or mongodb+srv:// URL. */
  @Property({ type: String }) url?: string;
  /** The database. Beside a URL, it takes the place of the one in there. */
  @Property({ type: String }) database?: string;
  /** The most connections that are open at once. Default: the driver's. */
  @IsOptional() @IsInt() @Min(1) @Property({ type: Number }) maxPoolSize?: number;
}
