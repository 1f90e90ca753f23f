import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  CreateBucketCommand,
  GetObjectCommand,
  ListBucketsCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { Logger } from '@nestjs/common';

interface StoredObject {
  readonly Bucket: string;
  readonly Key: string;
  readonly ContentType?: string;
  readonly Metadata?: Record<string, string>;
}

/** Keeps a copy of the dev service's objects on disk, since fauxqs has them only in memory. */
export class ObjectFiles {
  /** By the name of its file. */
  private objects = new Map<string, StoredObject>();
  private saving: Promise<void> | undefined;
  private isWaiting = false;

  constructor(
    private readonly client: S3Client,
    private readonly folder: string,
  ) {}

  private get index(): string {
    return join(this.folder, 'objects.json');
  }

  async restore(): Promise<void> {
    const stored = existsSync(this.index)
      ? (JSON.parse(await readFile(this.index, 'utf8')) as { objects: Record<string, StoredObject> })
      : undefined;
    this.objects = new Map(Object.entries(stored?.objects ?? {}));
    for (const Bucket of new Set([...this.objects.values()].map((object) => object.Bucket)))
      await this.client.send(new CreateBucketCommand({ Bucket }));
    for (const [name, object] of this.objects)
      await this.client.send(new PutObjectCommand({ ...object, Body: await readFile(join(this.folder, name)) }));
    this.saving = Promise.resolve();
  }

  /** Saves after the save that is under way. It does nothing until the objects are restored. */
  saveSoon(): void {
    if (!this.saving || this.isWaiting) return;
    this.isWaiting = true;
    this.saving = this.saving.then(() => {
      this.isWaiting = false;
      return this.save().catch((error: Error) =>
        new Logger('AutoConfig').warn(`The dev service for S3 could not save its objects: ${error.message}`),
      );
    });
  }

  async saved(): Promise<void> {
    await this.saving;
  }

  private async save(): Promise<void> {
    const next = new Map<string, StoredObject>();
    for (const { Name: Bucket = '' } of (await this.client.send(new ListBucketsCommand({}))).Buckets ?? []) {
      for await (const { Contents = [] } of paginateListObjectsV2({ client: this.client }, { Bucket })) {
        for (const { Key = '', ETag, LastModified } of Contents) {
          const name = createHash('sha256')
            .update(JSON.stringify([Bucket, Key, ETag, LastModified]))
            .digest('hex');
          next.set(name, this.objects.get(name) ?? (await this.download(Bucket, Key, name)));
        }
      }
    }
    await writeFile(`${this.index}.new`, JSON.stringify({ version: 1, objects: Object.fromEntries(next) }));
    await rename(`${this.index}.new`, this.index);
    for (const name of this.objects.keys()) if (!next.has(name)) await rm(join(this.folder, name), { force: true });
    this.objects = next;
  }

  private async download(Bucket: string, Key: string, name: string): Promise<StoredObject> {
    const { Body, ContentType, Metadata } = await this.client.send(new GetObjectCommand({ Bucket, Key }));
    await writeFile(join(this.folder, name), await Body!.transformToByteArray());
    return { Bucket, Key, ContentType, Metadata };
  }
}
