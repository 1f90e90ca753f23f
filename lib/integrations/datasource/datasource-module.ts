import { Logger, type DynamicModule } from '@nestjs/common';
import { getDataSourceToken, TypeOrmModule, type TypeOrmModuleOptions } from '@nestjs/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { Connections } from '../shared/connections.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { pingIndicator } from '../shared/health-indicator.js';
import type { Database } from './datasource-options.js';

export const DATASOURCE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.datasource-customizers');
export type DataSourceCustomizer = Customizer<TypeOrmModuleOptions>;

/** TypeORM's root module for one data source, with its health indicator. Calling this registers the name process-wide. */
export function dataSourceModule(
  name: string | undefined,
  { options, server }: Database,
  prefix: string,
  timeout: number,
): DynamicModule {
  let connections: Connections;
  let isManual: boolean | undefined;
  const dataSourceFactory = async (final?: DataSourceOptions): Promise<DataSource> => {
    const dataSource = new DataSource(final!);
    // Only connecting is tried again and reworded. A failing migration speaks for itself.
    const connect = dataSource.driver.connect.bind(dataSource.driver);
    if (server) dataSource.driver.connect = (): Promise<void> => connections.reach(server, prefix, timeout, connect);
    if (!isManual) await dataSource.initialize();
    if (dataSource.isInitialized && final!.migrationsRun && dataSource.migrations.length === 0)
      new Logger('AutoConfig').warn(
        `${prefix}.migrations.run is set, but ${prefix}.migrations.locations matches no migration.`,
      );
    await connections.onClose(() => dataSource.isInitialized && dataSource.destroy());
    return dataSource;
  };
  const root = TypeOrmModule.forRootAsync({
    name,
    inject: [Connections, optional(DATASOURCE_CUSTOMIZERS)],
    async useFactory(all: Connections, customizers?: DataSourceCustomizer[]) {
      connections = all;
      const final = await customized<TypeOrmModuleOptions>({ ...options, toRetry: () => false }, customizers, name);
      isManual = final.manualInitialization;
      // Nest would open again a data source that a failed start-up has closed.
      return { ...final, manualInitialization: true };
    },
    dataSourceFactory,
  });
  const indicator = pingIndicator(
    name ? `datasource.${name}` : 'datasource',
    getDataSourceToken(name),
    (source: DataSource) => source.query('SELECT 1'),
  );
  return { ...root, providers: [indicator] };
}
