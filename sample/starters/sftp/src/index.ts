export { SftpAutoConfiguration } from './sftp.auto-configuration.js';
export { SftpProperties } from './sftp.properties.js';
