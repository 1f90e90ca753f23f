import { ConfigModule } from '@nestjs/config';
import { AutoConfiguration } from '../../index.js';

/** Makes `ConfigService` injectable everywhere. The engine has every `ConfigService` fall back to its properties. */
@AutoConfiguration({ name: 'ConfigServiceAutoConfiguration', imports: [ConfigModule] })
export class ConfigServiceAutoConfiguration {}
