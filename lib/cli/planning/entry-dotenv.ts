// Finds out which .env files the application's entry file loads. It is read as text, since running it would start the
// application.
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export interface DotenvUse {
  /** This is the compiled file that loads the variables. */
  readonly loader: string;
  /**
   * The paths are relative to the application's root. They are absent if they are computed or chosen by an unknown
   * package.
   */
  readonly files?: readonly string[];
  /** This is true if the files replace variables that are set already. */
  readonly overrides?: boolean;
  /** This is true if dotenv-expand fills in the references in the files. */
  readonly expands?: boolean;
}

const STRING = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`/g;
const STRING_OR_COMMENT = new RegExp(`(${STRING.source})|//.*|/\\*[^]*?\\*/`, 'g');
const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"]([^'"]+)['"]/g;
const OTHER_LOADERS = /^(?:dotenv-(?:flow|safe|defaults|extended)|@dotenvx\/dotenvx)(?:\/|$)/;

/**
 * Finds the code that loads .env files in main.js and its local imports, in the order in which it runs. The root module
 * and its imports are left out, because the command runs those itself.
 */
export function dotenvUses(root: string, rootModule: string): DotenvUse[] {
  const folders = [dirname(rootModule), join(root, 'dist'), join(root, 'dist/src')];
  const entry = folders.map((folder) => scriptAt(join(folder, 'main'))).find(Boolean);
  const seen = new Set([rootModule]);
  const visit = (file: string | undefined): DotenvUse[] => {
    if (file === undefined || seen.has(file)) return [];
    seen.add(file);
    const code = readFileSync(file, 'utf8').replace(STRING_OR_COMMENT, '$1');
    const imports = [...code.matchAll(IMPORT)].map(([, specifier]) => specifier!);
    const local = imports.filter((path) => path.startsWith('.')).map((path) => scriptAt(resolve(dirname(file), path)));
    return [...local.flatMap(visit), ...usesIn(code, imports).map((use) => ({ ...use, loader: file }))];
  };
  return visit(entry);
}

function scriptAt(path: string): string | undefined {
  const isFile = (file: string): boolean => !!statSync(file, { throwIfNoEntry: false })?.isFile();
  return ['', '.js', '.mjs', '.cjs', '/index.js']
    .map((ending) => path + ending)
    .find((file) => /\.[cm]?js$/.test(file) && isFile(file));
}

function usesIn(code: string, imports: readonly string[]): Omit<DotenvUse, 'loader'>[] {
  const uses: Omit<DotenvUse, 'loader'>[] = argumentsOf('loadEnvFile', code).map((path) => ({ files: filesIn(path) }));
  const expands = imports.some((name) => name.startsWith('dotenv-expand'));
  if (imports.some((name) => /^dotenv(?:-expand)?\/config(?:\.js)?$/.test(name)))
    uses.push({ files: [process.env.DOTENV_CONFIG_PATH ?? '.env'], expands });
  if (imports.includes('dotenv')) {
    const alias = /\bconfig\s+as\s+(\w+)/.exec(code)?.[1] ?? 'config';
    for (const options of argumentsOf(`${alias}|configDotenv`, code)) {
      const path = /\bpath\s*:\s*((?:\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)|[^,}])+)/.exec(options)?.[1];
      const isDefault = options === '' || (options.startsWith('{') && !/\bpath\b|\.\.\./.test(options));
      const files = isDefault || path ? filesIn(path ?? '') : undefined;
      uses.push({ files, overrides: /\boverride\s*:\s*true/.test(options), expands });
    }
  }
  return imports.some((name) => OTHER_LOADERS.test(name)) ? [...uses, {}] : uses;
}

/**
 * Returns the text between the parentheses of each call. It also matches `(0, dotenv_1.config)()`, which TypeScript
 * writes for CommonJS.
 */
function argumentsOf(names: string, code: string): string[] {
  const calls = code.matchAll(new RegExp(`\\b(?:${names})\\)?\\(((?:[^()]|\\((?:[^()]|\\([^()]*\\))*\\))*)\\)`, 'g'));
  return [...calls].map(([, text]) => text!.trim());
}

function filesIn(expression: string): string[] | undefined {
  if (expression === '') return ['.env'];
  const texts = (expression.match(STRING) ?? []).map((literal) => literal.slice(1, -1));
  const rest = expression.replace(STRING, '');
  if (texts.length === 0 || expression.includes('${')) return undefined;
  if (/^[\s[\],]*$/.test(rest)) return texts;
  // A path such as `join(__dirname, '..', '.env')` leads from the compiled file back to the root.
  const isFixed = /dirname|cwd|import\.meta/.test(rest) && !/[?|[]|\benv\b/.test(rest);
  const path = join(...texts).replace(/^(?:\.\.[/\\]|[/\\])+/, '');
  return isFixed && /\.env/.test(path) ? [path] : undefined;
}
