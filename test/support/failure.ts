import { AutoConfigError } from 'nestjs-autoconfig';

/** The AutoConfigError that an action ends in. Anything else fails the test. */
export async function failureOf(action: Promise<unknown> | (() => unknown)): Promise<AutoConfigError> {
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (error) {
    if (error instanceof AutoConfigError) return error;
    throw error;
  }
  throw new Error('Expected an AutoConfigError, but nothing was thrown');
}
