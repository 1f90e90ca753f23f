import type { MetadataStorage } from 'class-validator';

export type Constraint = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** The parts of a class-validator decorator that matter for the type of a field. */
export type FieldConstraint = Pick<Constraint, 'name' | 'each' | 'constraints'> &
  Partial<Pick<Constraint, 'constraintCls'>>;

const known = new WeakMap<object, Map<string, Constraint[]>>();

/** Every copy of class-validator shares this, so it can be read without loading the package. */
function storage(): MetadataStorage | undefined {
  return (globalThis as { classValidatorMetadataStorage?: MetadataStorage }).classValidatorMetadataStorage;
}

/** The class-validator decorators of a class and of those it extends, by field. */
export function constraintsOf(type: object): ReadonlyMap<string, readonly Constraint[]> {
  let byField = known.get(type);
  if (!byField) {
    known.set(type, (byField = new Map<string, Constraint[]>()));
    for (const constraint of storage()?.getTargetValidationMetadatas(type as () => void, '', false, false) ?? []) {
      byField.set(constraint.propertyName, [...(byField.get(constraint.propertyName) ?? []), constraint]);
    }
  }
  return byField;
}

export function isAsync({ constraintCls }: FieldConstraint): boolean {
  return (
    !!constraintCls &&
    storage()!
      .getTargetValidatorConstraints(constraintCls)
      .some(({ async }) => async)
  );
}
