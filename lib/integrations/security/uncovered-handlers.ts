import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { accessOf } from './access.js';
import { classesIn } from './classes-in.js';

/** The metadata of `@SubscribeMessage()`, `@MessagePattern()` and `@EventPattern()`, and `@RabbitSubscribe()`. */
const MARKS = ['websockets:message_mapping', 'microservices:pattern', 'Symbol(RABBIT_HANDLER)'];

/** The classes that handle WebSocket or broker messages, and are not marked `@Public()`. */
export function uncoveredHandlers(modules: ModulesContainer): string[] {
  const scanner = new MetadataScanner();
  return classesIn(modules).flatMap((type) => {
    const prototype = type.prototype as Record<string, object>;
    const handlers = scanner
      .getAllMethodNames(prototype)
      .map((name) => prototype[name]!)
      .filter((method) => Reflect.getOwnMetadataKeys(method).some((key) => MARKS.includes(String(key))));
    const isGateway = Reflect.hasMetadata('websockets:is_gateway', type);
    return [...handlers, ...(isGateway ? [type] : [])].some((one) => accessOf(one, type) !== 'public') ? type.name : [];
  });
}
