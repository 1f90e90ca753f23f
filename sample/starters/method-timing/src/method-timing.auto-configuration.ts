import type { NestModule, OnModuleInit } from '@nestjs/common';
import { DiscoveryModule, ModuleRef } from '@nestjs/core';
import { AutoConfiguration, ConditionalOnProperty, Provide } from 'nestjs-autoconfig';
import { CallReporter } from './call-reporter.js';
import { MethodTimer } from './method-timer.js';
import { MethodTimingProperties } from './method-timing.properties.js';
import { SummaryReporter } from './summary-reporter.js';
import { TimingReporter } from './timing-reporter.js';

@AutoConfiguration({
  imports: [DiscoveryModule],
  properties: [MethodTimingProperties],
  providers: [MethodTimer],
  exports: [TimingReporter],
})
@ConditionalOnProperty('method-timing.enabled', { matchIfMissing: true })
export class MethodTimingAutoConfiguration implements NestModule, OnModuleInit {
  // Injecting MethodTimer would be a cycle: it needs the reporter, which this class makes.
  constructor(private readonly module: ModuleRef) {}

  @Provide()
  reporter({ mode, threshold }: MethodTimingProperties): TimingReporter {
    return mode === 'summary' ? new SummaryReporter() : new CallReporter(mode === 'slow' ? threshold : 0);
  }

  // A web application takes its route handlers after this hook, but before onModuleInit.
  configure(): void {
    this.module.get(MethodTimer).wrapAll();
  }

  onModuleInit(): void {
    this.module.get(MethodTimer).wrapAll();
  }
}
