import { rmSync } from 'node:fs';

export default function cleanUp() {
  rmSync(process.env.PACKAGE_TEST_FOLDER, { recursive: true, force: true });
}
