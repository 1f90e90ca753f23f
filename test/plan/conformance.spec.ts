import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { configuration, value } from '../support/application.js';
import { cases } from '../support/conformance.js';

describe('conformance', () => {
  it.each(cases('ordering'))('ordering: $id', ({ candidates, expected }) =>
    new AutoConfigRunner()
      .withConfigurations(
        candidates.map((one) => configuration(one.name, { ...one, providers: [value('FIRST', one.name)] })),
      )
      .run((context) => {
        if (expected === 'cycle') return expect(context.failure.code).toBe('AUTOCONFIG_ORDERING_CYCLE');
        expect(context.report.toJSON().configurations.map(({ name }) => name)).toEqual(expected);
        expect(context.get('FIRST')).toBe(expected[0]);
      }),
  );
});
