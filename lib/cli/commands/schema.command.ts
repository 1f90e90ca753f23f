import { join, resolve } from 'node:path';
import type { Command } from '../command.js';
import { readGenerated, shortPath, writeGenerated } from '../generated-file.js';
import { APPLICATION_FLAGS, applicationMetadata } from '../schema/application-metadata.js';
import { SCHEMA_FILE, SCHEMA_MARK, schemaText } from '../schema/application-schema.js';

export const schema: Command = {
  summary: "Writes a JSON Schema of the application's properties, for editors to complete and check application.yml.",
  flags: {
    out: { value: 'file', help: `Default: ${SCHEMA_FILE} beside the package.json.` },
    check: { help: 'Write nothing, and fail if the file is out of date.' },
    ...APPLICATION_FLAGS,
  },
  run(invocation): number {
    const file = resolve(invocation.value('out') ?? join(invocation.root(), SCHEMA_FILE));
    const { chosen, builtIn } = applicationMetadata(invocation);
    const text = schemaText([builtIn, ...chosen]);
    if (invocation.value('check') === undefined) writeGenerated(file, text, SCHEMA_MARK, invocation);
    else if (readGenerated(file) === text) invocation.out(`${shortPath(file)} is up to date`);
    else {
      invocation.error(`${shortPath(file)} is missing or stale. Run the same command without --check.`);
      return 1;
    }
    return 0;
  },
};
