import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from '../support/folder.js';
import { serverProcess } from '../support/server-process.js';
import { followDockerfile, type Image } from './support/dockerfile.js';
import { refusal, run } from './support/run.js';
import { shopProject } from './support/shop.js';
import { REPOSITORY } from './support/tools.js';

const page = readFileSync(join(REPOSITORY, 'docs/deploying.md'), 'utf8');
const block = (language) => new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(page)[1];

const APP_MODULE = `import { Body, Controller, Module, Post } from '@nestjs/common';
  import { IsNotEmpty } from 'class-validator';
  import { AutoConfigModule, Environment } from 'nestjs-autoconfig';
  class Order { @IsNotEmpty() item!: string; }
  @Controller()
  class Orders {
    constructor(private readonly environment: Environment) {}
    @Post() place(@Body() order: Order) { return this.environment.get('shop.name') + ': ' + order.item; }
  }
  @Module({ imports: [AutoConfigModule.forRoot()], controllers: [Orders] })
  export class AppModule {}`;

const MAIN = `import { NestFactory } from '@nestjs/core';
  import { AppModule } from './app.module.js';
  const app = await NestFactory.create(AppModule);
  await app.listen(0, '127.0.0.1');
  console.log('Listening on ' + (await app.getUrl()));`;

let image: Image;

beforeAll(async () => {
  const project = shopProject(
    { nest: 12, type: 'module', starters: [] },
    {
      scripts: { build: 'tsc' },
      dependencies: { '@nestjs/platform-express': '12', 'class-transformer': '0.5', 'class-validator': '0.15' },
      devDependencies: { typescript: '6' },
    },
  );
  const context = folder({
    'package.json': project['package.json'],
    'tsconfig.json': project['tsconfig.json'],
    'src/app.module.ts': APP_MODULE,
    'src/main.ts': MAIN,
    'application.yml': 'nest.validation.enabled: true\nshop.name: plain\n',
    'application-production.yml': 'shop.name: live\n',
    '.env': 'SHOP_NAME=laptop\n',
  });
  await run(context, 'npm install --package-lock-only');
  image = await followDockerfile(block('dockerfile'), context, block('ignore').split('\n'));
});

async function order(body: object, env = {}) {
  const { url } = await serverProcess(image.command.slice(1), { ...image.env, ...env }, image.folder);
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
  return response.ok ? response.text() : response.status;
}

describe('the image of the Dockerfile in the docs', () => {
  it('has the configuration files and the production profile, and not .env', async () => {
    expect([await order({}), await order({ item: 'tea' })]).toEqual([400, 'live: tea']);
  });

  it('passes check, which names the files', async () => {
    const [command, output] = block('console').split('\n');
    expect(await run(image.folder, command.replace('$ npx', 'npx --no'), { env: image.env })).toContain(output);
  });

  it('stops without application.yml once that is named as the location', async () => {
    const env = { ...image.env, NEST_CONFIG_LOCATION: /NEST_CONFIG_LOCATION=([^`]+)/.exec(page)[1] };
    expect(await order({ item: 'tea' }, env)).toBe('live: tea');
    rmSync(join(image.folder, 'application.yml'));
    expect(await order({})).toBe('live: undefined');
    expect(await refusal(image.folder, image.command, { env })).toMatch(/application\.yml.*AUTOCONFIG_/);
  });
});
