export {
  getS3ClientToken,
  NamedS3AutoConfiguration,
  S3_CUSTOMIZERS,
  S3AutoConfiguration,
  type S3Customizer,
} from './s3.auto-configuration.js';
export { S3Properties } from './s3.properties.js';
