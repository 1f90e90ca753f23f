import { randomBytes, subtle } from 'node:crypto';
import { inspect } from 'node:util';
import { DecryptionError, EncryptionAutoConfiguration, EncryptionService } from '@sample/encryption-nestjs-starter';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';

const key = randomBytes(32);
const base = new AutoConfigRunner().withConfigurations(EncryptionAutoConfiguration);
const runner = (encryption = {}) =>
  base.withProperties({ encryption: { secretKey: key.toString('base64'), ...encryption } });
const service = (encryption = {}) => runner(encryption).run(({ get }) => get(EncryptionService));

describe('encryption', () => {
  it.each([
    [undefined, /^[\w-]+$/],
    ['base64', /^[a-z\d+/]+=*$/i],
    ['hex', /^[\da-f]+$/],
  ])('gives the text back with the encoding %s', async (encoding, alphabet) => {
    const encryption = await service(encoding && { encoding });
    for (const text of ['', 'Grüße 🔑', 'x'.repeat(100_000)]) {
      expect(encryption.encrypt(text)).toMatch(alphabet);
      expect(encryption.decrypt(encryption.encrypt(text))).toBe(text);
    }
  });

  it('writes AES-256-GCM that Web Crypto reads, with a new nonce each time', async () => {
    const encryption = await service();
    const [one, other] = [1, 2].map(() => Buffer.from(encryption.encrypt('text', 'row 1'), 'base64url'));
    const imported = await subtle.importKey('raw', key, 'AES-GCM', false, ['decrypt']);
    const algorithm = { name: 'AES-GCM', iv: one.subarray(0, 12), additionalData: Buffer.from('row 1') };
    expect(Buffer.from(await subtle.decrypt(algorithm, imported, one.subarray(12))).toString()).toBe('text');
    expect(one.subarray(0, 12)).not.toEqual(other.subarray(0, 12));
  });

  it.each(['hex', 'base64url'] as const)('takes the same key in %s', async (encoding) => {
    const message = (await service()).encrypt('text');
    expect((await service({ secretKey: key.toString(encoding) })).decrypt(message)).toBe('text');
  });

  it('refuses a message with any byte changed, or cut anywhere', async () => {
    const encryption = await service();
    const bytes = Buffer.from(encryption.encrypt('text'), 'base64url');
    for (let index = 0; index < bytes.length; index++) {
      const changed = Buffer.from(bytes);
      changed[index] ^= 1;
      for (const message of [changed, bytes.subarray(0, index)]) {
        expect(() => encryption.decrypt(message.toString('base64url'))).toThrow(DecryptionError);
      }
    }
  });

  it('refuses stray characters, another context and another key', async () => {
    const encryption = await service();
    const other = await service({ secretKey: randomBytes(32).toString('hex') });
    const message = encryption.encrypt('text', 'row 1');
    expect(() => encryption.decrypt(`${message}!`, 'row 1')).toThrow('check encryption.encoding');
    expect(() => encryption.decrypt(undefined)).toThrow(DecryptionError);
    expect(() => encryption.decrypt(message, 'row 2')).toThrow(DecryptionError);
    expect(() => other.decrypt(message, 'row 1')).toThrow('check encryption.secret-key');
  });

  it('requires the key', () =>
    base.run(({ failure }) => expect(failure.message).toMatch(/encryption.secret-key .*ENCRYPTION_SECRET_KEY/)));

  it.each(['open sesame', randomBytes(16).toString('hex'), randomBytes(33).toString('base64')])(
    'refuses unfit key %# without showing it',
    (secretKey) =>
      runner({ secretKey }).run(({ failure }) => {
        expect(failure.message).toContain('encryption.secret-key must be 32 bytes');
        expect(inspect(failure, { depth: null })).not.toContain(secretKey);
      }),
  );

  it('keeps the key out of the service and the report when they are printed', () =>
    runner().run(({ get, report }) => {
      expect(inspect(get(EncryptionService), { showHidden: true })).toBe("EncryptionService { encoding: 'base64url' }");
      expect(`${report} ${JSON.stringify(report)}`).not.toContain(key.toString('base64'));
    }));

  it('names the allowed encodings', () =>
    runner({ encoding: 'rot13' }).run(({ failure }) =>
      expect(failure.message).toMatch(/encryption.encoding .*base64url, base64, hex/),
    ));

  it('needs no key when it is switched off', () =>
    base.withProperties({ 'encryption.enabled': false }).run(({ has }) => expect(has(EncryptionService)).toBe(false)));
});
