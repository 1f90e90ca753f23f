import { setTimeout as sleep } from 'node:timers/promises';
import { AutoConfiguration, Provide } from '../../index.js';
import { connectionFailed } from './connection-failed.error.js';
import type { ServerUrl } from './server-url.js';

/** A server that is not up yet. A wrong password, by contrast, will not get better. */
const NOT_YET =
  /ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|EPIPE|UNREACH|57P03|PROTOCOL_CONNECTION_LOST|LOADING|terminated unexpectedly/;
const PAUSE = 200;

/** All that the built-in configurations of one application have opened. */
export class Connections {
  private readonly closers: (() => unknown)[] = [];
  private isClosed = false;

  /** Nest goes on building after one provider has failed, so something may be opened after the end. */
  async onClose(close: () => unknown): Promise<void> {
    this.closers.push(close);
    if (this.isClosed) await this.close();
  }

  /** Calls `connect` until it works or `timeout` has passed. */
  async reach<T>(url: ServerUrl, prefix: string, timeout: number, connect: () => Promise<T>): Promise<T> {
    const deadline = Date.now() + timeout;
    for (;;) {
      try {
        return await connect();
      } catch (error) {
        const isPassing = NOT_YET.test(`${(error as { code?: string }).code} ${(error as Error).message}`);
        if (!isPassing || this.isClosed || Date.now() + PAUSE >= deadline) throw connectionFailed(url, error, prefix);
        await sleep(PAUSE);
      }
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.closers.splice(0).map(async (close) => await close()));
  }
}

/** Imported by each configuration that opens a connection, so that a failed start-up closes it too. */
@AutoConfiguration({ name: 'ConnectionsAutoConfiguration' })
export class ConnectionsAutoConfiguration {
  @Provide(Connections, { destroy: 'close' })
  connections(): Connections {
    return new Connections();
  }
}
