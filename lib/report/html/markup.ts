/** Text that is already HTML. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template in which everything but other markup is escaped, so no name can become a tag. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + spell(values[index - 1]) + part));
}

function spell(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(spell).join('');
  return content === false || content === undefined
    ? ''
    : String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
