import { ConfigurationProperties, Environment } from 'nestjs-autoconfig';
import { boot } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { captureLogs } from '../support/logs.js';
import { project } from '../support/packages.js';

const logs = captureLogs();
const NAME = 'Café “Zoë” 5 €';
const CLEAN = {
  'application.yml': `# Shop\nshop:\n  name: ${NAME}\n  port: 80\n`,
  'application.properties': `# Shop\n\nshop.name=${NAME}\nshop.port=80\n`,
  'application.json': `{\n  "shop": {\n    "name": "${NAME}",\n    "port": 80\n  }\n}\n`,
  '.env': `# Shop\n\nexport SHOP_NAME="${NAME}"\nSHOP_PORT = 80 # web\n`,
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = (text) =>
  Buffer.from(text.replace('“', '\x93').replace('”', '\x94').replace('€', '\x80'), 'latin1');
const read = (file, content) => environmentOf({ files: { [file]: content } });

describe.each(Object.entries(CLEAN))('%s', (file, text) => {
  it.each([
    ['UTF-8', text],
    ['UTF-8 with a byte-order mark', `\uFEFF${text}`],
    ['UTF-16 LE', utf16(`\uFEFF${text}`)],
    ['UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['no last newline', text.trimEnd()],
    ['Windows-1252', windows1252(text)],
  ])('reads the same in %s', async (variant, content) => {
    const environment = await read(file, content);
    expect([environment.get('shop.name'), environment.get('shop.port'), environment.origin('shop.port')]).toEqual([
      NAME,
      '80',
      `${file}:4`,
    ]);
    expect(logs.warn).toEqual(variant === 'Windows-1252' ? [expect.stringContaining(`${file}:3 is not UTF-8`)] : []);
  });

  it('is found with its extension in capitals', async () => {
    const name = file.replace(/\.\w+$/, (extension) => extension.toUpperCase());
    expect((await read(name, text)).get('shop.port')).toBe('80');
  });

  it.each(['', ' \n', '\uFEFF', file.endsWith('json') ? '// nothing\n' : '# nothing\n'])(
    'may hold only %j',
    async (content) => {
      expect((await read(file, content)).has('shop')).toBe(false);
    },
  );
});

describe('values', () => {
  it.each([
    ['application.yml', 'base: &base { a: 1, v: 2 }\nx:\n  <<: *base\n  v: own\nv: ${x.a}${x.v}', '1own'],
    ['application.yml', 'v: |\n  one\n  two\n', 'one\ntwo\n'],
    ['application.yml', 'v: "null"', 'null'],
    ['application.yml', 'v: !!str 007', '007'],
    ['application.json', '{ "v": 1.10, }', '1.10'],
    ['application.json', '{ "v": 12345678901234567890 }', '12345678901234567890'],
    ['application.properties', 'v=C:\\\\users', 'C:\\users'],
    ['.env', 'V="one\ntwo" # key\nW=1', 'one\ntwo'],
    ['.env', 'V="a#b\\nc"', 'a#b\nc'],
    ['.env', 'V=a=b # c#d', 'a=b'],
    ['.env', 'V="C:\\temp\\"\nW="x"', 'C:\\temp\\'],
    ['.env', 'set -a\nV=1\nset +a', '1'],
    ['.env', 'V= # unset\nPASSED_ON', ''],
  ])('%s: %j', async (file, content, expected) => expect((await read(file, content)).get('v')).toBe(expected));
});

describe('a repeated key', () => {
  it.each([
    ['.env', 'SHOP_KEY=hunter1\nA=1\nexport SHOP_KEY="hunter2"', 'SHOP_KEY'],
    ['application.properties', 'shop.key=hunter1\na=1\nshop.key: hunter2', 'shop.key'],
  ])('in %s takes the last value, and warns with both lines', async (file, content, key) => {
    const environment = await read(file, content);
    expect([environment.get('shop.key'), environment.origin('shop.key')]).toEqual(['hunter2', `${file}:3`]);
    expect(logs.warn).toEqual([
      `${key} is set at ${file}:1 and again at ${file}:3. The later line wins: keep one of the two.`,
    ]);
  });

  it.each([
    ['.env', 'V=1\nV=1', '1'],
    ['application.properties', 'v=1\n#---\nv=2', '2'],
  ])('does not warn in %s %j', async (file, content, expected) => {
    expect((await read(file, content)).get('v')).toBe(expected);
    expect(logs.warn).toEqual([]);
  });

  it.each([
    ['V=1\nV=', ''],
    ['V=a#1\nV="a#1"', 'a#1'],
    ['V=a\nV=${V},b\nV=${V},c', 'a,b,c'],
  ])('%j gives %j', async (content, expected) => expect((await read('.env', content)).get('v')).toBe(expected));

  it('does not flood the log', async () => {
    const environment = await read('.env', Array.from({ length: 500 }, (_, index) => `V=${index}`).join('\n'));
    expect(environment.get('v')).toBe('499');
    expect(logs.warn).toHaveLength(21);
    expect(logs.warn.at(-1)).toContain('.env repeats more keys');
  });
});

describe.each([
  ['hunter2#x', 'a # that would cut the value of SHOP_KEY short'],
  ['#hunter2', 'a # that would cut the value of SHOP_KEY short'],
  ['"hunter2"x', 'text after the closing quote of SHOP_KEY'],
])('the .env value %s', (value, cause) => {
  const files = { '.env': `SHOP_NAME=Corner\nSHOP_KEY=${value}\nURL=x\${SHOP_KEY}` };
  const shopWith = (fields) => {
    class Shop {
      constructor() {
        Object.assign(this, fields);
      }
    }
    ConfigurationProperties('shop')(Shop);
    return Shop;
  };

  it('does not stop an application that does not read it', async () => {
    const Shop = shopWith({ name: '' });
    const app = await boot({ root: project([], files) }, { providers: [Shop] });
    expect(app.get(Shop)).toEqual({ name: 'Corner' });
    expect(app.get(Environment).inspect({ showValues: true }).sources.length).toBeGreaterThan(0);
    expect((await read('.env', `SHOP_KEY=${value}`)).has('shop')).toBe(true);
    expect(logs.warn).toEqual([]);
  });

  it('stops one that binds it', async () => {
    const { message } = await failureOf(boot({ root: project([], files) }, { providers: [shopWith({ key: '' })] }));
    expect(message).toContain(`.env:2 has ${cause}`);
    expect(message).not.toContain('hunter2');
  });

  it.each(['shop.key', 'URL'])('is an error for whoever gets %s', async (key) => {
    const environment = await environmentOf({ files });
    expect(await failureOf(() => environment.get(key))).toMatchObject({
      code: 'AUTOCONFIG_INVALID_FILE',
      culprit: '.env:2',
    });
  });

  it('does not matter when a variable overrides it', async () => {
    expect((await environmentOf({ files, env: { SHOP_KEY: 'real' } })).get('URL')).toBe('xreal');
  });
});

describe('a broken or ambiguous file', () => {
  it.each([
    ['application.yml', 'shop:\n\tsecret: hunter2', 2, 'indented with a tab'],
    [
      'application.yml',
      'shop:\n  a: hunter2\nshop:\n  b: 1',
      3,
      'duplicate key: shop is already set at application.yml:1',
    ],
    ['application.yml', 'shop.a: 1\nshop:\n  a: hunter2', 3, 'duplicate key'],
    ['application.yml', 'a: 1\nb: hunter2: x', 2, 'not valid YAML'],
    ['application.yml', 'a: "hunter2', 1, 'not valid YAML'],
    ['application.yml', 'a: !hunter2', 1, 'starts with !'],
    ['application.yml', 'a: *hunter2', 1, 'starts with *'],
    ['application.yml', 'a: &hunter2', 1, 'starts with &'],
    ['application.yml', 'a: &a [*a]', 1, 'no finished anchor'],
    ['application.yml', 'a: {{ hunter2 }}', 1, 'a key that is not text'],
    ['application.yml', 'secret=hunter2', 1, 'no keys at its top level'],
    ['application.yml', 'a:\n\u00a0\u00a0b: hunter2', 2, 'no-break space'],
    ['application.yml', 'nest.config.activate.on-profiles: hunter2', 1, 'unknown key under nest.config.activate'],
    ['application.json', '{\n"a": 1\n"b": "hunter2" }', 3, 'not valid JSON'],
    ['application.json', '{ "a": 1,\n"a": "hunter2" }', 2, 'duplicate key'],
    ['application.json', '["hunter2"]', 1, 'no keys at its top level'],
    ['application.properties', 'a=1\nb=C:\\users\\hunter2', 2, 'four hex digits'],
    ['application.properties', 'export a=hunter2', 1, 'starts with "export"'],
    ['.env', 'A="hunter2\nB=1', 1, 'quote that is not closed'],
    ['.env', 'A="hunter2\nB="1"', 1, 'quote that is not closed'],
    ['.env', 'A hunter2', 1, 'not an assignment'],
    [
      '.env',
      Buffer.concat([Buffer.from('A=é\nB=hunter2'), Buffer.from([0xe9])]),
      2,
      'is not UTF-8, though other parts',
    ],
    ['.env', Buffer.from('A=1\n\0hunter2'), 2, 'not text in a known encoding'],
  ])('%s %j is refused with its line and cause, and no value', async (file, content, line, cause) => {
    const error = await failureOf(read(file, content));
    expect(error).toMatchObject({
      code: 'AUTOCONFIG_INVALID_FILE',
      culprit: `${file}:${line}`,
      message: expect.stringContaining(cause),
    });
    expect(error.stack + String(error.cause)).not.toContain('hunter2');
  });

  it('that spells one key in two ways is refused when the key is read', async () => {
    const environment = await read('application.yml', 'max-size: 1\nmaxSize: 2');
    expect((await failureOf(() => environment.get('max_size'))).message).toContain(
      'application.yml:1 and application.yml:2',
    );
  });
});
