import { ConditionalOnProperty } from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { configuration, value } from '../support/application.js';
import { cases } from '../support/conformance.js';

describe('conformance', () => {
  it.each(cases('on-property'))(
    'on property: $id',
    async ({ properties, condition: { name, ...options }, expected }) => {
      const mailer = configuration('Mailer', { providers: [value('MAILER')] }, ConditionalOnProperty(name, options));
      const runner = new AutoConfigRunner().withConfigurations(mailer).withProperties(properties);
      expect(await runner.run(({ has }) => has('MAILER'))).toBe(expected);
    },
  );
});
