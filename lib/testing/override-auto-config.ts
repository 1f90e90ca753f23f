import type { DynamicModule } from '@nestjs/common';
import { AutoConfigModule } from '../auto-config.module.js';
import type { AutoConfigOverrides } from '../startup/wish.js';
import { wishMetadata } from '../wish-metadata.js';

/**
 * Changes auto-configuration for the one test application that imports it.
 *
 * @example `Test.createTestingModule({ imports: [AppModule, overrideAutoConfig({ profiles: ['demo'] })] })`
 */
export function overrideAutoConfig(options: AutoConfigOverrides = {}): DynamicModule {
  return { module: AutoConfigModule, ...wishMetadata({ kind: 'override', options }) };
}
