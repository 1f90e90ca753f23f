import { metadataText } from '../metadata/format.js';
import type { StarterNames } from './starter-names.js';
import type { Files } from './write-project.js';

/** Returns the code of a new starter, and the metadata that its first build would write. */
export function sourceFiles({ prefix, type }: StarterNames): Files {
  const enabled = `Whether ${type}Service is provided.`;
  const greeting = 'What a greeting starts with.';
  return {
    'src/index.ts': `export { ${type}AutoConfiguration } from './${prefix}.auto-configuration.js';
export { ${type}Properties } from './${prefix}.properties.js';
export { ${type}Service } from './${prefix}.service.js';
`,

    [`src/${prefix}.properties.ts`]: `import { IsNotEmpty } from 'class-validator';
import { ConfigurationProperties } from 'nestjs-autoconfig';

@ConfigurationProperties('${prefix}')
export class ${type}Properties {
  /** ${enabled} */
  enabled: boolean = true;
  /** ${greeting} */
  @IsNotEmpty() greeting: string = 'Hello';
}
`,

    [`src/${prefix}.service.ts`]: `import { Injectable } from '@nestjs/common';
import { ${type}Properties } from './${prefix}.properties.js';

@Injectable()
export class ${type}Service {
  constructor(private readonly properties: ${type}Properties) {}

  greet(name: string): string {
    return \`\${this.properties.greeting}, \${name}!\`;
  }
}
`,

    [`src/${prefix}.auto-configuration.ts`]: `import { AutoConfiguration, ConditionalOnProperty } from 'nestjs-autoconfig';
import { ${type}Properties } from './${prefix}.properties.js';
import { ${type}Service } from './${prefix}.service.js';

/** Every provider here is a default: an application that provides the same token replaces it. */
@AutoConfiguration({
  name: '${type}AutoConfiguration',
  properties: [${type}Properties],
  providers: [${type}Service],
})
@ConditionalOnProperty('${prefix}.enabled', { matchIfMissing: true })
export class ${type}AutoConfiguration {}
`,

    'config-metadata.json': metadataText({
      groups: [{ prefix, class: `${type}Properties` }],
      properties: [
        { key: `${prefix}.enabled`, type: 'boolean', default: true, description: enabled },
        { key: `${prefix}.greeting`, type: 'string', default: 'Hello', description: greeting },
      ],
    }),
  };
}
