import { ValidationPipe, type ValidationPipeOptions } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import {
  AutoConfiguration,
  ConditionalOnPackage,
  ConditionalOnProperty,
  ConfigurationProperties,
  Property,
  Provide,
} from '../../index.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { invalidSetting } from '../shared/invalid-setting.error.js';

export const VALIDATION_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.validation-customizers');
export type ValidationCustomizer = Customizer<ValidationPipeOptions>;

@ConfigurationProperties('nest.validation')
export class ValidationProperties {
  /** Whether a global ValidationPipe is added. */
  @Property({ type: Boolean }) enabled: boolean = false;
  /** Whether fields that have no constraint are removed. */
  @Property({ type: Boolean }) whitelist: boolean = false;
  /** Whether such fields are an error instead. */
  @Property({ type: Boolean }) forbidNonWhitelisted: boolean = false;
  /** Whether handlers get instances of their classes, and converted parameters. */
  @Property({ type: Boolean }) transform: boolean = false;
}

@AutoConfiguration({
  name: 'ValidationAutoConfiguration',
  properties: [ValidationProperties],
  providers: [{ provide: APP_PIPE, useExisting: ValidationPipe }],
  imports({ environment, packages }) {
    // The pipe would exit the process.
    if (packages.has('class-transformer')) return [];
    throw invalidSetting(
      environment,
      'nest.validation.enabled',
      'is set, but class-transformer is not a dependency',
      'install class-transformer',
    );
  },
})
@ConditionalOnPackage('class-validator')
@ConditionalOnProperty('nest.validation.enabled')
export class ValidationAutoConfiguration {
  @Provide(ValidationPipe, { inject: [ValidationProperties, optional(VALIDATION_CUSTOMIZERS)] })
  async pipe(
    { whitelist, forbidNonWhitelisted, transform }: ValidationProperties,
    customizers?: ValidationCustomizer[],
  ): Promise<ValidationPipe> {
    // class-validator forbids nothing unless it whitelists.
    const options = { whitelist: whitelist || forbidNonWhitelisted, forbidNonWhitelisted, transform };
    return new ValidationPipe(await customized<ValidationPipeOptions>(options, customizers));
  }
}
