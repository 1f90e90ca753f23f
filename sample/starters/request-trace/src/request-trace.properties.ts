import { IsInt, Matches, Max, Min } from 'class-validator';
import { ConfigurationProperties, Property } from 'nestjs-autoconfig';

@ConfigurationProperties('request-trace')
export class RequestTraceProperties {
  /** Whether requests get an id. */
  enabled: boolean = true;
  /** The header that brings an id, and that the response carries it in. */
  @Matches(/^[\w-]+$/) header: string = 'x-request-id';
  /** The length of an id that is made here. */
  @IsInt() @Min(8) @Max(128) length: number = 16;
  /** An incoming id that is longer than this is replaced. */
  @IsInt() @Min(1) maxLength: number = 128;
  /** Requests at or below these paths get no id. */
  @Property({ type: [String] }) @Matches(/^\//, { each: true }) excludedPaths: string[] = [];
}
