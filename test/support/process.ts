/** Runs `action` with these variables set, and afterwards undoes every change to the variables. */
export async function withVariables<T>(variables: Record<string, string>, action: () => Promise<T>) {
  const before = { ...process.env };
  Object.assign(process.env, variables);
  try {
    return await action();
  } finally {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, before);
  }
}

export async function withArguments<T>(args: string[], action: () => Promise<T>, entry = process.argv[1]) {
  const before = process.argv;
  process.argv = [before[0], entry, ...args];
  try {
    return await action();
  } finally {
    process.argv = before;
  }
}
