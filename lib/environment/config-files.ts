import { join } from 'node:path';
import { limitExceeded, LIMITS } from '../properties/limits.js';
import type { Source } from '../properties/source.js';
import { isActivated, isConditional, lookupIn } from './document.js';
import { FileReader, type Found } from './file-reader.js';
import { parseLocation, type Location } from './location.js';
import { Lookup } from './lookup.js';

/** A document, with what it imports. */
interface Layer extends Found {
  readonly depth: number;
  /** False for a conditional document until its profiles are known to match. */
  active: boolean;
  /** The locations that it names, later ones first. */
  locations: Location[];
  imports: Layer[];
}

/** Locations that rank together: a profile file in any of them beats the plain files of all. */
interface Group {
  readonly locations: readonly Location[];
  readonly layers: Layer[];
}

const IMPORT = 'nest.config.import';

/** Finds the application's files in two steps, since plain files may say which profiles are active. */
export class ConfigFiles {
  private readonly groups: Group[] = [];
  private readonly reader: FileReader;
  private profiles?: ReadonlySet<string>;

  /** `above` and `below` are the sources that outrank the files and that the files outrank. */
  constructor(
    private readonly root: string,
    private readonly above: readonly Source[],
    private readonly below: readonly Source[],
    warn: (message: string) => void,
  ) {
    const all = new Lookup([...above, ...below]);
    const names = all.list('nest.config.name') ?? [];
    this.reader = new FileReader(root, names.length > 0 ? names : ['application'], warn);
    const each = (key: string, lookup: Lookup): Location[][] => this.locationsIn(lookup, key, root).map((one) => [one]);
    const replacing = each('nest.config.location', all);
    const standard = [join(root, 'config'), root].map((path): Location => ({
      kind: 'folder',
      path,
      optional: true,
      subject: 'root',
    }));
    const groups = [
      ...each(IMPORT, new Lookup(above, () => all)),
      ...each('nest.config.additional-location', all),
      ...(replacing.length > 0 ? replacing : [standard]),
      ...each(IMPORT, new Lookup(below, () => all)),
    ];
    for (const locations of groups) {
      const layers = this.layersOf(
        locations.flatMap((location) => this.reader.plain(location)),
        0,
        false,
      );
      this.groups.push({ locations, layers });
      for (const layer of layers) this.open(layer, false);
    }
  }

  /** All sources, highest first, with the files that apply so far. */
  sources(): Source[] {
    const flatten = (layer: Layer): Source[] => (layer.active ? [...layer.imports.flatMap(flatten), layer.source] : []);
    return [...this.above, ...this.groups.flatMap(({ layers }) => layers.flatMap(flatten)), ...this.below];
  }

  /** The files and config trees that have been read, including those that hold nothing. */
  labels(): readonly string[] {
    return this.reader.labels;
  }

  /** Adds the files and documents of the profiles. */
  activate(profiles: ReadonlySet<string>): void {
    this.profiles = profiles;
    for (const { locations, layers } of this.groups) {
      const plain = [...layers];
      // The profile variant of an imported file outranks the profile files of its importer, as in Spring Boot.
      const imported = (layer: Layer): Location[] => [...layer.imports.flatMap(imported), ...layer.locations];
      const variants = [...plain.flatMap(imported).map((one) => [one]), locations].flatMap((some) =>
        this.variantsOf(some, 1),
      );
      layers.unshift(...variants);
      for (const layer of variants) this.open(layer, true);
      const waiting = (layer: Layer): Layer[] => (layer.active ? layer.imports.flatMap(waiting) : [layer]);
      for (const layer of plain.flatMap(waiting)) this.open(layer, true);
    }
  }

  private variantsOf(locations: readonly Location[], depth: number): Layer[] {
    const profiles = [...(this.profiles ?? [])].reverse();
    const found = profiles.flatMap((profile) =>
      locations.flatMap((location) => this.reader.ofProfile(location, profile)),
    );
    return this.layersOf(found, depth, true);
  }

  private layersOf(found: readonly Found[], depth: number, forProfile: boolean): Layer[] {
    return found.map((one) => {
      const active = one.folder === undefined || !isConditional(one.source, forProfile);
      return { ...one, depth, active, locations: [], imports: [] };
    });
  }

  /** Activates a document if it can be, and reads its imports. */
  private open(layer: Layer, forProfile: boolean): void {
    const { source, folder, depth } = layer;
    layer.active ||= !!this.profiles && isActivated(source, this.profiles, () => this.sources());
    if (!layer.active || folder === undefined) return;
    layer.locations = this.locationsIn(
      lookupIn(source, () => this.sources()),
      IMPORT,
      folder,
    );
    for (const location of layer.locations) {
      if (depth >= LIMITS.importDepth) {
        throw limitExceeded(
          location.subject,
          `is more than ${LIMITS.importDepth} imports deep`,
          'list the files in one import',
        );
      }
      layer.imports.push(
        ...this.variantsOf([location], depth + 1),
        ...this.layersOf(this.reader.plain(location), depth + 1, forProfile),
      );
    }
    for (const imported of layer.imports) this.open(imported, forProfile);
  }

  private locationsIn(lookup: Pick<Lookup, 'at' | 'list'>, key: string, folder: string): Location[] {
    const texts = (lookup.list(key) ?? []).map((text) => text.trim()).filter((text) => text !== '');
    return texts.map((text) => parseLocation(text, `${key} (${lookup.at(key).origin()})`, folder, this.root)).reverse();
  }
}
