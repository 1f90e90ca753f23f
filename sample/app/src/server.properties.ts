import { IsInt, Max, Min } from 'class-validator';
import { ConfigurationProperties } from 'nestjs-autoconfig';

@ConfigurationProperties('server')
export class ServerProperties {
  /** The address to listen on. */
  address: string = '127.0.0.1';
  /** The port to listen on; 0 picks a free one. */
  @IsInt() @Min(0) @Max(65535) port: number = 3000;
}
