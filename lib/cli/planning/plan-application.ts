import type { DynamicModule } from '@nestjs/common';
import type { Survey } from '../../startup/wish.js';
import type { Flag, Invocation } from '../command.js';
import { ROOT_FLAG } from '../parse-arguments.js';
import { loadRootModule } from './load-root-module.js';

export const APPLICATION_FLAGS: Record<string, Flag> = {
  profile: { value: 'names', help: 'The active profiles, separated by commas. Default: as for the application.' },
  module: { value: 'file', help: 'The compiled root module. Default: dist/app.module.js.' },
  export: { value: 'name', help: 'Its export. Default: AppModule, or the only module.' },
  dotenv: {
    value: 'file',
    help: 'Variables to load before the root module. May be repeated. Default: the files that main.js loads.',
  },
  json: { help: 'Print JSON.' },
  ...ROOT_FLAG,
};

export function profilesIn(text: string): string[] {
  return text
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}

interface Choice {
  readonly profiles?: readonly string[];
  readonly portable?: boolean;
  readonly resolves?: boolean;
}

export function choiceIn({ values }: Invocation): Choice {
  return values('profile').length > 0 ? { profiles: values('profile').flatMap(profilesIn) } : {};
}

/** Lets Nest scan the application, and stops it before it builds anything. */
export async function planApplication(
  invocation: Invocation,
  { profiles, portable = false, resolves = false }: Choice = choiceIn(invocation),
): Promise<Survey> {
  // Loaded only now, so that the other commands work without Nest.
  const [{ NestFactory }, { wishMetadata }] = await Promise.all([
    import('@nestjs/core'),
    import('../../wish-metadata.js'),
  ]);
  const stop = new Error('planned');
  let survey: Survey | undefined;
  const onPlanned = (result: Survey): never => {
    survey = result;
    throw stop;
  };
  const request = wishMetadata({
    kind: 'override',
    options: { profiles },
    dryRun: { root: invocation.root(), argv: invocation.properties, portable, resolves, onPlanned },
  });
  await keepingStdoutClean(async () => {
    const root: DynamicModule = {
      module: class Survey {},
      imports: [await loadRootModule(invocation, portable), { module: class Request {}, ...request }],
    };
    await NestFactory.createApplicationContext(root, { abortOnError: false, logger: false, preview: resolves }).catch(
      (error: unknown) => {
        if (error !== stop) throw error;
      },
    );
  });
  return survey!;
}

/** What the application prints while it loads must not end up in our JSON. */
async function keepingStdoutClean(work: () => Promise<void>): Promise<void> {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  await work().finally(() => (process.stdout.write = write));
}
