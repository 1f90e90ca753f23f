import { Greeter } from '@sample/greeter';
import { AutoConfiguration, ConditionalOnProperty, Provide } from 'nestjs-autoconfig';
import { GreeterProperties } from './greeter.properties.js';

@AutoConfiguration({ properties: [GreeterProperties] })
@ConditionalOnProperty('greeter.enabled', { matchIfMissing: true })
export class GreeterAutoConfiguration {
  @Provide()
  greeter(properties: GreeterProperties): Greeter {
    return new Greeter(properties);
  }
}
