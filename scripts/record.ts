// `npm run record`: writes the JSON Schemas again, and takes additions into the record of the public interface.
import { writeFileSync } from 'node:fs';
import { currentParts, RECORD, recordedParts } from './interface.ts';
import { fileSchemas, schemaPath } from './schemas.ts';

for (const [name, schema] of Object.entries(fileSchemas())) {
  writeFileSync(schemaPath(name), `${JSON.stringify(schema, null, 2)}\n`);
}

const recorded = new Set(recordedParts());
const current = new Set(await currentParts());
writeFileSync(RECORD, `${[...recorded.union(current)].sort().join('\n')}\n`);
for (const part of current.difference(recorded)) console.log(`Added: ${part}`);
// Never dropped here, so that breaking the interface takes a deliberate edit.
for (const part of recorded.difference(current)) {
  console.error(`Missing: ${part}. Bring it back, or delete its line from ${RECORD}.`);
  process.exitCode = 1;
}
