export { AutoConfigModule } from './bootstrap/auto-config.module.js';
export { AutoConfiguration } from './bootstrap/auto-configuration.decorator.js';
export { Property, type PropertyOptions } from './binding/property.decorator.js';
export { AllOf, AnyOf, NoneOf } from './conditions/combined.condition.js';
export type { ConditionContext, Fact, Verdict } from './conditions/condition.js';
export { Conditional, type Condition } from './conditions/custom.condition.js';
export { ConditionalOnCloudPlatform } from './conditions/on-cloud-platform.condition.js';
export { ConditionalOnExpression } from './conditions/on-expression.condition.js';
export { ConditionalOnMissingModule, ConditionalOnModule } from './conditions/on-module.condition.js';
export { ConditionalOnNode } from './conditions/on-node.condition.js';
export { ConditionalOnMissingPackage, ConditionalOnPackage } from './conditions/on-package.condition.js';
export { ConditionalOnProfile } from './conditions/on-profile.condition.js';
export { ConditionalOnMissingProperty, ConditionalOnProperty } from './conditions/on-property.condition.js';
export {
  ConditionalOnMissingProvider,
  ConditionalOnProvider,
  ConditionalOnSingleProvider,
} from './conditions/on-provider.condition.js';
export { ConditionalOnResource } from './conditions/on-resource.condition.js';
export { ConditionalOnServiceBinding } from './conditions/on-service-binding.condition.js';
export {
  ConditionalOnNotWebApplication,
  ConditionalOnWebApplication,
} from './conditions/on-web-application.condition.js';
export { ConfigurationProperties } from './bootstrap/configuration-properties.decorator.js';
export { propertiesOf } from './bootstrap/properties-of.js';
export {
  APPLICATION_CONFIGURERS,
  type ApplicationConfigurer,
  type ConfigurerContext,
} from './configuration/application-configurer.js';
export type { AutoConfigurationOptions } from './configuration/configuration-options.js';
export { contribute } from './configuration/contribute.js';
export { decorate, type DecorateOptions } from './configuration/decorate.js';
export { AutoConfigureAfter, AutoConfigureBefore, AutoConfigureOrder } from './configuration/ordering.decorators.js';
export type { ProvideOptions } from './configuration/provide-options.js';
export { Provide } from './configuration/provide.decorator.js';
export type { AutoConfigIndex } from './discovery/static-index.js';
export { Environment, type EnvironmentInspection } from './environment/environment.js';
export { AutoConfigError } from './errors/auto-config.error.js';
export { loadEnvironment, type LoadEnvironmentOptions } from './bootstrap/load-environment.js';
export { ConditionsReport, type ReportJson } from './report/conditions-report.js';
export type { AutoConfigOptions } from './options/auto-config-options.js';
export { run, type RunOptions } from './run/run.js';
