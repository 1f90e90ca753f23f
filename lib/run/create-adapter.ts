import type { NestApplicationOptions } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { AutoConfigError } from '../errors/auto-config.error.js';
import { describeCause } from '../errors/describe-cause.js';
import { importPackage } from '../libraries/import-package.js';

const FASTIFY = '@nestjs/platform-fastify';

type Trust = (address: string, hop: number) => boolean;
type Platform = { FastifyAdapter: new (options: object) => AbstractHttpAdapter };

interface FastifyInputs {
  readonly https?: NestApplicationOptions['httpsOptions'];
  /** Whether `nest.server.trust-proxy` applies. */
  readonly trustsProxies: boolean;
  /** Loads the platform in a bundle. */
  readonly load?: () => unknown;
}

/**
 * Fastify takes TLS and trusted proxies only in its constructor, which runs before any provider is built. So the
 * adapter gets a method `setTrustProxy()`, by which a configuration says later which proxies those are.
 */
export async function createFastifyAdapter({
  https,
  trustsProxies,
  load,
}: FastifyInputs): Promise<AbstractHttpAdapter> {
  const { FastifyAdapter } = await loadPlatform(load);
  const options = https ? { https } : {};
  if (!trustsProxies) return new FastifyAdapter(options);
  let trust: Trust = () => false;
  const adapter = new FastifyAdapter({ ...options, trustProxy: (address: string, hop: number) => trust(address, hop) });
  return Object.assign(adapter, { setTrustProxy: (chosen: Trust): void => void (trust = chosen) });
}

async function loadPlatform(load: FastifyInputs['load']): Promise<Platform> {
  try {
    return (await (load ? load() : importPackage(FASTIFY))) as Platform;
  } catch (cause) {
    throw missingPlatform(cause);
  }
}

function missingPlatform(cause: unknown): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_PLATFORM_NOT_FOUND',
    summary: `The application is to run on ${FASTIFY}, which cannot be loaded`,
    details: describeCause(cause),
    culprit: FASTIFY,
    fix: `run \`npm install ${FASTIFY}\`, or change nest.main.web-application-type; for a bundle, generate the index again`,
    cause,
  });
}
