export { DecryptionError } from './decryption.error.js';
export { EncryptionAutoConfiguration } from './encryption.auto-configuration.js';
export { EncryptionProperties } from './encryption.properties.js';
export { EncryptionService } from './encryption.service.js';
