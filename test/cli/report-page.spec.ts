import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/cli.js';
import { realProject } from '../support/packages.js';

const APP_MODULE = `import { Module } from '@nestjs/common';
  import { AutoConfigModule, AutoConfiguration, ConditionalOnProvider, contribute } from 'nestjs-autoconfig';
  import { HEALTH_INDICATORS } from 'nestjs-autoconfig/integrations/management';
  const [CLOCK, CONNECT] = [Symbol('CLOCK'), Symbol('<b>connect()')];
  class Clocks {}
  AutoConfiguration({
    providers: [
      { provide: CLOCK, useValue: 1 },
      { provide: CONNECT, useValue: 1 },
      { provide: Symbol(), useValue: 1 },
      contribute(HEALTH_INDICATORS, { useValue: {} }),
    ],
  })(Clocks);
  class Alarms {}
  ConditionalOnProvider(Symbol('BELL'))(Alarms);
  AutoConfiguration()(Alarms);
  export class AppModule {}
  Module({
    imports: [AutoConfigModule.forRoot({ include: [Clocks, Alarms] })],
    providers: [{ provide: CLOCK, useValue: 2 }, { provide: 'USER', inject: [HEALTH_INDICATORS], useFactory: () => 1 }],
  })(AppModule);`;

describe('tokens that are symbols', () => {
  const root = realProject([], { 'dist/app.module.js': APP_MODULE });
  let json, page;
  beforeAll(async () => {
    const { code, out, error } = await cli(root, 'report --json --html');
    expect([code, error]).toEqual([0, expect.stringContaining('Wrote')]);
    [json, page] = [out, readFileSync(join(root, 'autoconfig-report.html'), 'utf8')];
  });

  it('have readable names throughout the HTML report', () => {
    expect(page).not.toContain('Symbol(');
    expect(page).toContain('<code>HEALTH_INDICATORS</code>');
    expect(page).toContain('HEALTH_INDICATORS from Clocks to AppModule');
    expect(page).toContain('<td>CLOCK </td>');
    expect(page).toContain('<code>&#60;b&#62;connect()</code>');
    expect(page).toContain('<code>an unnamed symbol</code>');
    expect(page).toMatch(/✗<\/b> [^<]*\bBELL\b/);
  });

  it('keep their spelling in the JSON and the text report', async () => {
    expect(json).toContain('"Symbol(nestjs-autoconfig.health-indicators)"');
    expect((await cli(root, 'report')).out).toContain('Symbol(CLOCK)');
  });
});
