import { Inject, type NestModule } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { AutoConfiguration, Conditional, ConfigurationProperties, Property, Provide } from '../../index.js';
import type { ConditionContext, Verdict } from '../../index.js';
import { MANAGEMENT_ENDPOINTS, METRICS, type ManagementEndpoint } from '../management/endpoint.js';
import { ManagementProperties } from '../management/management.properties.js';
import { Integration } from '../shared/conditions.js';
import { optional } from '../shared/customizer.js';
import { timeRequests } from './time-requests.js';

type Change = (registry: Registry) => unknown;

@ConfigurationProperties('nest.management.metrics')
export class MetricsProperties {
  /** Whether a Registry is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Whether the metrics of the process are collected. */
  @Property({ type: Boolean }) process: boolean = true;
  /** Whether requests are timed. */
  @Property({ type: Boolean }) requests: boolean = true;
  /** Added to every metric. */
  @Property({ mapOf: String }) labels: Record<string, string> = {};
}

function isWanted({ graph, environment }: ConditionContext): Verdict {
  if (environment.bind(ManagementProperties).lists('metrics'))
    return { matched: true, reason: 'nest.management.endpoints lists metrics' };
  const matched = graph.isInjected(Registry) && !graph.hasProvider(Registry, { search: 'all' });
  return {
    matched,
    reason: matched ? 'the application injects a Registry' : 'nest.management.endpoints does not list metrics',
  };
}

@AutoConfiguration({ name: 'MetricsAutoConfiguration', properties: [ManagementProperties, MetricsProperties] })
@Integration('nest.management.metrics', 'prom-client')
@Conditional(isWanted)
export class MetricsAutoConfiguration implements NestModule {
  /** The constructor cannot inject it: the configuration is built before what its own methods provide. */
  private measured?: Registry;

  constructor(
    @Inject(MetricsProperties) private readonly properties: MetricsProperties,
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
  ) {}

  /** One for each application, since the same metrics twice on one registry throw. */
  @Provide(Registry)
  registry(): Registry {
    return new Registry();
  }

  @Provide(MANAGEMENT_ENDPOINTS, { inject: [Registry, optional(METRICS)], multi: true, order: -Infinity })
  async metrics(registry: Registry, additions: (Change | { customize: Change })[] = []): Promise<ManagementEndpoint> {
    const { labels, process } = this.properties;
    if (Object.keys(labels).length > 0) registry.setDefaultLabels(labels);
    if (process && !registry.getSingleMetric('process_cpu_seconds_total'))
      collectDefaultMetrics({ register: registry });
    for (const add of additions) await (typeof add === 'function' ? add(registry) : add.customize(registry));
    this.measured = registry;
    return { id: 'metrics', contentType: registry.contentType, read: () => registry.metrics() };
  }

  /** Nest calls this once the adapter exists, and before it adds any route. */
  configure(): void {
    if (this.properties.requests && this.measured) timeRequests(this.host.httpAdapter, this.measured);
  }
}
