import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { Length } from 'class-validator';
import { Repository } from 'typeorm';
import { Note } from './note.entity.js';

export class NewNote {
  @ApiProperty() @Length(1, 255) text!: string;
}

@Controller('notes')
export class NotesController {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  @Get()
  list(): Promise<Note[]> {
    return this.notes.find({ order: { id: 'ASC' } });
  }

  @Post()
  add(@Body() note: NewNote): Promise<Note> {
    return this.notes.save(note);
  }
}
