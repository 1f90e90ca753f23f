import type { ValueRules } from '../metadata/format.js';
import type { Call } from './calls.js';
import { constantOf } from './constant.js';
import { membersOf } from './declarations.js';
import type { Project } from './project.js';

const CONSTRAINT =
  /^(Is[A-Z]|Array[A-Z]|Validate|(Min|Max)(Length|Date)?$|(Not)?(Equals|Contains)$|Length$|Matches$|Allow$)/;

/** Checks whether a call is one of class-validator's decorators. */
export function isConstraint({ name }: Call): boolean {
  return CONSTRAINT.test(name) || name === 'registerDecorator';
}

export function makesOptional({ name }: Call): boolean {
  return name === 'IsOptional' || name === 'ValidateIf';
}

/** Checks whether a constraint has `{ each: true }`, which applies it to the items of a field. */
export function appliesToItems(project: Project, { args }: Call): boolean {
  return args.some((arg) => constantOf(project, membersOf(project, arg)?.get('each')) === true);
}

/** Checks whether the constraints refuse a field that is left unset. */
export function requiresValue(decorators: readonly Call[]): boolean {
  const refuses = ({ name }: Call): boolean =>
    CONSTRAINT.test(name) && !/^(Validate|Allow$|IsEmpty$|IsNotIn$|NotEquals$)/.test(name);
  return !decorators.some(makesOptional) && decorators.some(refuses);
}

/** Returns the bounds, such as `@Min(1)`, that always apply and whose arguments are constants. */
export function boundsOf(project: Project, decorators: readonly Call[], each: boolean): ValueRules {
  if (decorators.some(({ name }) => name === 'ValidateIf')) return {};
  const constraints = decorators.filter((call) => isConstraint(call) && appliesToItems(project, call) === each);
  const find = (name: string): Call | undefined => constraints.findLast((call) => call.name === name);
  const bound = (name: string, index = 0): number | undefined => {
    const value = constantOf(project, find(name)?.args[index]);
    return typeof value === 'number' ? value : undefined;
  };
  return {
    integer: find('IsInt') && true,
    minimum: bound('Min'),
    exclusiveMinimum: find('IsPositive') && 0,
    maximum: bound('Max'),
    exclusiveMaximum: find('IsNegative') && 0,
    minLength: bound('MinLength') ?? bound('Length'),
    maxLength: bound('MaxLength') ?? bound('Length', 1),
  };
}
