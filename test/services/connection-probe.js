// Starts an application for each message, uses its connection, closes it, and answers with what happened.
// A message is { user, properties, customized, variables, sql }, and an answer is { result, error, warnings }.
import 'reflect-metadata';
import dns from 'node:dns';
import { isIP } from 'node:net';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AutoConfigModule, contribute } from 'nestjs-autoconfig';

// No name is looked up for real: each one is this machine.
dns.lookup = (name, options, callback = options) => {
  const address = isIP(name) ? name : '127.0.0.1';
  const family = isIP(address);
  process.nextTick(callback, null, options.all ? [{ address, family }] : address, family);
};

/** For each user of a server: the metadata of its application, its customizers, and one real use of it. */
const USERS = {
  async datasource({ sql = ['SELECT 1'] }) {
    const { DataSource, EntitySchema } = await import('typeorm');
    const { TypeOrmModule } = await import('@nestjs/typeorm');
    const { DATASOURCE_CUSTOMIZERS } = await import('nestjs-autoconfig/integrations/datasource');
    const Memo = new EntitySchema({ name: 'memo', columns: { text: { type: 'varchar', primary: true } } });
    const use = async (app) => {
      let rows;
      for (const statement of sql) rows = await app.get(DataSource).query(statement);
      return rows[0];
    };
    return { imports: [TypeOrmModule.forFeature([Memo])], customizers: DATASOURCE_CUSTOMIZERS, use };
  },

  async pool({ sql = ['SELECT 1'] }) {
    const { default: pg } = await import('pg');
    const use = async (app) => (await app.get('user').query(sql[0])).rows[0];
    return { providers: [{ provide: 'user', inject: [pg.Pool], useFactory: (pool) => pool }], use };
  },

  async redis({ key }) {
    const { Redis } = await import('ioredis');
    const { REDIS_CUSTOMIZERS } = await import('nestjs-autoconfig/integrations/redis');
    const use = async (app) => {
      const duplicate = app.get(Redis).duplicate();
      await app.get(Redis).set(key, 'stored');
      return duplicate.get(key).finally(() => duplicate.disconnect());
    };
    return { customizers: REDIS_CUSTOMIZERS, use };
  },

  async cache({ key }) {
    const { CACHE_MANAGER } = await import('@nestjs/cache-manager');
    const use = async (app) => {
      await app.get(CACHE_MANAGER).set(key, 'stored');
      return app.get(CACHE_MANAGER).get(key);
    };
    return { use };
  },

  async queue({ key }) {
    const { BullModule, getQueueToken, Processor, WorkerHost } = await import('@nestjs/bullmq');
    let finish;
    const done = new Promise((resolve) => (finish = resolve));
    class Worker extends WorkerHost {
      async process(job) {
        finish(job.data.text);
      }
    }
    Processor(key)(Worker);
    const use = async (app) => {
      await app.get(getQueueToken(key)).add('job', { text: 'stored' });
      return done;
    };
    return { imports: [BullModule.registerQueue({ name: key })], providers: [Worker], use };
  },

  async throttle({ key }) {
    const { ThrottlerStorage } = await import('@nestjs/throttler');
    const use = async (app) => {
      const { totalHits } = await app.get(ThrottlerStorage).increment(key, 60_000, 5, 60_000, 'default');
      return totalHits === 1 ? 'stored' : totalHits;
    };
    return { use };
  },
};

async function answer(request) {
  const { user, properties, customized } = request;
  const { imports = [], providers = [], customizers, use } = await USERS[user](request);
  if (customized) providers.push(contribute(customizers, { useValue: (options) => ({ ...options, ...customized }) }));
  const others = Object.keys(USERS).filter(
    (name) => name !== (user === 'pool' ? 'datasource' : user) && name !== 'pool',
  );
  const disabled = Object.fromEntries(others.map((name) => [`nest.${name}.enabled`, false]));
  const root = AutoConfigModule.forRoot({
    root: process.cwd(),
    properties: { ...disabled, ...properties },
    exclude: user === 'pool' ? ['DataSourceAutoConfiguration'] : [],
  });
  class AppModule {}
  Module({ imports: [root, ...imports], providers })(AppModule);
  const warnings = [];
  const logger = {
    log() {},
    error() {},
    warn: (message, context) => context === 'AutoConfig' && warnings.push(message),
  };
  let app;
  try {
    app = await NestFactory.createApplicationContext(AppModule, { abortOnError: false, logger });
    return { result: await use(app), warnings };
  } catch ({ code, message, fix }) {
    return { error: { code, message, fix }, warnings };
  } finally {
    await app?.close();
  }
}

process.on('message', async (request) => {
  const { variables = {} } = request;
  Object.assign(process.env, variables);
  const outcome = await answer(request);
  for (const name of Object.keys(variables)) delete process.env[name];
  process.send(outcome);
});
process.on('disconnect', () => process.exit());
