import type { ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { appModule, boot, closeLater, QUIET } from './application.js';
import { realProject } from './packages.js';

export const ADAPTERS = [
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
] as const;

/** Starts an application that depends on these real packages, and finds the built-in configurations by itself. */
export function bootWith(needs: string[], properties = {}, metadata?: ModuleMetadata) {
  return boot({ root: realProject(needs), properties }, metadata);
}

/** The same as a web application. `prepare` is what its main.ts would do before listening. */
export async function serveWith(
  needs: string[],
  properties = {},
  metadata: ModuleMetadata = {},
  Adapter: any = ExpressAdapter,
  prepare?: (app) => void,
) {
  const app = closeLater(
    await NestFactory.create(appModule({ root: realProject(needs), properties }, metadata), new Adapter(), QUIET),
  );
  prepare?.(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const get = async (path: string, headers = {}, init: RequestInit = {}) => {
    const response = await fetch(url + path, { ...init, headers: { connection: 'close', ...headers } });
    const text = await response.text();
    return {
      status: response.status,
      text,
      body: response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined,
    };
  };
  return { app, get };
}
