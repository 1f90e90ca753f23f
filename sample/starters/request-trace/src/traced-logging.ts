import { Injectable, Logger, type LoggerService, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { RequestTrace } from './request-trace.js';

const LEVELS: readonly unknown[] = ['verbose', 'debug', 'log', 'warn', 'error', 'fatal'];

class NestLogger extends Logger {
  static current(): LoggerService | undefined {
    return this.staticInstanceRef;
  }
}

/** Puts the request id before each message, and leaves the rest to whichever logger the application has chosen. */
@Injectable()
export class TracedLogging implements OnModuleInit, OnApplicationShutdown {
  private restore?: () => void;

  constructor(private readonly trace: RequestTrace) {}

  onModuleInit(): void {
    const original = NestLogger.current();
    if (!original) return;
    const traced = new Proxy(original, {
      get: (logger, name): unknown => {
        const member: unknown = Reflect.get(logger, name);
        if (typeof member !== 'function' || !LEVELS.includes(name)) return member;
        return (message: unknown, ...rest: unknown[]): unknown => member.call(logger, this.withId(message), ...rest);
      },
    });
    Logger.overrideLogger(traced);
    this.restore = () => NestLogger.current() === traced && Logger.overrideLogger(original);
  }

  onApplicationShutdown(): void {
    this.restore?.();
  }

  private withId(message: unknown): unknown {
    return this.trace.id !== undefined && typeof message === 'string' ? `[${this.trace.id}] ${message}` : message;
  }
}
