import type { INestApplicationContext } from '@nestjs/common';

/** Runs the shutdown hooks even if a start-up hook has failed, where `close()` would only repeat that failure. */
export async function closeContext(context: INestApplicationContext): Promise<void> {
  Reflect.set(context, 'initializationPromise', undefined);
  await context.close();
}
