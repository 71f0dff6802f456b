// node run.js ADDRESS: generates a client from a running service's OpenAPI document, type-checks check.ts against it, and runs that.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateApi } from 'swagger-typescript-api';

const address = process.argv[2].replace(/\/$/, '');
const here = import.meta.dirname;
mkdirSync(join(here, 'obj'), { recursive: true });
const folder = mkdtempSync(join(here, 'obj', 'client-'));
try {
  const spec = await (await fetch(`${address}/openapi/v1.json`)).json();
  await generateApi({ spec, output: folder, fileName: 'client.ts', silent: true, generateUnionEnums: true });
  copyFileSync(join(here, 'check.ts'), join(folder, 'check.ts'));
  const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit', timeout: 300_000 });
  node(join(here, 'node_modules/typescript/bin/tsc'), '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node',
    '--typeRoots', join(here, 'node_modules/@types'), join(folder, 'check.ts'));
  node(join(folder, 'check.js'), address);
} finally {
  rmSync(folder, { recursive: true });
}
