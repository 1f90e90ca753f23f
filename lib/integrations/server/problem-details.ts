import { APP_FILTER, ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { optional, REQUEST_ID, type Customizer, type RequestId } from '../../starter/index.js';
import { type ServerSetting } from './server-setting.js';
import { ProblemDetailsFilter, type ProblemDetailsOptions } from './problem-details.filter.js';

export const PROBLEM_DETAILS_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.problem-details-customizers');
export type ProblemDetailsCustomizer = Customizer<ProblemDetailsOptions>;

export const problemDetails: ServerSetting<ProblemDetailsOptions> = {
  keys: ['nest.server.problem-details'],
  customizers: PROBLEM_DETAILS_CUSTOMIZERS,
  options: () => ({}),
  providers: (optionsToken) => [
    {
      provide: APP_FILTER,
      inject: [HttpAdapterHost, optionsToken, optional(REQUEST_ID)],
      useFactory: (host: HttpAdapterHost, options: ProblemDetailsOptions, requestId?: RequestId) =>
        new ProblemDetailsFilter(host, options, requestId),
    },
  ],
  apply(server) {
    server.beforeInit(() => {
      // Nest tries the last filter first, so one that catches everything leaves nothing for those before it.
      const filters = server.app.get(ApplicationConfig).getGlobalFilters();
      const later = filters.slice(filters.findIndex((filter) => filter instanceof ProblemDetailsFilter) + 1);
      const catchAll = later.find(
        ({ constructor }) =>
          !(Reflect.getMetadata('__filterCatchExceptions__', constructor) as unknown[] | undefined)?.length,
      );
      if (catchAll) server.replacedBy(`the filter ${catchAll.constructor.name}, which catches everything`);
    });
  },
};
