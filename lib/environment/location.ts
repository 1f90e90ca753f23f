import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AutoConfigError } from '../errors/auto-config.error.js';
import { examine, formatOf, type Format } from './formats/read-documents.js';
import { visibleNames } from './sources/config-tree.js';

/** One item of `nest.config.import`, `location` or `additional-location`. */
export interface Location {
  readonly kind: 'file' | 'folder' | 'tree';
  readonly path: string;
  readonly format?: Format;
  readonly optional: boolean;
  /** Names it in errors: its key and origin. */
  readonly subject: string;
}

/** `base` is the folder of the file that names it; a path after `file:` or `configtree:` starts from `root`. */
export function parseLocation(text: string, subject: string, base: string, root: string): Location {
  const [, optional, scheme, rest = '', hint] = /^(optional:)?(?:([a-z][\w+-]+):)?(.*?)(?:\[(\.\w+)\])?$/is.exec(text)!;
  if (scheme !== undefined && scheme !== 'file' && scheme !== 'configtree') {
    throw invalidLocation(
      subject,
      'names a kind of location that is not supported',
      'use a path, file: or configtree:',
    );
  }
  const path =
    scheme === 'file' && rest.startsWith('///') ? fileURLToPath(`file:${rest}`) : resolve(scheme ? root : base, rest);
  const facts = { path, subject, optional: optional !== undefined };
  if (/[\\/]$/.test(rest)) return { ...facts, kind: scheme === 'configtree' ? 'tree' : 'folder' };
  if (scheme === 'configtree')
    throw invalidLocation(subject, 'names a configtree: that is not a folder', 'end it with /');
  const format = formatOf(hint ?? rest);
  if (format) return { ...facts, kind: 'file', format };
  const fix = 'use .yml, .yaml, .json, .properties or .env, add a hint as in settings[.yml], or end a folder with /';
  throw invalidLocation(subject, 'names a file with an unknown extension', fix);
}

/** The folders that exist at a location. A last part of `*` stands for every subfolder, in order of name. */
export function foldersAt({ path }: Location, root: string): string[] {
  const isFolder = (candidate: string): boolean => !!examine(candidate, labelOf(candidate, root))?.isDirectory();
  if (!path.endsWith(`${sep}*`)) return [path].filter(isFolder);
  const parent = path.slice(0, -1);
  return isFolder(parent)
    ? visibleNames(parent, labelOf(parent, root))
        .map((name) => join(parent, name))
        .filter(isFolder)
    : [];
}

/** As origins and errors spell a path. */
export function labelOf(path: string, root: string): string {
  const inside = relative(root, path);
  return (inside.startsWith('..') || isAbsolute(inside) ? path : inside || '.').replaceAll(sep, '/');
}

export function invalidLocation(subject: string, problem: string, fix: string): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_INVALID_LOCATION',
    summary: `${subject} ${problem}`,
    culprit: subject,
    fix,
  });
}
