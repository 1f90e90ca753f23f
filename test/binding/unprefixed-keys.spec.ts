import { ConfigurationProperties } from 'nestjs-autoconfig';
import { boot } from '../support/application.js';
import { captureLogs } from '../support/logs.js';
import { project, realProject } from '../support/packages.js';

const logs = captureLogs();
const bootWith = (yaml, metadata = {}) =>
  boot({ root: realProject(['@nestjs/jwt'], { 'application.yml': yaml }) }, metadata);

describe('a key that lacks only its nest. prefix', () => {
  it.each(['', '\nnest.config.strict: true'])('warns, and does not stop the start-up, with %j', async (more) => {
    await bootWith(`jwt:\n  secret: hunter2${more}`);
    expect(logs.warn).toEqual([
      'jwt.secret is set (application.yml:2), but no class and no condition reads it: did you mean nest.jwt.secret?',
    ]);
  });

  it('warns once for a list', async () => {
    await bootWith('profiles.active: [a, b]');
    expect(logs.warn).toEqual([expect.stringContaining('did you mean nest.profiles.active?')]);
  });

  it.each([
    ['it is no property of ours', 'jwt.colour: red'],
    ['a placeholder refers to it', 'jwt.secret: hunter2\nshop.key: ${jwt.secret}'],
    ['the key is set with the prefix too', 'config.strict: false\nnest.config.strict: false'],
  ])('is passed over when %s', async (_, yaml) => {
    await bootWith(yaml);
    expect(logs.warn).toEqual([]);
  });

  it('is passed over when a class of the application reads it', async () => {
    @ConfigurationProperties('jwt')
    class TokenProperties {
      secret = '';
    }
    const app = await bootWith('jwt.secret: hunter2', { providers: [TokenProperties] });
    expect([app.get(TokenProperties).secret, logs.warn]).toEqual(['hunter2', []]);
  });

  it('is passed over in a variable, and when the package is missing', async () => {
    await boot({ root: realProject(['@nestjs/jwt'], { '.env': 'JWT_SECRET=hunter2' }) });
    await boot({ root: project([], { 'application.yml': 'jwt.secret: hunter2' }) });
    expect(logs.warn).toEqual([]);
  });
});
