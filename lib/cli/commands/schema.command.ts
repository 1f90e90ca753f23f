import { join, resolve } from 'node:path';
import type { Command } from '../command.js';
import { writeOrCheck } from '../generated-file.js';
import { APPLICATION_FLAGS, applicationMetadata } from '../schema/application-metadata.js';
import { SCHEMA_FILE, SCHEMA_MARK, schemaText } from '../schema/application-schema.js';

export const schema: Command = {
  summary: "Writes a JSON Schema of the application's properties, for editors to complete and check application.yml.",
  flags: {
    out: { value: 'file', help: `Default: ${SCHEMA_FILE} in the application's folder.` },
    check: { help: 'Write nothing, and fail if the file is out of date.' },
    ...APPLICATION_FLAGS,
  },
  run(invocation): number {
    const file = resolve(invocation.value('out') ?? join(invocation.project() ?? invocation.root(), SCHEMA_FILE));
    const { ownAndStarters, builtIn } = applicationMetadata(invocation);
    const text = schemaText([builtIn, ...ownAndStarters]);
    return writeOrCheck(file, text, SCHEMA_MARK, invocation);
  },
};
