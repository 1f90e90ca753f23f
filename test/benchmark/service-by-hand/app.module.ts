import { createKeyv } from '@keyv/redis';
import { BullModule } from '@nestjs/bullmq';
import { CacheModule } from '@nestjs/cache-manager';
import { Module } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { APP_GUARD } from '@nestjs/core';
import { JwtModule } from '@nestjs/jwt';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DocumentsModule } from './documents/documents.module.js';
import { MailModule } from './mail.module.js';
import { CreateDocuments1790000000000 } from './migrations/create-documents.js';
import { OperationsModule } from './operations.module.js';
import { S3Module } from './s3.module.js';
import { TokenGuard } from './security.js';
import { SignInController } from './sign-in/sign-in.controller.js';
import { validate } from './variables.js';

@Module({
  imports: [
    ConfigModule.forRoot({ isGlobal: true, validate }),
    TypeOrmModule.forRootAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        type: 'postgres',
        url: config.getOrThrow('DATABASE_URL'),
        autoLoadEntities: true,
        migrations: [CreateDocuments1790000000000],
        migrationsRun: true,
      }),
    }),
    CacheModule.registerAsync({
      isGlobal: true,
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        ttl: 60_000,
        stores: [createKeyv(config.getOrThrow<string>('REDIS_URL'))],
      }),
    }),
    BullModule.forRootAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        connection: { url: config.getOrThrow('REDIS_URL') },
        defaultJobOptions: { attempts: 5, backoff: { type: 'exponential', delay: 1000 }, removeOnComplete: 100 },
      }),
    }),
    JwtModule.registerAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        secret: config.getOrThrow('NEST_JWT_SECRET'),
        signOptions: { expiresIn: '1h' },
        verifyOptions: { algorithms: ['HS256'] },
      }),
    }),
    MailModule,
    S3Module,
    OperationsModule,
    DocumentsModule,
  ],
  controllers: [SignInController],
  providers: [{ provide: APP_GUARD, useClass: TokenGuard }],
})
export class AppModule {}
