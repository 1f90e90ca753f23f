// CommonJS in both builds, because a literal require() is the one way to load a library late and synchronously
// that bundlers can still follow.

export const loadClassValidator = () => require('class-validator') as typeof import('class-validator');
export const loadDotenv = () => require('dotenv') as typeof import('dotenv');
export const loadExportsResolver = () => require('resolve.exports') as typeof import('resolve.exports');
export const loadJsep = () => require('jsep') as typeof import('jsep');
export const loadLevenshtein = () => require('fastest-levenshtein') as typeof import('fastest-levenshtein');
export const loadSemver = () => require('semver') as typeof import('semver');
export const loadYaml = () => require('yaml') as typeof import('yaml');
