import { folder } from '../support/folder.js';
import { run } from './support/run.js';
import { shopProject } from './support/shop.js';

const MAIN = `import { IsInt, IsOptional, IsUrl, Max, MaxLength, ValidateIf } from 'class-validator';
  import { ConfigurationProperties, loadEnvironment } from 'nestjs-autoconfig';
  class Shop { port; name = ''; site = ''; backup = ''; }
  const decorate = (field, ...decorators) => decorators.forEach((decorator) => decorator(Shop.prototype, field));
  // Only IsInt says that the port is a number.
  decorate('port', IsInt(), Max(10));
  decorate('name', MaxLength(3, { message: '$value is too much' }));
  decorate('site', IsOptional(), IsUrl());
  decorate('backup', ValidateIf(() => false), IsUrl());
  ConfigurationProperties('shop')(Shop);
  const environment = await loadEnvironment({ properties: { shop: { port: '11', name: 'corner', site: '', backup: 'none' } } });
  try { environment.bind(Shop); } catch (error) { console.log(error.message); }`;

it.each(['0.14.0', '0.14', '0.15'])(
  'an application on class-validator %s has one copy, which validates',
  async (range) => {
    const project = shopProject(
      { nest: 12, type: 'module', starters: [] },
      { dependencies: { 'class-validator': range } },
    );
    const root = folder({ 'package.json': project['package.json'], 'main.js': MAIN });
    await run(root, 'npm install --omit=dev');
    const copies = JSON.parse(await run(root, 'npm query #class-validator'));
    expect(copies.map(({ version }) => version.slice(0, range.length))).toEqual([range]);
    expect(await run(root, 'node main.js')).toMatch(
      /2 problems.*shop.port must not be greater than 10.*shop.name is invalid: \*\*\* is too much/s,
    );
  },
);
