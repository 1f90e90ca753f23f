import { SSH_SUBSYSTEMS, SshServer, type SshSubsystem } from '@sample/sshd-nestjs-starter';
import { AutoConfiguration, ConditionalOnProperty, ConditionalOnProvider, Provide } from 'nestjs-autoconfig';
import { ConfinedFolder } from './confined-folder.js';
import { SftpSubsystem } from './sftp-subsystem.js';
import { SftpProperties } from './sftp.properties.js';

@AutoConfiguration({ properties: [SftpProperties] })
@ConditionalOnProperty('sftp.enabled', { matchIfMissing: true })
@ConditionalOnProvider(SshServer)
export class SftpAutoConfiguration {
  @Provide(SSH_SUBSYSTEMS, { multi: true })
  async sftp(properties: SftpProperties): Promise<SshSubsystem> {
    return new SftpSubsystem(await ConfinedFolder.open(properties));
  }
}
