/** A router or a proxy may read a path with any of these as another path than the one that is written. */
const AMBIGUOUS = /\/\/|[\\;#]|%(?:2f|5c|2e|25|00)|\/\.\.?(?:\/|$)/i;

/** Whether a pattern has a `*` only as a whole part, and `**` only at its end. */
export function isPathPattern(pattern: string): boolean {
  return /^(?:\/(?:\*|[^/*?#:\s]+))*(?:\/\*\*|\/)?$/.test(withSlash(pattern));
}

/** Gives a function that says whether the URL of a request has one of these paths. In doubt it says no. */
export function publicPaths(patterns: readonly string[]): (url: string) => boolean {
  const sources = patterns.map((pattern) =>
    withSlash(pattern)
      .split('/')
      .filter(Boolean)
      .map((part) => (part === '**' ? '(?:/.*)?' : part === '*' ? '/[^/]+' : `/${part.replace(/[^\w-]/g, '\\$&')}`))
      .join(''),
  );
  const any = new RegExp(`^(?:${sources.join('|')})/?$`);
  return (url) => {
    const path = url.split('?', 1)[0]!;
    return sources.length > 0 && path.startsWith('/') && !AMBIGUOUS.test(path) && any.test(path);
  };
}

function withSlash(pattern: string): string {
  return pattern.trim().replace(/^\/?/, '/');
}
