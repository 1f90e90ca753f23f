/** An injection token, or a module, as reports and errors spell it. */
export function tokenName(token: unknown): string {
  return typeof token === 'function' ? token.name || 'an anonymous class' : String(token);
}
