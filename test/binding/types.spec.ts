import { Type } from 'class-transformer';
import { IsEnum, IsIn, IsInt, IsOptional, IsString } from 'class-validator';
import { ConfigurationProperties, Property } from 'nestjs-autoconfig';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';

enum Mode {
  ReadOnly = 'READ_ONLY',
  Open = 'open',
}
enum Level {
  Low,
  VeryHigh,
}

class Host {
  @IsString() name: string;
  port = 80;
}

const SHARED = new Host();

class Base {
  inherited = 1;
}

@ConfigurationProperties('shop')
class Shop extends Base {
  @Property() version: string;
  @Property() open: boolean;
  @IsOptional() @IsInt() seats: any;
  @Property({ type: 'duration' }) timeout = 5000;
  @Property({ type: ['data-size'] }) sizes: number[];
  @IsEnum(Mode) mode: Mode = Mode.Open;
  @Property({ type: Level }) level: Level;
  @IsIn(['eu-west', 'us-east'], { each: true }) regions: string[] = [];
  @IsIn([3, 1, -1]) copies: number = 1;
  ports = [80];
  @Property({ type: [String] }) tags = new Set<string>();
  @Property() main: Host;
  @Type(() => Host) hosts: Host[] = [];
  @Property({ mapOf: Host }) named: Record<string, Host> = {};
  @Property({ mapOf: [String] }) groups: Record<string, string[]>;
  @Property({ mapOf: Number }) limits = new Map([
    ['perDay', 1],
    ['perHour', 1],
  ]);
  retry = { count: 3, backOff: true };
  describe = () => this.version;
}

const bind = async (yaml: string, env = {}, type: any = Shop) =>
  (await environmentOf({ files: { 'application.yml': yaml }, env })).bind<any>(type);

describe('binding', () => {
  it.each([
    ['inherited: 2', { inherited: 2 }],
    ['version: 1.10', { version: '1.10' }],
    ['version: 007', { version: '007' }],
    ['version: no, open: no', { version: 'no', open: false }],
    ['seats: 1_000', { seats: 1000 }],
    ['timeout: 1.1s', { timeout: 1100 }],
    ['timeout: ""', { timeout: 5000 }],
    ['sizes: "1KB, 2"', { sizes: [1024, 2] }],
    ['mode: read-only', { mode: Mode.ReadOnly }],
    ['level: very-high', { level: Level.VeryHigh }],
    ['level: 0', { level: Level.Low }],
    ['regions: [EU_WEST]', { regions: ['eu-west'] }],
    ['copies: -1', { copies: -1 }],
    ['ports: [1, 2]', { ports: [1, 2] }],
    ['tags: [a, a]', { tags: new Set(['a']) }],
    ['groups: { a: [x], b: "y,z" }', { groups: { a: ['x'], b: ['y', 'z'] } }],
    [
      'limits: { per-day: 5, other: 6 }',
      {
        limits: new Map([
          ['perDay', 5],
          ['perHour', 1],
          ['other', 6],
        ]),
      },
    ],
    ['retry.back-off: off', { retry: { count: 3, backOff: false } }],
  ])('%s', async (yaml, expected) => expect(await bind(`shop: { ${yaml} }`)).toMatchObject(expected));

  it('builds instances of nested classes, in lists and maps too', async () => {
    const shop = await bind('shop: { main.name: m, hosts: [{ name: h, port: 1 }], named.Read-Only.name: r }');
    const hosts = [shop.main, shop.hosts[0], shop.named['Read-Only']];
    expect(hosts).toEqual([
      { name: 'm', port: 80 },
      { name: 'h', port: 1 },
      { name: 'r', port: 80 },
    ]);
    expect(hosts.map((host) => host.constructor)).toEqual([Host, Host, Host]);
  });

  it('finds where a map key ends in the name of a variable', async () => {
    const env = { SHOP_NAMED_READ_ONLY_PORT: '1', SHOP_NAMED_EU_WEST_NAME: 'w', SHOP_NAMED_STRAY: 'x' };
    expect((await bind('shop.named.readOnly.name: r', env)).named).toEqual({
      readOnly: { name: 'r', port: 1 },
      'eu-west': { name: 'w', port: 80 },
    });
  });

  it('keeps map keys apart that one source spells differently', async () => {
    expect([...(await bind('shop.limits: { a-b: 1, ab: 2, AB: 3 }')).limits].slice(2)).toEqual([
      ['a-b', 1],
      ['ab', 2],
      ['AB', 3],
    ]);
  });

  it('leaves a shared initial value as it was', async () => {
    @ConfigurationProperties('shop')
    class Sharing {
      host = SHARED;
    }
    expect((await bind('shop.host.name: own', {}, Sharing)).host.name).toBe('own');
    expect(SHARED.name).toBeUndefined();
  });

  it('needs no decorator metadata', async () => {
    class Plain {
      port = 1;
      name;
      hosts = [];
    }
    IsString()(Plain.prototype, 'name');
    Property({ type: [Host] })(Plain.prototype, 'hosts');
    ConfigurationProperties('shop')(Plain);
    expect(await bind('shop: { port: 2, name: 3, hosts: [name: h] }', {}, Plain)).toEqual({
      port: 2,
      name: '3',
      hosts: [{ name: 'h', port: 80 }],
    });
  });
});

describe('a field whose type cannot be known', () => {
  it.each([
    [undefined, undefined, 'add @Property({ type: String })'],
    [[], undefined, 'add @Property({ type: [String] })'],
    [{}, undefined, 'add @Property({ mapOf: String })'],
    [new Date(), undefined, 'add @Property({ type: String })'],
    [undefined, { type: 'durations' }, "'duration'"],
    [undefined, { type: undefined }, 'circular imports'],
    [1, { secrets: true }, 'use secret'],
  ])('%p with %j is an error that says what to add', async (initial, options: any, fix) => {
    class Vague {
      field = initial;
    }
    if (options) Property(options)(Vague.prototype, 'field');
    ConfigurationProperties('shop')(Vague);
    expect(await failureOf(bind('', {}, Vague))).toMatchObject({
      code: 'AUTOCONFIG_INVALID_PROPERTIES_CLASS',
      culprit: 'Vague.field',
      fix: expect.stringContaining(fix),
    });
  });
});

describe('a value of the wrong form', () => {
  it.each([
    [
      'seats: "1,5"',
      'shop.seats must be a number, with a point for decimals and no comma (application.yml:1): correct it, or set SHOP_SEATS',
    ],
    ['seats: 12345678901234567890', 'shop.seats must be a number small enough to be held exactly'],
    ['open: hunter2', 'shop.open must be true or false'],
    ['timeout: hunter2', 'shop.timeout must be a duration such as'],
    ['mode: hunter2', 'shop.mode must be one of READ_ONLY, open'],
    ['copies: 2', 'shop.copies must be one of 3, 1, -1'],
    ['ports: [1, hunter2]', 'shop.ports[1] must be a number (application.yml:1)'],
    ['ports: { a: 1 }', 'shop.ports must be a list, not a section'],
    ['version: [hunter2]', 'shop.version must be a single value, not a list'],
    ['main: hunter2', 'shop.main must have keys of its own'],
    ['hosts: hunter2', 'shop.hosts must be a list, not a single value'],
    ['seats: 1, Seats: 2', 'shop.seats is set twice, in two spellings'],
    ['named: { a-b.name: x, ab.port: 1 }', 'shop.named.a-b is also spelled ab'],
  ])('%s is the one problem', async (yaml, problem) => {
    const { message } = await failureOf(bind(`shop: { ${yaml} }`));
    expect(message).toContain(`1 problem [AUTOCONFIG_INVALID_PROPERTIES]\n  ${problem}`);
    expect(message).not.toContain('hunter2');
  });
});
