/** Rejects if `work` has not settled after `limit` milliseconds. The work itself goes on. */
export async function withTimeout<T>(limit: number, work: T | PromiseLike<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(Object.assign(new Error(`no answer in ${limit} ms`), { code: 'ETIMEDOUT' })),
      limit,
    );
  });
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}
