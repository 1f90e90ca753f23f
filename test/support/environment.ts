import { loadEnvironment, type LoadEnvironmentOptions } from 'nestjs-autoconfig';
import { folder, type Files } from './folder.js';

let empty: string;

/** An environment that sees only what the test gives it. */
export function environmentOf({ files, ...options }: LoadEnvironmentOptions & { files?: Files } = {}) {
  const root = options.root ?? (files ? folder(files) : (empty ??= folder()));
  return loadEnvironment({ env: {}, argv: [], ...options, root });
}
