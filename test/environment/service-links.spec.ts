import { ConfigurationProperties } from 'nestjs-autoconfig';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';

@ConfigurationProperties('redis')
class RedisProperties {
  port = 1;
}

const dockerLink = (host) => ({
  REDIS_PORT: `tcp://${host}:6379`,
  REDIS_PORT_6379_TCP: `tcp://${host}:6379`,
  REDIS_PORT_6379_TCP_PROTO: 'tcp',
  REDIS_PORT_6379_TCP_PORT: '6379',
  REDIS_PORT_6379_TCP_ADDR: host,
});
const serviceLink = { ...dockerLink('10.0.0.7'), REDIS_SERVICE_HOST: '10.0.0.7', REDIS_SERVICE_PORT: '6379' };
const portWith = async (options) => (await environmentOf(options)).bind(RedisProperties).port;

describe.each([
  ['a Kubernetes service', serviceLink],
  ['an IPv6 service', { REDIS_PORT: 'tcp://[fd00::7]:6379', REDIS_SERVICE_HOST: 'fd00::7' }],
  ['a linked container', dockerLink('172.17.0.2')],
])('the link of %s', (_, env) => {
  it.each([
    [{}, 1],
    [{ 'application.yml': 'redis.port: 2' }, 2],
    [{ 'application.yml': 'redis.port: ${REDIS_PORT:3}' }, 3],
    [{ '.env': 'REDIS_PORT=${REDIS_PORT:-4}' }, 4],
  ])('does not outrank %j', async (files, expected) => expect(await portWith({ env, files })).toBe(expected));

  it('does not make the port count as set', async () => {
    expect((await environmentOf({ env })).has('redis.port')).toBe(false);
  });
});

it('the other variables of a link can be read by name', async () => {
  const environment = await environmentOf({ env: serviceLink });
  expect(environment.resolvePlaceholders('${REDIS_SERVICE_HOST}:${REDIS_PORT_6379_TCP_PORT}')).toBe('10.0.0.7:6379');
});

it('a port that the pod sets itself wins', async () => {
  expect(await portWith({ env: { ...serviceLink, REDIS_PORT: '7000' } })).toBe(7000);
});

it('an address that is no link stays', async () => {
  const env = { REDIS_PORT: 'tcp://cache:6379' };
  expect((await environmentOf({ env })).get('redis.port')).toBe('tcp://cache:6379');
  expect((await failureOf(portWith({ env }))).message).toContain('environment variable REDIS_PORT');
});
