import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Logger } from '@nestjs/common';
import { AutoConfigError, type ConditionContext, type Environment } from '../../index.js';
import { isProduction } from '../environment.js';
import { invalidProperty } from '../invalid-property.error.js';
import type { DevService } from './dev-service.js';

export const DEV_SERVICES = 'nest.dev-services.enabled';

/** A dev service that has a port, and is started only when a client connects. So a command that only plans starts none. */
export class ReservedDevService {
  readonly #password: string;
  /** A test has none, and gets a new one at the start. */
  private readonly folder: string | undefined;
  /** Where its files are, once it has been started. */
  dataFolder?: string;
  private started?: Promise<() => Promise<void>>;

  constructor(
    private readonly service: DevService,
    private readonly port: number,
    private readonly context: ConditionContext,
  ) {
    const location = context.environment.get('nest.dev-services.location')?.trim() || '.dev-services';
    this.folder = context.isTest ? undefined : resolve(context.root, location, service.name.toLowerCase());
    const file = this.folder && join(this.folder, 'password');
    this.#password = file && existsSync(file) ? readFileSync(file, 'utf8').trim() : randomBytes(16).toString('hex');
  }

  get url(): string {
    return this.service.url(this.port, this.#password);
  }

  get description(): string {
    return `a dev service ${this.activity}`;
  }

  private get activity(): string {
    return this.service.activity ?? `runs ${this.service.name} on 127.0.0.1:${this.port}`;
  }

  async start(): Promise<void> {
    await (this.started ??= this.launch());
  }

  async stop(): Promise<void> {
    await (
      await this.started?.catch(() => undefined)
    )?.();
  }

  private async launch(): Promise<() => Promise<void>> {
    const { service, port, context } = this;
    const folder = (this.dataFolder = this.folder ?? mkdtempSync(join(tmpdir(), 'dev-service-')));
    const removeIfTemporary = (): void => void (this.folder || rmSync(folder, { recursive: true, force: true }));
    try {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, '.gitignore'), '*\n');
      writeFileSync(join(folder, 'password'), this.#password, { mode: 0o600 });
      const stop = await service.start({ port, password: this.#password, folder, context });
      new Logger('AutoConfig').log(`A dev service ${this.activity}. Its files are in ${folder}.`);
      return () => stop().finally(removeIfTemporary);
    } catch (error) {
      removeIfTemporary();
      throw new AutoConfigError({
        code: 'AUTOCONFIG_DEV_SERVICE_FAILED',
        summary: `The dev service for ${service.name} could not be started`,
        details: String((error as Error).message)
          .replaceAll(this.#password, '***')
          .trim()
          .split('\n')
          .slice(-8),
        culprit: DEV_SERVICES,
        fix: `correct the cause, delete ${folder} to start afresh, or give the address of a server of your own`,
      });
    }
  }
}

/** For each application, its dev services by name. */
const reservations = new WeakMap<Environment, Map<string, ReservedDevService>>();

/** Picks a port for the service, once for each application. If the service cannot be had, it says why instead. */
export async function reserveDevService(
  context: ConditionContext,
  service: DevService,
): Promise<Pick<ReservedDevService, 'description'> | string> {
  // The refusal comes when the address is read, where a command can report it among the other problems.
  if (isProduction(context.environment)) return { description: `it would be a dev service, which production refuses` };
  const missing = service.missing(context);
  if (missing !== undefined) return `there is no dev service, because ${missing}`;
  const known = reservations.get(context.environment) ?? new Map<string, ReservedDevService>();
  if (!known.has(service.name)) known.set(service.name, new ReservedDevService(service, await freePort(), context));
  reservations.set(context.environment, known);
  return known.get(service.name)!;
}

export function reservedDevService(
  environment: Environment,
  {
    prefix,
    sharedPrefix = prefix,
    urlName = 'url',
    devService,
  }: { prefix: string; sharedPrefix?: string; urlName?: string; devService?: DevService },
): ReservedDevService {
  const reserved = devService && reservations.get(environment)?.get(devService.name);
  if (reserved) return reserved;
  if (devService && isProduction(environment) && environment.has(DEV_SERVICES)) {
    const fix = `set ${sharedPrefix}.${urlName}, or turn dev services on only in a profile for development`;
    throw invalidProperty(
      environment,
      DEV_SERVICES,
      `would start ${devService.name}, which is refused in production`,
      fix,
    );
  }
  throw invalidProperty(environment, `${sharedPrefix}.url`, 'is required', `set it, or ${sharedPrefix}.host`);
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
