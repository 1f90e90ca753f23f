import type { Session } from 'ssh2';

/** The collection of `SshSubsystem`s. Add to it with `contribute()` or `@Provide(SSH_SUBSYSTEMS, { multi: true })`. */
export const SSH_SUBSYSTEMS = Symbol.for('sshd.subsystems');

/** Something that the server offers besides the shell, such as SFTP. */
export interface SshSubsystem {
  /** Called for each session of a user who has logged in, to listen for its `sftp` or `subsystem` event. */
  attach(session: Session, username: string): void;
}
