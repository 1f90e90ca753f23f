export { ShellFactory, type Shell, type ShellSession } from './shell-factory.js';
export { SshAuthenticator } from './ssh-authenticator.js';
export { SshServer } from './ssh-server.js';
export { SSH_SUBSYSTEMS, type SshSubsystem } from './ssh-subsystem.js';
export { SshdAutoConfiguration } from './sshd.auto-configuration.js';
export { SshdProperties } from './sshd.properties.js';
