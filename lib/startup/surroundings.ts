import { invalidProperties } from '../binding/invalid-properties.error.js';
import { packagesOf } from '../discovery/installation.js';
import { findPackage } from '../discovery/package-json.js';
import type { Surroundings } from '../plan/decide.js';
import { MainProperties } from './auto-config.properties.js';
import type { OpenedApplication } from './open-application.js';
import type { Settings } from './settings.js';

/** The type of the HTTP adapter; `null` when there is none, and `undefined` when Nest does not know yet. */
export type DetectedAdapter = string | null | undefined;

export function surroundingsOf(settings: Settings, opened: OpenedApplication, detected: DetectedAdapter): Surroundings {
  const { environment, root, installation } = opened;
  const adapter = adapterOf(opened, settings.dryRun ? listedPlatform(opened) : detected);
  return { environment, root, packages: packagesOf(installation), variables: settings.env, adapter };
}

const PLATFORMS = ['express', 'fastify'];

function listedPlatform({ installation }: OpenedApplication): string | null {
  return PLATFORMS.find((platform) => installation.packages.has(`@nestjs/platform-${platform}`)) ?? null;
}

function adapterOf(opened: OpenedApplication, detected: DetectedAdapter): string | undefined {
  const { environment, root } = opened;
  const forced = environment.bind(MainProperties).webApplicationType?.trim().toLowerCase();
  if (forced === 'none') return undefined;
  if (forced === 'express' || forced === 'fastify') return forced;
  if (forced) {
    const key = 'nest.main.web-application-type';
    throw invalidProperties([`${key} must be none, express or fastify (${environment.origin(key)})`]);
  }
  if (detected !== undefined) return detected ?? undefined;

  // A testing module gets its adapter after it is built. What the application lists outranks what is merely hoisted.
  return (
    listedPlatform(opened) ??
    PLATFORMS.find((platform) => findPackage(`@nestjs/platform-${platform}`, root)) ??
    'express'
  );
}
