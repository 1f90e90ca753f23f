import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateDocuments1790000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      'CREATE TABLE document (id uuid PRIMARY KEY, name text NOT NULL, owner text NOT NULL, reader text NOT NULL)',
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE document');
  }
}
