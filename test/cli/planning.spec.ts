import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/cli.js';
import { write } from '../support/folder.js';
import { freePort } from '../support/free-port.js';
import { realProject } from '../support/packages.js';
import { plannedProject, STARTERS } from '../support/planned-project.js';

const root = plannedProject(['ioredis']);
const statusOf = (out, name) => JSON.parse(out).configurations.find((one) => one.name === name).status;

describe('report', () => {
  it('plans without building anything, for a profile and with property arguments', async () => {
    const { code, out } = await cli(
      root,
      `report --json --profile quiet --nest.redis.url=redis://127.0.0.1:${await freePort()}`,
    );
    expect([code, statusOf(out, 'GreeterAutoConfiguration'), statusOf(out, 'RedisAutoConfiguration')]).toEqual([
      0,
      'skipped',
      'applied',
    ]);
    expect((await cli(root, 'report')).out).toMatch(/^Conditions report.*AuditLogger replaced/s);
  });

  it('folds the built-in configurations whose packages are not installed into one line of the text', async () => {
    const { out } = await cli(root, 'report');
    expect(out.match(/.*not .*installed.*/g)).toEqual([
      expect.stringMatching(/^Built-in configurations skipped because .*: .*@nestjs\/axios, .*@nestjs\/jwt, /),
    ]);
    expect(out.match(/@nestjs\/typeorm/g)).toHaveLength(1);
    expect(out).toContain('RedisAutoConfiguration skipped');
    expect(statusOf((await cli(root, 'report --json')).out, 'JwtAutoConfiguration')).toBe('skipped');
  });

  it('prints JSON beside the page', async () => {
    const { out, error } = await cli(root, 'report --json --html');
    expect([statusOf(out, 'GreeterAutoConfiguration'), error]).toEqual([
      'applied',
      expect.stringContaining('Wrote autoconfig-report.html'),
    ]);
  });

  it('warns of a source file that is newer than the build, unless it is a test', async () => {
    const other = write(plannedProject(), { 'src/a.spec.ts': '', 'src/deep/latest.ts': '' });
    utimesSync(join(other, 'dist/app.module.js'), 2000, 2000);
    expect((await cli(other, 'lock')).error.match(/Warning: .*/g)).toEqual([
      'Warning: src/deep/latest.ts is newer than dist. Build the application first.',
    ]);
    utimesSync(join(other, 'src/deep/latest.ts'), 1000, 1000);
    expect((await cli(other, 'report')).error).not.toContain('Warning');
  });

  it.each([
    ['report --module dist/gone.js', 2, 'build the application'],
    ['report --export Other', 2, 'choose one of AppModule'],
    ['why', 2, 'why takes <name>'],
    ['why Greter', 1, 'did you mean Greeter?'],
  ])('"%s" exits with %i', async (args, code, text) =>
    expect(await cli(root, args)).toMatchObject({ code, error: expect.stringContaining(text) }),
  );
});

describe('why', () => {
  it.each([
    ['GreeterAutoConfiguration', /applied.*To switch it off:.*set greeter.enabled to false/s],
    [
      '@sample/greeter-nestjs-autoconfigure --profile quiet',
      /skipped.*application-quiet.yml:1.*set greeter.enabled to true/s,
    ],
    ['Greeter --greeter.enabled=off', /would provide Greeter, but is skipped.*argument --greeter.enabled/s],
    ['AuditLogger', /provided by AppModule.*replaced in AuditAutoConfiguration/s],
    ['JwtService', /add @nestjs\/jwt to the dependencies/],
    [
      'greeter.userName --greeter.user-name=hunter2',
      /set by argument --greeter.user-name.*application.yml:2, which ranks lower.*GreeterProperties/s,
    ],
    ['@nestjs/jwt', /JwtAutoConfiguration skipped.*add @nestjs\/jwt to the dependencies/s],
    ['greeter.user-name --profile quiet', /a field of GreeterProperties, but GreeterAutoConfiguration is skipped/],
    [
      'nest.redis.url --REDIS_URL=redis://:hunter2@cache',
      /is not set.*REDIS_URL is set .* in place of nest.redis.url/s,
    ],
    ['greeter.enabled', /is not set.*condition of GreeterAutoConfiguration.*GREETER_ENABLED/s],
  ])('%s', async (args, expected) => {
    const { code, out } = await cli(root, `why ${args}`);
    expect([code, out]).toEqual([0, expect.stringMatching(expected)]);
    expect(out).not.toContain('hunter2');
  });

  it('prints JSON', async () => {
    expect(JSON.parse((await cli(root, 'why AuditService --json')).out)).toMatchObject({
      version: 1,
      answers: [{ kind: 'token', status: 'provided' }],
    });
  });
});

describe('check', () => {
  it('passes a valid configuration, with its warnings', async () => {
    expect(await cli(root, 'check --greeter.user-nam=x')).toMatchObject({
      code: 0,
      error: expect.stringContaining('did you mean greeter.user-name?'),
    });
  });

  it('names the profiles and the files that it read', async () => {
    expect((await cli(root, 'check --profile prdo')).out).toContain('Profiles: prdo. Files: application.yml.');
  });

  it('fails for a dependency that nothing would provide, and says why', async () => {
    expect(await cli(root, 'check --profile quiet')).toMatchObject({
      code: 1,
      error: expect.stringMatching(
        /can't resolve dependencies of the USER.*would provide Greeter.*set greeter.enabled to true/s,
      ),
    });
  });

  it('reports all problems at once', async () => {
    const { code, out } = await cli(root, 'check --json --profile production --greeter.user-name=', {
      SOME_URL: 'hunter2',
    });
    expect([code, JSON.parse(out).problems]).toEqual([
      1,
      [expect.stringMatching(/^greeter.user-name is required/), expect.stringMatching(/^nest.redis.url is not a URL/)],
    ]);
    expect(out).not.toContain('hunter2');
  });
});

describe('lock', () => {
  it('records each profile with no values, the same on every machine', async () => {
    expect([(await cli(root, 'lock --check')).code, (await cli(root, 'lock')).code]).toEqual([1, 0]);
    const text = readFileSync(join(root, 'autoconfig.lock.json'), 'utf8');
    const { version, profiles } = JSON.parse(text);
    expect([version, Object.keys(profiles), Object.keys(profiles.quiet)]).toEqual([
      1,
      ['default', 'demo', 'production', 'quiet'],
      ['AuditAutoConfiguration'],
    ]);
    expect(profiles.production.RedisAutoConfiguration.providers).toContain('Redis');
    expect(text).not.toContain('hunter2');
    write(root, { '.env': 'GREETER_ENABLED=false' });
    expect((await cli(root, 'lock --check', { NODE_ENV: 'quiet', NEST_AUTOCONFIG_ENABLED: 'false' })).code).toBe(0);
  });

  it("--check passes a file of format version 1 that lacks a starter's second instance of a guard's class", async () => {
    const other = realProject([], {
      'dist/app.module.js': `import { Module } from '@nestjs/common';
        import { AutoConfigModule, AutoConfiguration } from 'nestjs-autoconfig';
        class RoleGuard { constructor(role) { this.role = role; } }
        const guard = (role) => ({ provide: 'APP_GUARD', useValue: new RoleGuard(role) });
        class Admin {}
        AutoConfiguration({ providers: [guard('admin')] })(Admin);
        export class AppModule {}
        Module({ imports: [AutoConfigModule.forRoot({ include: [Admin] })], providers: [guard('user')] })(AppModule);`,
      'package.json': { name: 'shop', type: 'module' },
      'autoconfig.lock.json': {
        generator: 'nestjs-autoconfig lock',
        version: 1,
        profiles: { default: { Admin: { package: 'shop', providers: [] } } },
      },
    });
    expect(await cli(other, 'lock --check')).toMatchObject({ code: 0, error: '' });
  });

  it('--check shows what a new dependency switches on, against a stored file of format version 1', async () => {
    const stored = {
      generator: 'nestjs-autoconfig lock',
      version: 1,
      profiles: { default: { AuditAutoConfiguration: { package: STARTERS[0], providers: ['AuditService'] } } },
    };
    const other = realProject([...STARTERS, '@nestjs/schedule'], {
      'dist/app.module.js': readFileSync(join(root, 'dist/app.module.js')),
      'autoconfig.lock.json': stored,
    });
    const { code, error } = await cli(other, 'lock --check');
    expect([code, error]).toEqual([
      1,
      expect.stringContaining('+ default: ScheduleAutoConfiguration (nestjs-autoconfig)'),
    ]);
    expect(error).not.toMatch(/[+-] default: Audit/);
    write(other, { 'autoconfig.lock.json': { ...stored, version: 2 } });
    expect((await cli(other, 'lock')).error).toContain('newer format version');
  });
});
