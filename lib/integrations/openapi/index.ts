import { Inject, Logger, Optional, type INestApplication, type OnModuleInit } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import {
  DocumentBuilder,
  SwaggerModule,
  type OpenAPIObject,
  type SwaggerCustomOptions,
  type SwaggerDocumentOptions,
} from '@nestjs/swagger';
import {
  AutoConfiguration,
  ConditionalOnPackage,
  ConditionalOnProperty,
  ConditionalOnWebApplication,
  ConfigurationProperties,
  Property,
} from '../../index.js';
import { ApplicationFacts } from '../shared/application-facts.js';
import { customized, type Customizer } from '../shared/customizer.js';
import { isTaken, normalPath } from '../shared/routes.js';

interface Options {
  /** What `DocumentBuilder` builds. */
  document: Omit<OpenAPIObject, 'paths'>;
  /** For `SwaggerModule.createDocument()`. */
  scan: SwaggerDocumentOptions;
  /** For `SwaggerModule.setup()`. */
  setup: SwaggerCustomOptions;
}

export const OPENAPI_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.openapi-customizers');
export type OpenApiCustomizer = Customizer<Options>;

@ConfigurationProperties('nest.openapi')
export class OpenApiProperties {
  /** Whether the document is served. No guard protects it. */
  @Property({ type: Boolean }) enabled: boolean = false;
  /** Where the UI is. The document is there too, with -json or -yaml appended. */
  @Property({ type: String }) path: string = '/docs';
  /** Whether the UI is served. */
  @Property({ type: Boolean }) ui: boolean = true;
  /** Default: the name in package.json. */
  @Property({ type: String }) title?: string;
  /** Default: the version in package.json. */
  @Property({ type: String }) version?: string;
  /** Shown below the title. */
  @Property({ type: String }) description: string = '';
  /** Whether the document has the scheme that @ApiBearerAuth() refers to. */
  @Property({ type: Boolean }) bearerAuth: boolean = false;
}

@AutoConfiguration({
  name: 'OpenApiAutoConfiguration',
  properties: [OpenApiProperties],
  imports: (context) => [ApplicationFacts.moduleFor(context)],
  exports: [],
})
@ConditionalOnPackage('@nestjs/swagger')
@ConditionalOnProperty('nest.openapi.enabled')
@ConditionalOnWebApplication()
export class OpenApiAutoConfiguration implements OnModuleInit {
  constructor(
    @Inject(OpenApiProperties) private readonly properties: OpenApiProperties,
    @Inject(ApplicationFacts) private readonly facts: ApplicationFacts,
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
    @Optional() @Inject(OPENAPI_CUSTOMIZERS) private readonly customizers?: OpenApiCustomizer[],
  ) {}

  /** The application's routes exist by now, and its handler for unknown ones does not. */
  async onModuleInit(): Promise<void> {
    const adapter = this.host.httpAdapter;
    const path = normalPath(this.properties.path);
    if (!adapter || isTaken(adapter, path) || isTaken(adapter, `${path}-json`)) return;
    const { document, scan, setup } = await customized(this.options(adapter.getType()), this.customizers);
    // The application object cannot be injected. This is all of it that @nestjs/swagger reads.
    const app = {
      container: { getModules: () => this.modules },
      config: this.config,
      getHttpAdapter: () => adapter,
      use: adapter.use.bind(adapter),
      useStaticAssets: adapter.useStaticAssets.bind(adapter),
    } as unknown as INestApplication;
    SwaggerModule.setup(path, app, () => SwaggerModule.createDocument(app, document, scan), setup);
  }

  private options(platform: string): Options {
    const { name = 'API', version: own = '1.0.0' } = this.facts.identity();
    const { title = name, version = own, description, bearerAuth } = this.properties;
    const builder = new DocumentBuilder().setTitle(title).setVersion(version).setDescription(description);
    // @nestjs/swagger would exit the process.
    const lacksPlugin = this.properties.ui && platform === 'fastify' && !this.facts.hasPackage('@fastify/static');
    if (lacksPlugin)
      new Logger('AutoConfig').warn(
        'The OpenAPI UI is off: on Fastify it needs @fastify/static. Install that, or set nest.openapi.ui=false.',
      );
    const ui = this.properties.ui && !lacksPlugin;
    return {
      document: (bearerAuth ? builder.addBearerAuth() : builder).build(),
      scan: {},
      setup: { ui, swaggerUiEnabled: ui },
    };
  }
}
