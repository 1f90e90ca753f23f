import { plainToInstance, Type } from 'class-transformer';
import { IsInt, IsNotEmpty, IsOptional, MinLength, validateSync } from 'class-validator';

class Variables {
  @Type(() => Number) @IsInt() PORT: number = 3000;
  @IsNotEmpty() NEST_SERVER_ADDRESS: string = '::';
  @IsNotEmpty() DATABASE_URL!: string;
  @IsNotEmpty() REDIS_URL!: string;
  @IsNotEmpty() NEST_MAIL_URL!: string;
  @MinLength(32) NEST_JWT_SECRET!: string;
  @IsNotEmpty() NEST_S3_BUCKET: string = 'documents';
  @IsNotEmpty() NEST_S3_REGION: string = 'us-east-1';
  @IsOptional() NEST_S3_ENDPOINT?: string;
  @IsNotEmpty() NEST_S3_ACCESS_KEY!: string;
  @IsNotEmpty() NEST_S3_SECRET_KEY!: string;
}

export function validate(values: Record<string, unknown>): Variables {
  const variables = plainToInstance(Variables, values);
  const errors = validateSync(variables);
  if (errors.length > 0) throw new Error(`Invalid variables: ${errors.map(({ property }) => property).join(', ')}`);
  return variables;
}
