import { Inject, Optional } from '@nestjs/common';
import { AutoConfiguration, ConditionalOnProperty, Provide } from 'nestjs-autoconfig';
import { defaultAuthenticator } from './default-authenticator.js';
import { PromptShell } from './prompt-shell.js';
import { ShellFactory } from './shell-factory.js';
import { SshAuthenticator } from './ssh-authenticator.js';
import { SshServer } from './ssh-server.js';
import { SSH_SUBSYSTEMS, type SshSubsystem } from './ssh-subsystem.js';
import { SshdProperties } from './sshd.properties.js';

@AutoConfiguration({ properties: [SshdProperties] })
@ConditionalOnProperty('sshd.enabled', { matchIfMissing: true })
export class SshdAutoConfiguration {
  @Provide()
  authenticator(properties: SshdProperties): SshAuthenticator {
    return defaultAuthenticator(properties);
  }

  @Provide()
  shellFactory({ prompt }: SshdProperties): ShellFactory {
    return { create: (session) => new PromptShell(session, prompt) };
  }

  @Provide(SshServer, { destroy: 'stop' })
  server(
    properties: SshdProperties,
    authenticator: SshAuthenticator,
    shells: ShellFactory,
    @Optional() @Inject(SSH_SUBSYSTEMS) subsystems?: SshSubsystem[],
  ): SshServer {
    return new SshServer(properties, authenticator, shells, subsystems ?? []);
  }
}
