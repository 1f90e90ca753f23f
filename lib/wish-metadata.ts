import { BUILT_INS } from './integrations/built-ins.js';
import { compose } from './nest/compose.js';
import { requestMetadata } from './nest/request-metadata.js';
import { libraryCopies } from './startup/library-copies.js';
import type { Wish } from './startup/wish.js';

// A starter may inject this copy's Environment while another copy composes the application.
libraryCopies();

/** The module metadata that asks this copy of the library to compose the application that scans it. */
export function wishMetadata(wish: Wish): ReturnType<typeof requestMetadata> {
  return requestMetadata({ wish, compose: (scanner, overrides) => compose(scanner, overrides, BUILT_INS) });
}
