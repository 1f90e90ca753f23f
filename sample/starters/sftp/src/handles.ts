import { STATUS, StatusError } from './sftp-status.js';

const MAX_OPEN = 256;

/** The files, or the folders, that one session has open. */
export class Handles<T extends { close(): Promise<void> }> {
  private readonly open = new Map<string, T>();
  private count = 0;

  constructor(private readonly kind: string) {}

  async add(open: () => Promise<T>): Promise<Buffer> {
    if (this.open.size >= MAX_OPEN) throw new StatusError(STATUS.FAILURE);
    const id = `${this.kind} ${this.count++}`;
    this.open.set(id, await open());
    return Buffer.from(id);
  }

  has(handle: Buffer): boolean {
    return this.open.has(handle.toString());
  }

  get(handle: Buffer): T {
    const found = this.open.get(handle.toString());
    if (!found) throw new StatusError(STATUS.FAILURE);
    return found;
  }

  async close(handle: Buffer): Promise<void> {
    const found = this.get(handle);
    this.open.delete(handle.toString());
    await found.close();
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled([...this.open.keys()].map((id) => this.close(Buffer.from(id))));
  }
}
