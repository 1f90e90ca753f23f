import { S3Client } from '@aws-sdk/client-s3';
import { Global, Injectable, Module } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { MulterModule } from '@nestjs/platform-express';

@Injectable()
export class S3Properties {
  readonly bucket: string;

  constructor(config: ConfigService) {
    this.bucket = config.getOrThrow('NEST_S3_BUCKET');
  }
}

function createClient(config: ConfigService): S3Client {
  return new S3Client({
    region: config.getOrThrow('NEST_S3_REGION'),
    endpoint: config.get('NEST_S3_ENDPOINT'),
    forcePathStyle: true,
    credentials: {
      accessKeyId: config.getOrThrow('NEST_S3_ACCESS_KEY'),
      secretAccessKey: config.getOrThrow('NEST_S3_SECRET_KEY'),
    },
  });
}

@Global()
@Module({
  imports: [MulterModule.register({ limits: { fileSize: 10 * 2 ** 20 } })],
  providers: [S3Properties, { provide: S3Client, inject: [ConfigService], useFactory: createClient }],
  exports: [S3Properties, S3Client, MulterModule],
})
export class S3Module {}
