import { realProject } from './packages.js';

const APP_MODULE = `import { Module } from '@nestjs/common';
  import { AuditLogger } from '@sample/audit-nestjs-starter';
  import { Greeter } from '@sample/greeter';
  import { AutoConfigModule, AutoConfiguration, ConditionalOnProfile } from 'nestjs-autoconfig';
  console.log('noise');
  setInterval(() => undefined, 1000);
  class Demo {}
  ConditionalOnProfile('demo')(Demo);
  AutoConfiguration({ name: '<img src=x onerror=alert(1)>' })(Demo);
  export class AppModule {}
  const built = () => { throw new Error('A provider was built'); };
  Module({
    imports: [AutoConfigModule.forRoot({ include: [Demo] })],
    providers: [{ provide: AuditLogger, useFactory: built }, { provide: 'USER', inject: [Greeter], useFactory: built }],
  })(AppModule);`;

export const STARTERS = ['@sample/audit-nestjs-starter', '@sample/greeter', '@sample/greeter-nestjs-starter'];

/** A compiled application that fails if any provider of its own is built, and never ends by itself. */
export function plannedProject(needs: string[] = []) {
  return realProject([...STARTERS, ...needs], {
    'dist/app.module.js': APP_MODULE,
    'application.yml': 'greeter:\n  user-name: hunter2\n"<script>alert(1)</script>": hunter2\n',
    'application-quiet.yml': 'greeter.enabled: false\n',
    'application-production.yml': 'nest.redis.url: ${SOME_URL}\n',
  });
}
