import { Table, type MigrationInterface, type QueryRunner } from 'typeorm';

export class CreateNotes1760000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const id = {
      name: 'id',
      type: 'integer',
      isPrimary: true,
      isGenerated: true,
      generationStrategy: 'increment' as const,
    };
    await runner.createTable(
      new Table({ name: 'note', columns: [id, { name: 'text', type: 'varchar', length: '255' }] }),
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('note');
  }
}
