import { Inject, Module, Optional, Scope } from '@nestjs/common';
import {
  AutoConfiguration,
  AutoConfigureAfter,
  AutoConfigureBefore,
  AutoConfigureOrder,
  ConditionalOnProperty,
  Provide,
} from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { configuration, named, value } from '../support/application.js';

class Engine {}
class Car {
  constructor(readonly parts: unknown[]) {}
}
interface Wheel {
  size: number;
}

const running = (...types) => new AutoConfigRunner().withConfigurations(...types);
const messageOf = (...types) => running(...types).run(({ failure }) => failure.message);

describe('@Provide', () => {
  it('takes the token and the arguments from types, @Inject() and @Optional()', () => {
    @AutoConfiguration({ providers: [value('COLOUR', 'red')] })
    class Cars {
      @Provide()
      car(engine: Engine, @Inject('COLOUR') colour: string, @Optional() @Inject('ROOF') roof?: string): Car {
        return new Car([engine, colour, roof]);
      }

      @Provide(Engine)
      async engine(@Inject('COLOUR') colour: string) {
        return Object.assign(new Engine(), { colour });
      }
    }
    return running(Cars).run(({ get }) => expect(get(Car).parts).toEqual([{ colour: 'red' }, 'red', undefined]));
  });

  it('needs no decorator metadata with a token and inject', () => {
    class Plain {
      car(engine) {
        return new Car([engine]);
      }
    }
    Provide(Car, { inject: [Engine] })(Plain.prototype, 'car', {});
    AutoConfiguration({ providers: [Engine] })(Plain);
    return running(Plain).run(({ get }) => expect(get(Car).parts[0]).toBe(get(Engine)));
  });

  it('honours a scope', () => {
    @AutoConfiguration()
    class Engines {
      @Provide(Engine, { scope: Scope.TRANSIENT })
      engine() {
        return new Engine();
      }
    }
    return running(Engines).run(async ({ app }) =>
      expect(await app.resolve(Engine)).not.toBe(await app.resolve(Engine)),
    );
  });

  it('is inherited, and may be overridden', () => {
    class Base {
      @Provide('SIZE')
      size() {
        return 1;
      }
    }
    @AutoConfiguration()
    class Larger extends Base {
      override size() {
        return 2;
      }
    }
    return running(Larger).run(({ get }) => expect(get('SIZE')).toBe(2));
  });

  it('says what to add when the token or an argument cannot be inferred', async () => {
    @AutoConfiguration()
    class Async {
      @Provide()
      async engine(): Promise<Engine> {
        return new Engine();
      }
    }
    @AutoConfiguration()
    class Interface {
      @Provide()
      wheel(): Wheel {
        return { size: 1 };
      }
    }
    @AutoConfiguration()
    class Argument {
      @Provide()
      car(wheel: Wheel): Car {
        return new Car([wheel]);
      }
    }
    expect(await messageOf(Async)).toMatch(/Async.engine\(\) in .* it is async.*\n.*Fix: name it/);
    expect(await messageOf(Interface)).toMatch(/Interface.wheel\(\) in .* not a class/);
    expect(await messageOf(Argument)).toMatch(/parameter 1 of Argument.car\(\).*\n.*add @Inject/);
  });
});

describe('ordering', () => {
  it('can be written with decorators', () => {
    const last = configuration('A', {}, AutoConfigureAfter('B'));
    const types = [
      last,
      configuration('B'),
      configuration('C', {}, AutoConfigureOrder(-1)),
      configuration('D', {}, AutoConfigureBefore('B', last)),
    ];
    return running(types).run(({ report }) =>
      expect(report.toJSON().configurations.map(({ name }) => name)).toEqual(['C', 'D', 'B', 'A']),
    );
  });

  it('prints the whole loop of a cycle', async () => {
    const types = [
      configuration('A', { after: 'B' }),
      configuration('B', { after: 'C' }),
      configuration('C', { after: 'A' }),
    ];
    expect(await messageOf(types)).toContain('A → B → C → A');
  });
});

describe('a mistake in a configuration', () => {
  @AutoConfiguration()
  class Forgetful {
    @ConditionalOnProperty('a')
    engine() {}
  }
  @Module({ providers: [Engine] })
  @AutoConfiguration()
  class Doubled {}

  it.each([
    [configuration('Typo', { provider: [] } as any), /Typo in .* unknown option provider.*\n.*use providers/],
    [configuration('Circular', { providers: [undefined] }), /no value at providers\[0\]/],
    [configuration('Unmarked', { properties: [Engine] }), /lists Engine in properties/],
    [configuration('Exporter', { exports: ['GHOST'] }), /exports GHOST, which it neither provides nor imports/],
    [configuration('Sorter', { after: Engine }), /lists Engine in after/],
    [Forgetful, /Forgetful.engine\(\) in .* has a condition but provides nothing/],
    [named('Plain'), /cannot use Plain in its include option/],
    [Doubled, /Doubled in .* is also marked @Module\(\)/],
  ])('%p is named', async (type, expected) => expect(await messageOf(type)).toMatch(expected));

  it('two classes with one name are told apart by the name option', async () => {
    expect(await messageOf(configuration('Twin'), configuration('Twin'))).toContain(
      'Two different configurations are named Twin',
    );
    await running(configuration('Twin'), configuration('Twin', { name: 'Other' })).run(({ failure }) =>
      expect(failure).toBeUndefined(),
    );
  });
});
