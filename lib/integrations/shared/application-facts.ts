import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DynamicModule } from '@nestjs/common';
import type { ConditionContext } from '../../index.js';

/** What only an `imports` function is told, for the providers of its configuration. */
export class ApplicationFacts {
  constructor(private readonly context: ConditionContext) {}

  static moduleFor(context: ConditionContext): DynamicModule {
    return {
      module: class FactsModule {},
      providers: [{ provide: this, useValue: new this(context) }],
      exports: [this],
    };
  }

  hasPackage(name: string): boolean {
    return this.context.packages.has(name);
  }

  /** From the application's package.json, which a bundle may not have. */
  identity(): { name?: string; version?: string } {
    try {
      const { name, version } = JSON.parse(
        readFileSync(join(this.context.root, 'package.json'), 'utf8').trim(),
      ) as Record<string, string>;
      return { name, version };
    } catch {
      return {};
    }
  }
}
