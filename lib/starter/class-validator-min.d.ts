// The kit imports this one decorator from its own file. The package's main entry loads hundreds of files, which an
// integration that validates nothing should not wait for.
declare module 'class-validator/cjs/decorator/number/Min.js' {
  export { Min } from 'class-validator';
}
