import { IsNotEmpty } from 'class-validator';
import { ConfigurationProperties } from 'nestjs-autoconfig';

@ConfigurationProperties('sftp')
export class SftpProperties {
  /** Whether the SSH server offers SFTP. */
  enabled: boolean = true;
  /** The folder that clients see as `/`: absolute, or relative to the working directory. It is made if it is missing. */
  @IsNotEmpty() root: string = 'sftp-files';
  /** Whether clients may only list and download. */
  readOnly: boolean = false;
}
