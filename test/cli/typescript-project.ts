import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folder, type Files } from '../support/folder.js';

const PACKAGES = [
  'typescript',
  'nestjs-autoconfig',
  'class-validator',
  'class-transformer',
  'reflect-metadata',
  '@nestjs',
  'zod',
  'valibot',
  '@valibot',
  'arktype',
];

export const COMPILER_OPTIONS = {
  target: 'ES2023',
  module: 'nodenext',
  types: [],
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  rootDir: 'src',
  outDir: 'dist',
};

/** A project named shop, with a compiler and this library installed. */
export function typescriptProject(files: Files, json: object = {}) {
  const root = folder({
    'package.json': { name: 'shop', type: 'module', ...json },
    'tsconfig.json': { compilerOptions: COMPILER_OPTIONS, include: ['src'] },
    ...files,
  });
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of PACKAGES) symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name), 'junction');
  return root;
}

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Properties of every kind that the binder knows. */
export const SHOP_SOURCE = {
  'src/base.ts': `import { IsInt, Max, Min } from 'class-validator';
import { Property } from 'nestjs-autoconfig';

export const PREFIX = 'shop';
export const SECOND = 1000;
export enum Mode { ReadOnly = 'READ_ONLY', Open = 'OPEN' }
export enum Level { Low, High }
export const Duration = () => Property({ type: 'duration' });

export abstract class Endpoint {
  /** The port to use. */
  @IsInt() @Min(1) @Max(65535) port: number = 80;
  @Property({ secret: true }) password: string = 'inherited-secret';
}`,
  'src/shop.properties.ts': `import 'reflect-metadata';
import { Type } from 'class-transformer';
import { IsEnum, IsIn, IsInt, IsNotEmpty, IsOptional, Length } from 'class-validator';
import { ConfigurationProperties as Bound, Property } from 'nestjs-autoconfig';
import { Duration, Endpoint, Level, Mode, PREFIX, SECOND } from './base.js';

export class Host extends Endpoint {
  @IsNotEmpty() name!: string;
}
export class Pool {
  size = 5;
  idle = 1;
}
export class Vault {
  token = 'nested-secret';
}
export class Menu {
  title = '';
  @Property({ type: [Menu] }) items: Menu[] = [];
}

/** The shop. */
@Bound(PREFIX)
export class ShopProperties extends Endpoint {
  static instances = 0;
  override port = 443;
  /**
   * What the shop
   * is called by @Get() routes.
   * @example Corner
   */
  @Length(2, 20) displayName: string = \`\${PREFIX}-1\`;
  open = true;
  @IsEnum(Mode) mode: Mode = Mode.Open;
  @IsEnum(Level) level: Level = Level.Low;
  @IsIn(['eu', 'us']) @IsOptional() region?: string;
  tone: 'warm' | 'cool' = 'warm';
  @Duration() timeout: number = 5 * SECOND;
  @Property({ type: 'data-size' }) maxUpload = 2 ** 20;
  @IsInt({ each: true }) codes: number[] = [];
  tags = new Set(['new']);
  @Property({ type: [Host] }) hosts: Host[] = [{ name: 'a', port: 1, password: 'listed-secret' }];
  @Type(() => Pool) spares: Pool[] = [];
  @Property({ mapOf: Pool }) pools: Record<string, Pool> = {};
  @Property({ mapOf: 'data-size' }) quotas = new Map([['free', 512]]);
  @Property({ mapOf: [String] }) teams?: Record<string, string[]>;
  pool: Pool = Object.assign(new Pool(), { size: 9 });
  retry = {
    /** How often. */
    attempts: 3,
  };
  @Property({ secret: true }) vault: Vault = new Vault();
  menu = new Menu();
  startedAt = Date.now();
  @Property({ deprecated: 'shop.timeout' }) waitMillis?: number;
  /** @deprecated Has no effect. */
  legacy = false;
  describe = () => this.displayName;
  get url() { return this.displayName; }
}`,
  'src/index.ts': `import { AnyOf, AutoConfiguration, ConditionalOnExpression, ConditionalOnProperty } from 'nestjs-autoconfig';
import { ShopProperties } from './shop.properties.js';

@AutoConfiguration({ properties: [ShopProperties] })
@ConditionalOnProperty('shop.enabled', { matchIfMissing: true })
@AnyOf(
  ConditionalOnProperty(['open', 'pool'], { prefix: 'shop' }),
  ConditionalOnProperty('storeKind', { prefix: 'shop', havingValue: 'disk' }),
  ConditionalOnExpression('\${shop.workers:0} > 1'),
)
export class ShopAutoConfiguration {}`,
};
