import { IoAdapter } from '@nestjs/platform-socket.io';
import type { createAdapter } from '@socket.io/redis-adapter';

type SocketAdapter = ReturnType<typeof createAdapter>;

/** Nest's adapter for Socket.IO, with every server that it makes joined through Redis. */
export class RedisIoAdapter extends IoAdapter {
  constructor(
    httpServer: object,
    private readonly socketAdapter: SocketAdapter,
  ) {
    super(httpServer);
  }

  override createIOServer(...args: Parameters<IoAdapter['createIOServer']>): ReturnType<IoAdapter['createIOServer']> {
    const server = super.createIOServer(...args);
    server.adapter(this.socketAdapter);
    return server;
  }
}
