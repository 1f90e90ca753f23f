import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity()
export class Document {
  @PrimaryColumn('uuid') id!: string;
  @Column() name!: string;
  @Column() owner!: string;
  @Column() reader!: string;
}
