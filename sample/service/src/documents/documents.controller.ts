import { Body, Controller, Get, Param, ParseFilePipe, ParseUUIDPipe, Post } from '@nestjs/common';
import { StreamableFile, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { ApiConsumes, ApiProperty } from '@nestjs/swagger';
import { IsEmail } from 'class-validator';
import { CurrentUser } from 'nestjs-autoconfig/integrations/security';
import type { Document } from './document.entity.js';
import { DocumentsService, type Upload } from './documents.service.js';

export class Sharing {
  @ApiProperty() @IsEmail() reader!: string;
}

@Controller('documents')
export class DocumentsController {
  constructor(private readonly documents: DocumentsService) {}

  @Post()
  @ApiConsumes('multipart/form-data')
  @UseInterceptors(FileInterceptor('file'))
  share(
    @CurrentUser('sub') user: string,
    @Body() { reader }: Sharing,
    @UploadedFile(new ParseFilePipe()) file: Upload,
  ): Promise<Document> {
    return this.documents.share(user, reader, file);
  }

  @Get(':id')
  find(@CurrentUser('sub') user: string, @Param('id', ParseUUIDPipe) id: string): Promise<Document> {
    return this.documents.find(user, id);
  }

  @Get(':id/content')
  async download(@CurrentUser('sub') user: string, @Param('id', ParseUUIDPipe) id: string): Promise<StreamableFile> {
    return new StreamableFile(await this.documents.read(user, id));
  }
}
