import type { ApplicationEnvironment } from './application-environment.js';

/** The line that tells which files and profiles a start-up read, so that a file missing from an image shows. */
export function describeSources(environment: ApplicationEnvironment, isDotenvLeftToConfigModule: boolean): string {
  const { root, files, activeProfiles, profilesInEffect } = environment;
  const read = `Configuration files read from ${root}: ${files.join(', ') || 'none'}`;
  const note = isDotenvLeftToConfigModule ? ' (.env is left to ConfigModule)' : '';
  const profiles = activeProfiles.join(', ') || `none, falling back to ${profilesInEffect.join(', ')}`;
  return `${read}${note}. Active profiles: ${profiles}.`;
}
