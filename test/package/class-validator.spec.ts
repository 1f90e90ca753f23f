import { folder } from '../support/folder.js';
import { run } from './support/run.js';
import { shopProject } from './support/shop.js';

const MAIN = `import { IsIn, IsOptional, Max, ValidateIf } from 'class-validator';
  import { ConfigurationProperties, loadEnvironment, Property } from 'nestjs-autoconfig';
  class Shop { port = 1; size = 1; mode; region; }
  Max(10)(Shop.prototype, 'port');
  Max(10, { message: '$value is too much' })(Shop.prototype, 'size');
  for (const decorate of [IsOptional(), IsIn(['open'])]) decorate(Shop.prototype, 'mode');
  for (const decorate of [ValidateIf(() => false), IsIn(['eu']), Property({ type: String })]) decorate(Shop.prototype, 'region');
  ConfigurationProperties('shop')(Shop);
  const environment = await loadEnvironment({ properties: { shop: { port: 11, size: 12345, mode: '', region: 'us' } } });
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
      /2 problems.*shop.port must not be greater than 10.*shop.size is invalid: \*\*\* is too much/s,
    );
  },
);
