import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import { Catch, HttpException, Logger, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { HttpAdapterHost } from '@nestjs/core';
import { throwError } from 'rxjs';
import { withoutUnset, type RequestId } from '../../starter/index.js';

/** The body of an error, as RFC 9457 describes it. */
export interface ProblemDetails {
  type: string;
  title: string;
  status: number;
  detail?: string;
  instance?: string;
  /** The messages of a `ValidationPipe`. */
  errors?: unknown[];
  requestId?: string;
  [extension: string]: unknown;
}

export interface ProblemDetailsOptions {
  /** Gives the body to send in place of `problem`. Its `status` becomes that of the response. */
  map?: (problem: ProblemDetails, exception: unknown) => ProblemDetails;
}

/** Answers every exception that no filter of the application takes. */
@Catch()
export class ProblemDetailsFilter implements ExceptionFilter {
  private readonly logger = new Logger('ExceptionsHandler');

  constructor(
    private readonly host: HttpAdapterHost,
    private readonly options: ProblemDetailsOptions,
    private readonly requestId: RequestId | undefined,
  ) {}

  catch(exception: unknown, host: ArgumentsHost): unknown {
    if (host.getType() === 'rpc') return this.answerMessage(exception);
    // GraphQL has a format of its own.
    if (host.getType() !== 'http') throw exception;
    const known = describe(exception);
    if (!known) this.log(exception);

    const [request, response] = host.getArgs<[IncomingMessage, ServerResponse & { raw?: ServerResponse }]>();
    const raw = response.raw ?? response;
    if (raw.headersSent) return void raw.end();
    const adapter = this.host.httpAdapter;
    const { status = 500, ...members } = known ?? {};
    const initial = withoutUnset({
      type: 'about:blank',
      title: STATUS_CODES[status] ?? 'Error',
      status,
      ...members,
      // The query may hold a secret.
      instance: (adapter.getRequestUrl(request) as string).split('?')[0],
      requestId: this.requestId && (raw.getHeader(this.requestId.header) as string | undefined),
    });
    const problem = this.options.map?.(initial, exception) ?? initial;
    // What a middleware throws on Fastify comes with Node's own response, which only some versions of Nest can answer.
    const headers = { 'content-type': 'application/problem+json; charset=utf-8' };
    if (!('status' in response)) return void raw.writeHead(problem.status, headers).end(JSON.stringify(problem));
    adapter.setHeader(response, 'content-type', headers['content-type']);
    adapter.reply(response, JSON.stringify(problem), problem.status);
    return undefined;
  }

  /** A global filter also gets the exceptions of message handlers. This answers them as Nest would. */
  private answerMessage(exception: unknown): unknown {
    const error = (exception as { getError?: () => unknown } | undefined)?.getError?.();
    if (error === undefined) this.log(exception);
    return throwError(() =>
      typeof error === 'object' ? error : { status: 'error', message: error ?? 'Internal server error' },
    );
  }

  private log(exception: unknown): void {
    if (exception instanceof Error) this.logger.error(exception.message, exception.stack);
    else this.logger.error(exception);
  }
}

/** What an exception that is meant for the client says. An unexpected one gives `undefined`, and shows nothing. */
function describe(exception: unknown): Partial<ProblemDetails> | undefined {
  if (exception instanceof HttpException) {
    const body = exception.getResponse();
    const members = (typeof body === 'string' || Array.isArray(body) ? { message: body } : { ...body }) as Record<
      string,
      unknown
    >;
    const { message } = members;
    for (const name of ['message', 'statusCode', 'error']) delete members[name];
    const details = Array.isArray(message)
      ? { detail: 'The request is not valid.', errors: message }
      : withoutUnset({ detail: typeof message === 'string' ? message : undefined });
    return { ...details, ...members, status: exception.getStatus() };
  }
  // The platforms throw their own errors for a body that is too large or malformed. Another client's error may have a
  // statusCode too, and says nothing about this request.
  const { statusCode, expose, name, message } = Object(exception) as Record<string, unknown>;
  const isOfPlatform = expose === true || name === 'FastifyError' || exception instanceof SyntaxError;
  const isClientError = typeof statusCode === 'number' && statusCode >= 400 && statusCode < 500;
  return isOfPlatform && isClientError ? { status: statusCode, detail: String(message) } : undefined;
}
