import { AutoConfiguration, ConditionalOnProperty } from 'nestjs-autoconfig';
import { EncryptionProperties } from './encryption.properties.js';
import { EncryptionService } from './encryption.service.js';

@AutoConfiguration({ properties: [EncryptionProperties], providers: [EncryptionService] })
@ConditionalOnProperty('encryption.enabled', { matchIfMissing: true })
export class EncryptionAutoConfiguration {}
