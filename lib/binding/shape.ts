import type { PropertyOptions } from './property.decorator.js';

export type PropertiesClass = new () => object;

export type ScalarShape =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'duration' | 'data-size' }
  | { readonly kind: 'enum'; readonly members: readonly (readonly [name: string, value: string | number])[] };

export interface ListShape {
  readonly kind: 'list';
  readonly item: Shape;
  readonly asSet?: boolean;
}

export interface MapShape {
  readonly kind: 'map';
  readonly item: Shape;
  readonly asMap?: boolean;
}

export interface SectionShape {
  readonly kind: 'section';
  /** Absent for a plain object. */
  readonly type?: PropertiesClass;
  /** Read late, since a class may contain itself. */
  fields(): readonly Field[];
}

/** What a property is bound to. */
export type Shape = ScalarShape | ListShape | MapShape | SectionShape;

export interface Field extends Pick<PropertyOptions, 'secret' | 'deprecated'> {
  /** In the class. */
  readonly name: string;
  /** In a key. */
  readonly part: string;
  readonly id: string;
  readonly shape: Shape;
}

export function isScalar(shape: Shape): shape is ScalarShape {
  return shape.kind !== 'list' && shape.kind !== 'map' && shape.kind !== 'section';
}
