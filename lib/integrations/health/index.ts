import { HealthCheckService, TerminusModule } from '@nestjs/terminus';
import {
  AutoConfiguration,
  Conditional,
  ConditionalOnProperty,
  ConditionalOnWebApplication,
  Provide,
} from '../../index.js';
import type { ConditionContext, Verdict } from '../../index.js';
import { MANAGEMENT_ENDPOINTS, type ManagementEndpoint } from '../management/endpoint.js';
import { EndpointsModule } from '../management/endpoints.module.js';
import { ManagementProperties } from '../management/management.properties.js';
import { Integration } from '../shared/conditions.js';
import { optional } from '../shared/customizer.js';
import { HEALTH_INDICATORS } from '../shared/health-indicator.js';
import { HealthEndpoint, type Indicator } from './health-endpoint.js';
import { HealthProperties } from './health.properties.js';

export { HealthProperties };

function isWanted({ graph, environment }: ConditionContext): Verdict {
  if (!graph.hasProvider(HealthCheckService, { search: 'all' }))
    return { matched: true, reason: 'the application does not use terminus itself' };
  const matched = environment.bind(ManagementProperties).lists('health');
  return {
    matched,
    reason: `the application uses terminus itself, and nest.management.endpoints ${matched ? 'lists' : 'does not list'} health`,
  };
}

@AutoConfiguration({
  name: 'HealthAutoConfiguration',
  properties: [ManagementProperties, HealthProperties],
  imports: [TerminusModule, EndpointsModule],
})
@Integration('nest.management.health', '@nestjs/terminus')
@ConditionalOnProperty('nest.management.enabled', { matchIfMissing: true })
@ConditionalOnWebApplication()
@Conditional(isWanted)
export class HealthAutoConfiguration {
  @Provide(MANAGEMENT_ENDPOINTS, {
    inject: [HealthCheckService, HealthProperties, optional(HEALTH_INDICATORS)],
    multi: true,
    order: -Infinity,
  })
  health(service: HealthCheckService, properties: HealthProperties, indicators: Indicator[] = []): ManagementEndpoint {
    return new HealthEndpoint(service, properties, indicators);
  }
}
