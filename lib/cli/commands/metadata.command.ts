import type { Command } from '../command.js';
import { readGenerated, shortPath, writeGenerated } from '../generated-file.js';
import { METADATA_MARK, metadataText } from '../metadata/format.js';
import { inspectStarter } from '../metadata/inspect-starter.js';
import { ROOT_FLAG } from '../parse-arguments.js';
import { PROJECT_FLAG, tsconfigOf } from '../source/project-flag.js';

export const metadata: Command = {
  summary: "Writes a starter's properties to its metadata file, and checks its manifest against its classes.",
  flags: {
    check: { help: 'Write nothing, and fail if the file is out of date.' },
    json: { help: 'Print the result, with the metadata, as JSON.' },
    ...PROJECT_FLAG,
    ...ROOT_FLAG,
  },
  run(invocation): number {
    const { file, metadata, problems, warnings } = inspectStarter(invocation.root(), tsconfigOf(invocation));
    const [text, path] = [metadataText(metadata), shortPath(file)];
    const asJson = invocation.value('json') !== undefined;
    const output = asJson ? { out: (): void => undefined, error: (): void => undefined } : invocation;
    let status = readGenerated(file) === text ? 'current' : 'stale';

    for (const warning of warnings) output.error(`Warning: ${warning}`);
    if (problems.length > 0) {
      const count = `${problems.length} problem${problems.length === 1 ? '' : 's'}`;
      output.error([`Invalid starter: ${count} [AUTOCONFIG_INVALID_STARTER]`, ...problems].join('\n  '));
    } else if (invocation.value('check') === undefined) {
      writeGenerated(file, text, METADATA_MARK, output);
      if (status === 'stale') status = 'written';
    } else if (status === 'current') output.out(`${path} is up to date`);
    else output.error(`${path} is missing or stale. Run the same command without --check.`);

    const result = { file: path, status, problems, warnings, metadata: JSON.parse(text) as unknown };
    if (asJson) invocation.out(JSON.stringify(result, null, 2));
    return problems.length > 0 || status === 'stale' ? 1 : 0;
  },
};
