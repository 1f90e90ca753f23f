import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { Cache } from '@nestjs/cache-manager';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { S3Properties } from 'nestjs-autoconfig/integrations/s3';
import { Repository } from 'typeorm';
import { Outbox } from '../outbox/outbox.js';
import { Document } from './document.entity.js';

export interface Upload {
  originalname: string;
  buffer: Buffer;
}

@Injectable()
export class DocumentsService {
  constructor(
    @InjectRepository(Document) private readonly documents: Repository<Document>,
    private readonly cache: Cache,
    private readonly s3: S3Client,
    private readonly storage: S3Properties,
    private readonly outbox: Outbox,
  ) {}

  async share(owner: string, reader: string, { originalname: name, buffer }: Upload): Promise<Document> {
    const id = randomUUID();
    await this.s3.send(new PutObjectCommand({ Bucket: this.storage.bucket, Key: id, Body: buffer }));
    const document = await this.documents.save({ id, name, owner, reader });
    await this.outbox.send({ to: reader, subject: `${owner} has shared ${name}`, text: `It is at /documents/${id}` });
    return document;
  }

  async find(user: string, id: string): Promise<Document> {
    const document = await this.cache.wrap(`document:${id}`, () => this.documents.findOneBy({ id }));
    if (!document || ![document.owner, document.reader].includes(user)) throw new NotFoundException();
    return document;
  }

  async read(user: string, id: string): Promise<Readable> {
    const { id: Key } = await this.find(user, id);
    return (await this.s3.send(new GetObjectCommand({ Bucket: this.storage.bucket, Key }))).Body as Readable;
  }
}
