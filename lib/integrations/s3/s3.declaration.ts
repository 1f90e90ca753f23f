import type { Declaration } from '../declaration.js';

export const s3: Declaration = {
  folder: 's3',
  connects: true,
  configurations: [
    {
      name: 'S3AutoConfiguration',
      prefix: 'nest.s3',
      packages: ['@aws-sdk/client-s3'],
      isPackageRequired: true,
      switchedOnBy: ['nest.s3'],
      tokens: ['S3Client'],
    },
    {
      name: 'NamedS3AutoConfiguration',
      prefix: 'nest.s3',
      packages: ['@aws-sdk/client-s3'],
      switchedOnBy: ['nest.s3.named'],
      tokens: [],
    },
  ],
};
