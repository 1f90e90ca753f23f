/** Loads the index of an integration. The build leaves this file where it is, since the path starts from here. */
export function loadIntegration(folder: string): unknown {
  // The path is not a literal, or a bundler would follow it to packages that are not installed.
  const file = ['.', folder, 'index.js'].join('/');
  return import(/* webpackIgnore: true */ /* @vite-ignore */ file);
}
