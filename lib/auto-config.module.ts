import { Module, type DynamicModule, type Type } from '@nestjs/common';
import { REQUEST } from './nest/request.js';
import { invalidOption, type AutoConfigOptions, type PropertyValues } from './startup/auto-config-options.js';
import { wishMetadata } from './wish-metadata.js';

function importedBare(): never {
  throw invalidOption(
    'AutoConfigModule',
    'does nothing when it is imported as it is',
    'import AutoConfigModule.forRoot()',
  );
}

// Each of the two methods overwrites this provider with its own.
@Module({ providers: [{ provide: REQUEST, useFactory: importedBare }] })
export class AutoConfigModule {
  /**
   * Turns auto-configuration on. Import it once, in any position. It touches no file: each application that scans it
   * gets its own decision.
   *
   * @example `@Module({ imports: [AutoConfigModule.forRoot()] })`
   */
  static forRoot(options: AutoConfigOptions = {}): DynamicModule {
    return { module: AutoConfigModule, ...wishMetadata({ kind: 'root', options }) };
  }

  /**
   * Enables one configuration by hand, with or without `forRoot()`. Its conditions still apply.
   * `properties` have full keys, and rank just below those of `forRoot()`.
   *
   * @example `AutoConfigModule.forFeature(GreeterAutoConfiguration, { 'greeter.user-name': 'Ada' })`
   */
  static forFeature(configuration: Type, properties?: PropertyValues): DynamicModule {
    return { module: AutoConfigModule, ...wishMetadata({ kind: 'feature', type: configuration, properties }) };
  }
}
