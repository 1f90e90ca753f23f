// The tests install what had been published by this date, at any depth, so that a run fails only for our own changes.
// Move it once `npm run test:newest` passes.
const DATE = '2026-12-23';

const isPinned = !process.env.INSTALL_NEWEST;

/** The variables that pin npm. */
export const PINNED = isPinned ? { npm_config_before: DATE } : {};

/** pnpm and Yarn take the age of a version in minutes instead. */
export const minimumAge = () => (isPinned ? Math.ceil((Date.now() - Date.parse(DATE)) / 60_000) : 0);
