import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { JwtService } from '@nestjs/jwt';
import { contribute } from 'nestjs-autoconfig';
import { JWT_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/jwt';
import { reported } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { bootWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';

const logs = captureLogs();
const customizing = (token, useValue) => contribute(token, { useValue });
const service = async (jwt, providers = []) =>
  (await bootWith(['@nestjs/jwt'], { nest: { jwt } }, { providers })).get(JwtService);

function keyPair(type, options = {}): { privateKey: string; publicKey: string } {
  return generateKeyPairSync(type, {
    ...options,
    publicKeyEncoding: { format: 'pem', type: 'spki' },
    privateKeyEncoding: { format: 'pem', type: 'pkcs8' },
  }) as any;
}
const rsa = keyPair('rsa', { modulusLength: 2048 });
const ec = keyPair('ec', { namedCurve: 'P-384' });
const base64 = (text) => Buffer.from(text).toString('base64');
const both = (keys, change) => ({ privateKey: change(keys.privateKey), publicKey: change(keys.publicKey) });

/** The algorithm of a token that both the service and a holder of the public key accept. */
function algorithmOf(jwt, publicKey) {
  const token = jwt.sign({ a: 1 });
  expect([jwt.verify(token).a, new JwtService({ publicKey }).verify(token).a]).toEqual([1, 1]);
  return jwt.decode(token, { complete: true }).header.alg;
}

describe('nest.jwt', () => {
  it('has no default secret', async () => {
    expect(reported(await bootWith(['@nestjs/jwt']), 'JwtAutoConfiguration')).toMatchObject({ status: 'skipped' });
  });

  it('signs with its lifetime and issuer, and accepts nothing else', async () => {
    const jwt = await service({ secret: 's', expiresIn: '15m', issuer: 'shop' }, [
      customizing(JWT_CUSTOMIZERS, (options) => (options.signOptions.subject = 'me')),
    ]);
    const { exp, iat, ...claims } = jwt.verify(jwt.sign({}));
    expect([exp - iat, claims]).toEqual([900, { iss: 'shop', sub: 'me' }]);
    expect(() => jwt.verify(jwt.sign({}, { issuer: 'other' }))).toThrow('issuer');
    expect(() => jwt.verify(jwt.sign({}, { algorithm: 'HS512' }))).toThrow('algorithm');
  });

  it.each([
    [{ secret: 's', expiresIn: 3600 }, 'nest.jwt.expires-in has no unit'],
    [{ secret: 's', expiresIn: '900ms' }, 'nest.jwt.expires-in must be 1s or more'],
    [{ privateKey: 'hunter2' }, 'nest.jwt.private-key is not a key in PEM form'],
    [{ privateKey: base64('hunter2') }, 'nest.jwt.private-key is not a key in PEM form'],
    [{ privateKey: base64('-----BEGIN hunter2') }, 'nest.jwt.private-key is not a key in PEM form'],
    [{ publicKey: 'hunter2' }, 'nest.jwt.public-key is not a key in PEM form'],
  ])('refuses %j', async (jwt, problem) => {
    const { message } = await failureOf(service(jwt));
    expect([message, message.includes('hunter2')]).toEqual([expect.stringContaining(problem), false]);
  });

  it('takes a pair of keys, but not beside a secret', async () => {
    const pem = { format: 'pem' } as const;
    const keys = generateKeyPairSync('ec', {
      namedCurve: 'P-256',
      publicKeyEncoding: { ...pem, type: 'spki' },
      privateKeyEncoding: { ...pem, type: 'pkcs8' },
    });
    const jwt = await service({ ...keys, algorithm: 'ES256' });
    expect(jwt.verify(jwt.sign({ a: 1 })).a).toBe(1);
    expect((await failureOf(service({ ...keys, secret: 's' }))).culprit).toBe('nest.jwt.secret');
  });
});

describe('keys in properties', () => {
  it.each([
    ['base64', base64],
    ['base64 in lines, as the base64 command writes it', (pem) => `${base64(pem).replace(/.{76}/g, '$&\n')}\n`],
    ['base64 of a file with Windows line ends', (pem) => base64(pem.replaceAll('\n', '\r\n'))],
    ['one line with \\n in it', (pem) => pem.replaceAll('\n', '\\n')],
  ])('may be %s', async (_, change) => {
    expect(algorithmOf(await service(both(rsa, change)), rsa.publicKey)).toBe('RS256');
  });

  it('choose the algorithm of their curve, and refuse another', async () => {
    expect(algorithmOf(await service(ec), ec.publicKey)).toBe('ES384');
    expect((await failureOf(service({ ...ec, algorithm: 'RS256' }))).fix).toContain('nest.jwt.algorithm to ES384');
  });

  it('reach a customizer as PEM, so that it can add the passphrase', async () => {
    const passphrase = 'open sesame';
    const encrypted = createPrivateKey(ec.privateKey).export({
      format: 'pem',
      type: 'pkcs8',
      cipher: 'aes-128-cbc',
      passphrase,
    });
    const unlock = (options) => ({ ...options, privateKey: createPrivateKey({ key: options.privateKey, passphrase }) });
    const jwt = await service({ privateKey: base64(encrypted), publicKey: ec.publicKey }, [
      customizing(JWT_CUSTOMIZERS, unlock),
    ]);
    expect(algorithmOf(jwt, ec.publicKey)).toBe('ES384');
  });
});

describe('keys from a customizer, beside a placeholder secret', () => {
  const customized = (customizer, jwt = {}) =>
    service({ secret: 'placeholder', ...jwt }, [customizing(JWT_CUSTOMIZERS, customizer)]);

  it.each([
    ['set in place', rsa, (options) => void Object.assign(options, rsa), 'RS256'],
    ['in new options', ec, (options) => ({ ...options, ...ec }), 'ES384'],
    ['in base64', rsa, (options) => ({ ...options, ...both(rsa, base64) }), 'RS256'],
    [
      'in base64 beside a passphrase',
      ec,
      (options) => ({ ...options, ...ec, privateKey: { key: base64(ec.privateKey), passphrase: 'unused' } }),
      'ES384',
    ],
    ['as buffers', ec, (options) => ({ ...options, ...both(ec, Buffer.from) }), 'ES384'],
    [
      'with an algorithm to sign with',
      rsa,
      (options) => ({ ...options, ...rsa, signOptions: { algorithm: 'PS512' } }),
      'PS512',
    ],
    ['with nothing else', rsa, () => rsa, 'RS256'],
  ])('win when they are %s', async (_, keys, customizer, algorithm) => {
    const jwt = await customized(customizer);
    expect(algorithmOf(jwt, keys.publicKey)).toBe(algorithm);
    expect(() => jwt.verify(new JwtService({ secret: 'placeholder' }).sign({}))).toThrow('invalid algorithm');
  });

  it('keep nest.jwt.algorithm, and the log says that the secret is not used', async () => {
    const jwt = await customized((options) => ({ ...options, ...rsa }), { algorithm: 'RS512' });
    expect(algorithmOf(jwt, rsa.publicKey)).toBe('RS512');
    expect(logs.log).toContainEqual(expect.stringContaining('nest.jwt.secret is not used'));
  });

  it('may be a public key alone', async () => {
    const jwt = await customized((options) => ({ ...options, publicKey: rsa.publicKey }));
    expect(jwt.verify(new JwtService(rsa).sign({ a: 1 }, { algorithm: 'RS256' })).a).toBe(1);
  });

  it('may come from a function, with the algorithm that the customizer names', async () => {
    const jwt = await customized((options) => {
      options.secretOrKeyProvider = () => rsa.privateKey;
      options.signOptions.algorithm = 'RS256';
    });
    expect(algorithmOf(jwt, rsa.publicKey)).toBe('RS256');
  });

  it.each([
    [{ privateKey: 'hunter2' }, {}, 'give an RSA or EC key'],
    [keyPair('ed25519'), {}, 'give an RSA or EC key'],
    [rsa, { algorithm: 'HS256' }, 'set nest.jwt.algorithm to RS256'],
  ])('stop the start-up if they cannot sign: %#', async (keys, jwt, fix) => {
    const { message } = await failureOf(customized((options) => ({ ...options, ...keys }), jwt));
    expect(message).toContain(fix);
    expect(message).not.toMatch(/hunter2|BEGIN/);
  });
});
